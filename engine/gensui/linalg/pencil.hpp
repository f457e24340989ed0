#pragma once

#include "gensui/linalg/ldlt.hpp"

namespace gensui {

/// K − τM for any τ, with one symbolic analysis and one factor.
class Pencil {
 public:
  Pencil(const SparseMatrix& stiffness, const SparseMatrix& mass);

  /// Factorises K + shift·M. Gives an equation that shows it not to be positive definite, or -1.
  int factorise_definite(double shift);
  /// With the factor of factorise_definite().
  void solve(std::span<double> x) { factor_.solve(x); }

  /// The number of eigenvalues below τ, by Sylvester's law of inertia (a Sturm count). It
  /// overwrites the factor.
  int count_below(double tau);

 private:
  int factorise(double shift, const PivotRule& rule);

  SparseMatrix stiffness_;  // these two have the same pattern
  Vector mass_;
  Vector stiffness_diagonal_;
  Vector mass_diagonal_;
  Vector scale_;
  Ldlt<double> factor_;
};

}  // namespace gensui
