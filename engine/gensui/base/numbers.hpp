#pragma once

#include <limits>
#include <numbers>

namespace gensui {

/// In results: there is no value.
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double two_pi = 2 * std::numbers::pi;

}  // namespace gensui
