#pragma once

#include <optional>
#include <span>

#include "gensui/damping/damping.hpp"

namespace gensui {

/// The first mode that the ground excites, and the inherent damping that it gets.
struct FirstMode {
  Vector shape;  ///< φᵀMφ = 1
  double omega = 0;
  double ratio = 0;
  double mass_ratio = 0;  ///< effective
};

/// With the stiffness of each spring changed by `change`, which is empty for the initial structure,
/// and C as it was built. Nothing if that structure is not stable or the ground does not load it.
std::optional<FirstMode> first_mode(const Model& model, const Damping& damping,
                                    std::span<const double> change, int direction);

}  // namespace gensui
