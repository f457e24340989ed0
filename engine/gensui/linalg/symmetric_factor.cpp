#include "gensui/linalg/symmetric_factor.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "gensui/linalg/kernels.hpp"
#include "gensui/linalg/ldlt.hpp"

namespace gensui {

struct SymmetricFactor::Method {
  virtual ~Method() = default;
  /// Gives the equation that failed, or -1.
  virtual int factorise(std::span<const double> values) = 0;
  /// See find_hidden_singularity().
  virtual int hidden_singularity() = 0;
  virtual bool update(const Row& b, double weight) = 0;
  [[nodiscard]] virtual int updates_per_refactor() const = 0;
  [[nodiscard]] virtual int negative_equation() const = 0;
  [[nodiscard]] virtual int negative_count() const = 0;
  virtual void solve(std::span<double> x) = 0;
};

namespace {

/// Eliminates from the last equation to the first. For a building that is from the roof down, where
/// each pivot is the stiffness of one storey and a storey without any is the one named.
class TridiagonalMethod final : public SymmetricFactor::Method {
 public:
  explicit TridiagonalMethod(const SparseMatrix& pattern) : rows_(pattern.rows) {
    for (int i = 0; i < pattern.rows; ++i) {
      rows_[i].diagonal_place = pattern.find(i, i);
      rows_[i].above_place = pattern.find(i, i + 1);
    }
  }

  int factorise(std::span<const double> values) override {
    for (Equation& row : rows_) {
      row.diagonal = row.diagonal_place < 0 ? 0 : values[row.diagonal_place];
      row.above = row.above_place < 0 ? 0 : values[row.above_place];
    }
    return eliminate();
  }

  int hidden_singularity() override {
    double energy = 0;  // Σ|Aᵢᵢ|xᵢ² of the motion whose stiffness is the pivot
    for (int i = size() - 1; i >= 0; --i) {
      const Equation& row = rows_[i];
      energy = std::abs(row.diagonal) + row.multiplier * row.multiplier * energy;
      if (rounding_of_energy * energy * std::abs(row.inverse_pivot) >= 1) return i;
    }
    return -1;
  }

  bool update(const Row& b, double weight) override {
    for (const Term& i : b) {
      Equation& row = rows_[i.index];
      for (const Term& j : b) {
        if (j.index == i.index) row.diagonal += weight * i.weight * j.weight;
        if (j.index == i.index + 1) row.above += weight * i.weight * j.weight;
      }
    }
    return eliminate() < 0;
  }

  [[nodiscard]] int updates_per_refactor() const override { return 0; }

  [[nodiscard]] int negative_equation() const override {
    for (int i = size() - 1; i >= 0; --i) {
      if (rows_[i].inverse_pivot < 0) return i;
    }
    return -1;
  }

  [[nodiscard]] int negative_count() const override {
    return static_cast<int>(
        std::ranges::count_if(rows_, [](const Equation& row) { return row.inverse_pivot < 0; }));
  }

  void solve(std::span<double> x) override {
    double carried = 0;
    for (int i = size() - 1; i >= 0; --i) {
      carried = x[i] - rows_[i].multiplier * carried;
      x[i] = carried * rows_[i].inverse_pivot;
    }
    carried = 0;
    for (int i = 0; i < size(); ++i) {
      x[i] -= carried;
      carried = rows_[i].multiplier * x[i];
    }
  }

 private:
  struct Equation {
    int diagonal_place = -1;
    int above_place = -1;
    double diagonal = 0;
    double above = 0;       // A(i, i + 1)
    double multiplier = 0;  // above / the pivot of i + 1
    double inverse_pivot = 0;
  };

  [[nodiscard]] int size() const { return static_cast<int>(rows_.size()); }

  int eliminate() {
    double inverse_pivot = 0;
    for (int i = size() - 1; i >= 0; --i) {
      Equation& row = rows_[i];
      row.multiplier = row.above * inverse_pivot;
      const double pivot = row.diagonal - row.multiplier * row.above;
      if (!(std::abs(pivot) > vanishing_pivot * std::abs(row.diagonal))) return i;
      row.inverse_pivot = inverse_pivot = 1 / pivot;
    }
    return -1;
  }

  std::vector<Equation> rows_;
};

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

  /// Call it after each factorisation of A. False if S is singular.
  bool factorise(Ldlt<double>& factor);
  /// y ← (I − Z S⁻¹ZᵀD⁻¹) y
  void correct(std::span<double> y, std::span<const double> inverse_pivots);

  /// Updates the row of Z for one column of a rank-one update, with p and β as in method C1.
  void update_row(int column, double p, double beta);
  /// Updates S, given the weight after the last column. Gives the growth of rounding error.
  double finish_update(double weight);

  /// What the low-rank part adds to the number of negative eigenvalues.
  [[nodiscard]] int added_negatives() const;
  /// An equation on which the last column of U acts: the one to name if S is to blame.
  [[nodiscard]] int main_equation() const;

 private:
  Matrix basis_;  // U
  int positives_ = 0;
  Matrix rows_;                   // Z
  Matrix corner_;                 // of S: the pivots on the diagonal and L below it
  Vector carried_;                // Σ βⱼ zⱼ during an update, otherwise 0
  Vector by_term_, by_equation_;  // scratch space
};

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
  by_term_.resize(count);
  by_equation_.resize(basis_.rows());
}

bool Border::factorise(Ldlt<double>& factor) {
  const int m = rank();
  const std::span<const double> inverse_pivots = factor.inverse_pivots();
  for (int k = 0; k < m; ++k) {
    factor.forward(basis_.column(k), rows_.column(k));
    for (int i = 0; i < rows_.rows(); ++i) by_equation_[i] = -rows_(i, k) * inverse_pivots[i];
    // Row k of S, and from it row k of S's factor.
    std::fill(by_term_.begin(), by_term_.end(), 0.0);
    kernels::subtract_transposed_product(first_columns(rows_, k + 1), by_equation_.data(),
                                         by_term_.data());
    const double scale = 1 + std::abs(by_term_[k]);
    double pivot = by_term_[k] + (k < positives_ ? 1 : -1);
    kernels::forward_substitute({corner_.values().data(), k, k, static_cast<std::size_t>(m)},
                                by_term_.data());
    for (int j = 0; j < k; ++j) {
      corner_(k, j) = by_term_[j] / corner_(j, j);
      pivot -= corner_(k, j) * by_term_[j];
    }
    if (!(std::abs(pivot) > 1e-13 * scale)) return false;
    corner_(k, k) = pivot;
  }
  std::fill(carried_.begin(), carried_.end(), 0.0);
  return true;
}

void Border::correct(std::span<double> y, std::span<const double> inverse_pivots) {
  const int m = rank();
  for (std::size_t i = 0; i < y.size(); ++i) by_equation_[i] = -y[i] * inverse_pivots[i];
  std::fill(by_term_.begin(), by_term_.end(), 0.0);
  kernels::subtract_transposed_product(first_columns(rows_, m), by_equation_.data(),
                                       by_term_.data());
  kernels::forward_substitute(first_columns(corner_, m), by_term_.data());
  for (int k = 0; k < m; ++k) by_term_[k] /= corner_(k, k);
  kernels::back_substitute(first_columns(corner_, m), by_term_.data());
  kernels::subtract_product(first_columns(rows_, m), by_term_.data(), y.data());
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

/// Updates may together magnify rounding by this much before the factor must be made afresh.
constexpr double most_magnification = 1e6;

class SparseMethod final : public SymmetricFactor::Method {
 public:
  SparseMethod(const SparseMatrix& pattern, const LowRank& low_rank)
      : factor_(std::make_shared<const Symbolic>(pattern)),
        border_(low_rank),
        diagonal_place_(pattern.rows),
        scale_(pattern.rows),
        ordered_(pattern.rows),
        spike_(pattern.rows) {
    for (int i = 0; i < pattern.rows; ++i) diagonal_place_[i] = pattern.find(i, i);
  }

  int factorise(std::span<const double> values) override {
    for (std::size_t i = 0; i < scale_.size(); ++i) {
      scale_[i] = diagonal_place_[i] < 0 ? 0 : std::abs(values[diagonal_place_[i]]);
    }
    std::fill(spike_.begin(), spike_.end(), 0.0);
    magnification_ = 0;
    const int failed = factor_.factorise(values, scale_, {.tolerance = vanishing_pivot});
    if (failed >= 0) return failed;
    return border_.factorise(factor_) ? -1 : border_.main_equation();
  }

  int hidden_singularity() override { return find_hidden_singularity(factor_, scale_); }

  /// Method C1 of Gill, Golub, Murray and Saunders, on the columns between b's first and the root.
  bool update(const Row& b, double weight) override {
    if (b.empty() || weight == 0) return true;
    const Symbolic& symbolic = factor_.symbolic();
    int j = symbolic.size();
    for (const Term& term : b) {
      spike_[symbolic.position[term.index]] = term.weight;
      j = std::min(j, symbolic.position[term.index]);
    }
    double worst = 1;
    while (j >= 0) {
      const auto [rows, l] = factor_.column(j);
      const double p = std::exchange(spike_[j], 0.0);
      const double old_pivot = factor_.pivots()[j];
      const double growth = 1 + weight * p * p * factor_.inverse_pivots()[j];
      factor_.set_pivot(j, old_pivot * growth);
      const double beta = weight * p * factor_.inverse_pivots()[j];
      const double shrinkage = old_pivot * factor_.inverse_pivots()[j];
      worst = std::max(worst, std::abs(shrinkage));
      weight *= shrinkage;
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const double rest = spike_[rows[i]] - p * l[i];
        spike_[rows[i]] = rest;
        l[i] += beta * rest;
      }
      if (border_.rank() > 0) border_.update_row(j, p, beta);
      j = rows.empty() ? -1 : rows.front();
    }
    magnification_ += worst * border_.finish_update(weight);
    return magnification_ <= most_magnification && std::isfinite(weight);
  }

  /// The costs are measured processor cycles: a factorisation is vectorised and an update is not.
  [[nodiscard]] int updates_per_refactor() const override {
    const Symbolic& symbolic = factor_.symbolic();
    const double entries = static_cast<double>(symbolic.value_count);
    const double rank = border_.rank();
    const double refactor = 0.15 * symbolic.factor_work + (15 + 0.5 * rank) * entries;
    const double path = std::min<double>(
        symbolic.size(), symbolic.update_work * symbolic.size() / std::max(entries, 1.0));
    return static_cast<int>(refactor / (2 * symbolic.update_work + (20 + 2 * rank) * path + 50));
  }

  [[nodiscard]] int negative_count() const override {
    return static_cast<int>(std::ranges::count_if(factor_.pivots(), is_negative)) +
           border_.added_negatives();
  }

  [[nodiscard]] int negative_equation() const override {
    if (negative_count() == 0) return -1;
    const std::span<const double> pivots = factor_.pivots();
    const auto first = std::ranges::find_if(pivots, is_negative);
    return first == pivots.end() ? border_.main_equation()
                                 : factor_.symbolic().order[first - pivots.begin()];
  }

  void solve(std::span<double> x) override {
    const std::span<const double> inverse_pivots = factor_.inverse_pivots();
    factor_.forward(x, ordered_);
    if (border_.rank() > 0) border_.correct(ordered_, inverse_pivots);
    for (std::size_t j = 0; j < ordered_.size(); ++j) ordered_[j] *= inverse_pivots[j];
    factor_.backward(ordered_, x);
  }

 private:
  static bool is_negative(double pivot) { return pivot < 0; }

  Ldlt<double> factor_;
  Border border_;
  std::vector<int> diagonal_place_;
  Vector scale_;
  Vector ordered_;
  Vector spike_;  // what is left of b during an update, otherwise 0
  double magnification_ = 0;
};

}  // namespace

SymmetricFactor::SymmetricFactor(const SparseMatrix& a, const LowRank& low_rank, Use use)
    : use_(use) {
  assert(a.rows == a.columns);
  if (low_rank.rank() == 0 && is_tridiagonal(a)) {
    method_ = std::make_unique<TridiagonalMethod>(a);
  } else {
    method_ = std::make_unique<SparseMethod>(a, low_rank);
  }
  failed_equation_ = method_->factorise(a.value);
  if (failed_equation_ < 0) failed_equation_ = method_->hidden_singularity();
  if (failed_equation_ >= 0) throw ZeroPivot(failed_equation_);
}

SymmetricFactor::SymmetricFactor(SymmetricFactor&&) noexcept = default;
SymmetricFactor& SymmetricFactor::operator=(SymmetricFactor&&) noexcept = default;
SymmetricFactor::~SymmetricFactor() = default;

bool SymmetricFactor::refactor(std::span<const double> values) {
  failed_equation_ = method_->factorise(values);
  if (failed_equation_ < 0 && use_ == Use::fixed) failed_equation_ = method_->hidden_singularity();
  return failed_equation_ < 0;
}

bool SymmetricFactor::update(const Row& b, double weight) { return method_->update(b, weight); }

int SymmetricFactor::updates_per_refactor() const { return method_->updates_per_refactor(); }

int SymmetricFactor::failed_equation() const { return failed_equation_; }

int SymmetricFactor::negative_equation() const { return method_->negative_equation(); }

int SymmetricFactor::negative_count() const { return method_->negative_count(); }

void SymmetricFactor::solve(std::span<double> x) { method_->solve(x); }

}  // namespace gensui
