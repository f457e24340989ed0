#pragma once

#include <string>
#include <vector>

#include "gensui/damping/damping.hpp"
#include "gensui/observe/peaks.hpp"

namespace gensui {

/// A frozen βK₀ takes the rigid turning of a corotational member for stretching. Warns where that
/// resists its sway with a notable force.
void warn_of_turning_damping(const Model& model, const Damping& damping, const Peaks& peaks,
                             std::vector<std::string>& warnings);

}  // namespace gensui
