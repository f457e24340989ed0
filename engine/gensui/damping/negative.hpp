#pragma once

#include <string>
#include <vector>

#include "gensui/damping/damping.hpp"

namespace gensui {

/// If a coefficient is negative, adds a warning that names the modes into which C feeds energy.
void warn_of_negative_damping(const Model& model, ModeCache& cache, Damping& damping);

/// "mode 2" or "modes 1, 4 to 9", from rising indices that count from 0.
std::string name_modes(const std::vector<int>& indices);

}  // namespace gensui
