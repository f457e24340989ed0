#pragma once

#include <span>

#include "gensui/motion/motion.hpp"

namespace gensui {

/// Samples stay below this, so that their squares and integrals are finite.
inline constexpr double largest_sample = 1e30;

/// The largest absolute value.
double peak_of(std::span<const double> values);

/// Velocity and displacement are the exact integrals, from rest, of the piecewise-linear signal;
/// their peaks are taken at the samples.
Measures measure(const Signal& acceleration, double gravity);

/// True if the velocity ends so far from zero that its peak cannot be trusted.
bool drifts(const Measures& measures);

}  // namespace gensui
