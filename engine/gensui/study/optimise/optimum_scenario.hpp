#pragma once

#include <string>

#include "gensui/study/optimise/design_space.hpp"

namespace gensui {

/// The text of the scenario with this design as its parameters and without `optimise`. Its paths
/// are right for a file at `path`.
std::string scenario_of_design(const Scenario& scenario, const DesignSpace& space,
                               const Design& design, const std::string& path);

}  // namespace gensui
