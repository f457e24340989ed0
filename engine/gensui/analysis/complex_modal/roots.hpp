#pragma once

// What the methods for complex modes have in common.

#include "gensui/analysis/complex_modal/complex_modes.hpp"

namespace gensui {

/// Rounding splits a double real root into a pair about this far off the axis, relative to its
/// size.
inline constexpr double real_root_tolerance = 1e-6;

/// Sorts roots that come with their conjugates into pairs and real roots.
ComplexModes classify_roots(const ComplexVector& roots, const ComplexMatrix& shapes);

/// The shift σ of the operator with eigenvalues 1/(λ − σ), and the roots that it gives.
struct RootShift {
  explicit RootShift(const Modes& modes);
  /// A root that is within rounding of 0 is exactly 0.
  [[nodiscard]] Complex root(Complex eigenvalue) const;

  int rigid_modes = 0;
  double omega = 1;  ///< of the first elastic mode
  double sigma = 0;  ///< 0 unless there are rigid-body modes
};

/// For each pair, |λ²Mx + λCx + Kx| / |λ²Mx|, with each equation scaled by its diagonal.
Vector residuals(const LinearSystem& system, const ComplexModes& modes, int count);

}  // namespace gensui
