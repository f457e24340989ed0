#pragma once

// The lognormal fragility P(x) = Φ(ln(x / median) / dispersion), by maximum likelihood.

#include <cstddef>
#include <span>
#include <vector>

#include "gensui/base/numbers.hpp"

namespace gensui {

/// A capacity is known to lie above `lower`, which may be 0, and at or below `upper`, which may be
/// infinite. A run at one intensity gives one of the two, and a search gives both.
struct CapacityObservation {
  double lower = 0;
  double upper = 0;
  std::size_t record = 0;  ///< observations of one record are not independent
};

struct BoundedEstimate {
  double value = not_a_number;
  double lower = not_a_number;
  double upper = not_a_number;
};

struct LognormalFit {
  const char* obstacle = nullptr;  ///< why the observations determine no fit; null if they do
  BoundedEstimate median;
  BoundedEstimate dispersion;
  std::vector<BoundedEstimate> probability;  ///< at each of the intensities asked for
};

/// The bounds are two-sided, from the likelihood ratio, and are 0 or infinite where there is none.
LognormalFit fit_lognormal(std::span<const CapacityObservation> observations, double confidence,
                           std::span<const double> intensities);

}  // namespace gensui
