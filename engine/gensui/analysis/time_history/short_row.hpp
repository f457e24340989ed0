#pragma once

#include <array>

#include "gensui/linalg/sparse.hpp"

namespace gensui {

/// A view of a Row that keeps its first two terms at hand: most springs have no more.
class ShortRow {
 public:
  explicit ShortRow(const Row& row) : whole_(row.size() > 2 ? &row : nullptr) {
    if (!row.empty()) first_ = {row[0], row.size() > 1 ? row[1] : Term{row[0].index, 0}};
  }

  /// bᵀx
  [[nodiscard]] double of(const double* x) const {
    if (whole_ != nullptr) {
      double sum = 0;
      for (const Term& term : *whole_) sum += term.weight * x[term.index];
      return sum;
    }
    return first_[0].weight * x[first_[0].index] + first_[1].weight * x[first_[1].index];
  }

  /// y += scale · b
  void spread(double scale, double* y) const {
    if (whole_ != nullptr) {
      for (const Term& term : *whole_) y[term.index] += scale * term.weight;
      return;
    }
    y[first_[0].index] += scale * first_[0].weight;
    y[first_[1].index] += scale * first_[1].weight;
  }

 private:
  std::array<Term, 2> first_{};
  const Row* whole_;  // only if the row is longer
};

}  // namespace gensui
