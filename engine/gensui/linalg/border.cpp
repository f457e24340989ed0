#include "gensui/linalg/border.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gensui/linalg/kernels.hpp"

namespace gensui {

using kernels::first_columns;

Border::Border(const LowRank& low_rank) {
  std::vector<int> kept;
  for (const double sign : {1.0, -1.0}) {
    for (int k = 0; k < low_rank.rank(); ++k) {
      if (sign * low_rank.weights[k] > 0) kept.push_back(k);
    }
    if (sign > 0) positives_ = static_cast<int>(kept.size());
  }
  const int count = static_cast<int>(kept.size());
  basis_ = Matrix(low_rank.basis.rows(), count);
  for (int k = 0; k < count; ++k) {
    add_scaled(std::sqrt(std::abs(low_rank.weights[kept[k]])), low_rank.basis.column(kept[k]),
               basis_.column(k));
  }
  rows_ = basis_;
  corner_ = Matrix(count, count);
  carried_.resize(count);
  short_.resize(count);
  long_.resize(basis_.rows());
}

bool Border::factorise(Ldlt<double>& factor) {
  const int m = rank();
  const std::span<const double> inverse_pivots = factor.inverse_pivots();
  for (int k = 0; k < m; ++k) {
    factor.forward(basis_.column(k), rows_.column(k));
    for (int i = 0; i < rows_.rows(); ++i) long_[i] = -rows_(i, k) * inverse_pivots[i];
    // Row k of S, and from it row k of S's factor.
    std::fill(short_.begin(), short_.end(), 0.0);
    kernels::subtract_transposed_product(first_columns(rows_, k + 1), long_.data(), short_.data());
    const double scale = 1 + std::abs(short_[k]);
    double pivot = short_[k] + (k < positives_ ? 1 : -1);
    kernels::forward_substitute({corner_.values().data(), k, k, static_cast<std::size_t>(m)},
                                short_.data());
    for (int j = 0; j < k; ++j) {
      corner_(k, j) = short_[j] / corner_(j, j);
      pivot -= corner_(k, j) * short_[j];
    }
    if (!(std::abs(pivot) > 1e-13 * scale)) return false;
    corner_(k, k) = pivot;
  }
  std::fill(carried_.begin(), carried_.end(), 0.0);
  return true;
}

void Border::correct(std::span<double> y, std::span<const double> inverse_pivots) {
  const int m = rank();
  for (std::size_t i = 0; i < y.size(); ++i) long_[i] = -y[i] * inverse_pivots[i];
  std::fill(short_.begin(), short_.end(), 0.0);
  kernels::subtract_transposed_product(first_columns(rows_, m), long_.data(), short_.data());
  kernels::forward_substitute(first_columns(corner_, m), short_.data());
  for (int k = 0; k < m; ++k) short_[k] /= corner_(k, k);
  kernels::back_substitute(first_columns(corner_, m), short_.data());
  kernels::subtract_product(first_columns(rows_, m), short_.data(), y.data());
}

void Border::update_row(int column, double p, double beta) {
  for (int k = 0; k < rank(); ++k) {
    double& z = rows_(column, k);
    z -= p * carried_[k];
    carried_[k] += beta * z;
  }
}

double Border::finish_update(double weight) {
  // By Sherman and Morrison, S loses c cᵀ/weight, where c is what was carried.
  double alpha = -1 / weight;
  double magnification = 1;
  for (int j = 0; j < rank(); ++j) {
    const double p = std::exchange(carried_[j], 0.0);
    const double pivot = corner_(j, j) + alpha * p * p;
    const double ratio = corner_(j, j) / pivot;
    const double beta = alpha * p / pivot;
    magnification = std::max(magnification, std::abs(ratio));
    alpha *= ratio;
    corner_(j, j) = pivot;
    for (int i = j + 1; i < rank(); ++i) {
      carried_[i] -= p * corner_(i, j);
      corner_(i, j) += beta * carried_[i];
    }
  }
  return magnification;
}

int Border::added_negatives() const {
  // The inertia of [A U; Uᵀ −J], counted by eliminating either block first.
  int positive_pivots = 0;
  for (int k = 0; k < rank(); ++k) positive_pivots += corner_(k, k) > 0 ? 1 : 0;
  return positive_pivots - positives_;
}

int Border::main_equation() const {
  const std::span<const double> last = basis_.column(rank() - 1);
  const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  return static_cast<int>(std::max_element(last.begin(), last.end(), smaller) - last.begin());
}

}  // namespace gensui
