#pragma once

#include "gensui/linalg/krylov.hpp"

namespace gensui {

/// Spectra's view of (I − QQᵀ) T (I − QQᵀ), where Q is the basis so far. Spectra's thresholds are
/// absolute, so it is scaled to about 1. Each search starts from a vector of its own: the last one
/// has no part along the copies that it missed.
class InvariantSubspace::Deflated {
 public:
  using Scalar = double;

  explicit Deflated(InvariantSubspace& subspace);

  [[nodiscard]] std::ptrdiff_t rows() const { return std::ssize(start_); }
  [[nodiscard]] std::ptrdiff_t cols() const { return rows(); }
  void perform_op(const double* x, double* y) const;

  [[nodiscard]] const double* start() const { return start_.data(); }
  /// By which an eigenvalue is multiplied to give that of T.
  [[nodiscard]] double scale() const { return scale_; }
  /// The size of the Krylov basis for `count` eigenvalues.
  [[nodiscard]] int basis_size(int count) const;

  /// True if T times the start is already an eigenvector, as when all that is left has one
  /// eigenvalue. Spectra's first step would break down on it.
  [[nodiscard]] bool is_trivial() const { return is_trivial_; }
  /// `count` eigenvectors of a trivial operator.
  [[nodiscard]] Matrix any_vectors(int count) const;

 private:
  InvariantSubspace& subspace_;
  double scale_ = 1;
  Vector start_;
  bool is_trivial_ = false;
};

}  // namespace gensui
