#pragma once

namespace gensui::cli {

/// The whole command line; gives the exit code.
int run(int argc, const char* const* argv);

}  // namespace gensui::cli
