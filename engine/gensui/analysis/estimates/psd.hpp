#pragma once

#include <functional>
#include <string>

#include "gensui/base/settings.hpp"
#include "gensui/base/shape.hpp"
#include "gensui/linalg/matrix.hpp"

namespace gensui {

/// The two-sided power spectral density S(ω) of a ground acceleration, per rad/s.
struct Psd {
  std::string name;
  double white_intensity = 0;  ///< S₀, if `transform` is empty
  double variance = 0;         ///< ∫ S dω, if it is not
  /// ∫ S(ω)/(iω − λ) dω over all ω, for Re λ < 0.
  std::function<Complex(Complex)> transform;
  /// The part of the variance that lies above a circular frequency; empty like `transform`.
  std::function<double(double)> variance_above;
};

ShapeRef psd_shape();
Psd read_psd(const Settings& settings);

}  // namespace gensui
