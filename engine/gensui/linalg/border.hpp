#pragma once

#include "gensui/linalg/ldlt.hpp"

namespace gensui {

/// The low-rank part of A + U J Uᵀ, where J = diag(±1), as dense last rows of A's factor:
///
///   Z = L⁻¹P U      S = J + ZᵀD⁻¹Z      (A + U J Uᵀ)⁻¹ = PᵀL⁻ᵀ D⁻¹(I − Z S⁻¹ZᵀD⁻¹) L⁻¹P
///
/// Positive weights come first. S is then quasi-definite when the whole matrix is positive
/// definite, and its own LDLᵀ needs no pivoting. Only the constructor allocates.
class Border {
 public:
  explicit Border(const LowRank& low_rank);

  [[nodiscard]] int rank() const { return basis_.columns(); }

  /// Follows a factorisation of A. False if S is singular.
  bool factorise(Ldlt<double>& factor);
  /// y ← (I − Z S⁻¹ZᵀD⁻¹) y
  void correct(std::span<double> y, std::span<const double> inverse_pivots);

  /// Follows one column of a rank-one update, in which L gains p·β below that column's diagonal.
  void update_row(int column, double p, double beta);
  /// Ends an update that has left `weight`. Gives the factor by which it magnified rounding.
  double finish_update(double weight);

  /// What the low-rank part adds to the number of negative eigenvalues.
  [[nodiscard]] int added_negatives() const;
  /// An equation on which the last column of U acts: the one to name if S is to blame.
  [[nodiscard]] int main_equation() const;

 private:
  Matrix basis_;  // U
  int positives_ = 0;
  Matrix rows_;     // Z
  Matrix corner_;   // of S: the pivots on the diagonal and L below it
  Vector carried_;  // Σ βⱼ zⱼ during an update, otherwise 0
  Vector short_;
  Vector long_;
};

}  // namespace gensui
