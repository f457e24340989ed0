#pragma once

#include <cmath>

namespace gensui {

/// True if steps of this length land on all samples that are `interval` apart.
inline bool divides(double step, double interval) {
  const double count = interval / step;
  return std::abs(count - std::round(count)) <= 1e-9 * count;
}

}  // namespace gensui
