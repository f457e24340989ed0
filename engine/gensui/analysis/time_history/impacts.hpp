#pragma once

// Newmark's rule takes a force to vary linearly over a step. A stiff gap that closes part-way
// through one breaks that so badly that each impact adds energy. So steps are halved while a gap is
// closed, and the energy balance takes a gap's work from its force, not from the same assumption.

#include <vector>

#include "gensui/model/model.hpp"

namespace gensui {

/// The largest ω·h of a step in which a gap is closed.
inline constexpr double most_impact_phase = 0.25;

inline bool is_gap(const Law& law) { return law.type == "gap" && !law.is_linear; }

struct Impact {
  int spring;
  double omega;  ///< rad/s: of the masses at the gap's two ends, on its stiffness alone
};

/// One for each gap.
std::vector<Impact> possible_impacts(const Model& model);

}  // namespace gensui
