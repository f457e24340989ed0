#pragma once

namespace gensui {

const char* engine_version();

}  // namespace gensui
