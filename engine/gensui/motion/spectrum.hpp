#pragma once

#include <span>
#include <vector>

#include "gensui/base/monitor.hpp"
#include "gensui/motion/motion.hpp"

namespace gensui {

/// Peaks of linear oscillators over a record's duration. Each array is [ratio, period].
struct Spectrum {
  std::vector<double> displacement;
  std::vector<double> velocity;
  std::vector<double> absolute_acceleration;
  std::vector<double> input_energy;  ///< relative input energy over mass, at the record's end
};

Spectrum response_spectrum(const Signal& acceleration, std::span<const double> periods,
                           std::span<const double> ratios, int threads = 1,
                           const Monitor& monitor = {});

}  // namespace gensui
