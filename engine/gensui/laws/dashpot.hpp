#pragma once

#include "gensui/laws/reading.hpp"

namespace gensui {

/// F = c·|v|^α, as typed. Its slope is infinite at rest, so below a tiny velocity the straight
/// line through the origin stands in for it.
struct PowerDashpot {
  double exponent = 1;
  double core_velocity = 0;
  double core_coefficient = 0;    ///< the slope of that line; c itself when α = 1
  double linear_coefficient = 0;  ///< for linear analyses
};

inline constexpr std::string_view matched_at_reference_velocity =
    "a linear dashpot that absorbs the same energy in a harmonic cycle at its reference_velocity";

Key series_stiffness_key();
/// `coefficient`, `exponent` and `reference_velocity`.
std::vector<Key> power_dashpot_keys();
Key reference_velocity_key(const char* description);

/// Also says in `law` how the dashpot is linearised.
PowerDashpot read_power_dashpot(const LawInput& input, Law& law);

}  // namespace gensui
