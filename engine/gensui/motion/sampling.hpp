#pragma once

// From samples with times of their own to an even step.

#include <optional>
#include <span>

#include "gensui/motion/motion.hpp"

namespace gensui {

/// The step of rising times that are evenly spaced, but for the rounding of their last digit.
std::optional<double> even_step(std::span<const double> times);

/// The longest step that falls on every one of the times, if that needs no undue number of samples.
std::optional<double> common_step(std::span<const double> times);

/// A step that resolves the times without an undue number of samples, and ends on the last.
double resolving_step(std::span<const double> times);

/// The polyline through the points, sampled every `dt` from the first.
Signal resample(std::span<const double> times, std::span<const double> values, double dt);

}  // namespace gensui
