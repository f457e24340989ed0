#include "gensui/linalg/pencil.hpp"

#include <algorithm>
#include <cmath>

#include "gensui/linalg/factor_methods.hpp"

namespace gensui {

Pencil::Pencil(const SparseMatrix& stiffness, const SparseMatrix& mass)
    : stiffness_(combine(1, stiffness, 0, mass)),
      mass_(values_on(stiffness_, mass)),
      stiffness_diagonal_(diagonal_sizes(stiffness)),
      mass_diagonal_(diagonal_sizes(mass)),
      factor_(std::make_shared<const Symbolic>(stiffness_)) {}

int Pencil::factorise(double shift, const PivotRule& rule) {
  Vector values = stiffness_.value;
  add_scaled(shift, mass_, values);
  scale_ = stiffness_diagonal_;
  add_scaled(std::abs(shift), mass_diagonal_, scale_);
  return factor_.factorise(values, scale_, rule);
}

int Pencil::factorise_definite(double shift) {
  const int failed = factorise(shift, {.tolerance = vanishing_pivot});
  if (failed >= 0) return failed;
  const std::span<const double> pivots = factor_.pivots();
  const auto negative = std::ranges::find_if(pivots, [](double pivot) { return pivot < 0; });
  if (negative != pivots.end()) return factor_.symbolic().order[negative - pivots.begin()];
  return find_hidden_singularity(factor_, scale_);
}

int Pencil::count_below(double tau) {
  const int failed = factorise(-tau, {.tolerance = 1e-16, .replacement = 1e-16});
  if (failed >= 0) throw ZeroPivot(failed);
  return static_cast<int>(
      std::ranges::count_if(factor_.pivots(), [](double pivot) { return pivot < 0; }));
}

}  // namespace gensui
