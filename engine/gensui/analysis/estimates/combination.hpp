#pragma once

// Peaks of modes are combined as if they were standard deviations, with the correlations that white
// noise gives them.

#include "gensui/analysis/estimates/demand.hpp"
#include "gensui/analysis/estimates/square_sums.hpp"

namespace gensui {

/// An undamped mode as an oscillator.
struct Oscillator {
  double omega = 0;
  double ratio = 0;
  double participation = 0;
  double peak = 0;  ///< Sd
};

/// ρ of the complete quadratic combination.
double correlation(const Oscillator& first, const Oscillator& second);

/// CQC, or SRSS if not `is_correlated`.
void combine_real_modes(const Model& model, const Modes& modes,
                        const std::vector<Oscillator>& oscillators, bool is_correlated,
                        SquareSums& sums);

/// CQC over the complex modes and real roots of `modal`.
void combine_complex_modes(const ModalModel& modal, const Demand& demand, const Monitor& monitor,
                           SquareSums& sums);

}  // namespace gensui
