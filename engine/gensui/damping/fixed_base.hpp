#pragma once

#include <vector>

#include "gensui/model/model.hpp"

namespace gensui {

/// The structure with some of its elements made rigid, exactly, by eliminating unknowns. It has
/// only what its modes need: the equations, dofs, M, K₀ and the ground's inertia.
Model with_rigid_elements(const Model& model, const std::vector<bool>& is_rigid);

}  // namespace gensui
