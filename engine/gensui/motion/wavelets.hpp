#pragma once

#include <span>

#include "gensui/motion/motion.hpp"

namespace gensui {

/// Adds wavelets, shaped by `weight`, that multiply the peak absolute acceleration of the
/// oscillator of periods[i] by about factors[i]. A peak may then move to another time, so repeat as
/// needed.
void adjust_peaks(Signal& signal, std::span<const double> weight, std::span<const double> periods,
                  double ratio, std::span<const double> factors);

}  // namespace gensui
