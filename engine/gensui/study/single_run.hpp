#pragma once

#include "gensui/study/run.hpp"

namespace gensui {

/// A scenario without a study: its histories stream to the file.
RunOutcome run_single(const Scenario& scenario, const RunOptions& options);

}  // namespace gensui
