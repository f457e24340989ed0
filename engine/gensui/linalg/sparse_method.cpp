#include <algorithm>
#include <cmath>
#include <utility>

#include "gensui/linalg/border.hpp"
#include "gensui/linalg/factor_methods.hpp"

namespace gensui {
namespace {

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

  /// In cycles, as measured: a factorisation is vectorised and an update is not.
  [[nodiscard]] int updates_per_refactor() const override {
    const Symbolic& symbolic = factor_.symbolic();
    const double entries = static_cast<double>(symbolic.value_count);
    const double rank = border_.rank();
    const double refactor = 0.15 * symbolic.factor_work + (15 + 0.5 * rank) * entries;
    const double path = std::min<double>(
        symbolic.size(), symbolic.update_work * symbolic.size() / std::max(entries, 1.0));
    return static_cast<int>(refactor / (2 * symbolic.update_work + (20 + 2 * rank) * path + 50));
  }

  [[nodiscard]] int negative_equation() const override {
    const std::span<const double> pivots = factor_.pivots();
    const auto is_negative = [](double pivot) { return pivot < 0; };
    if (std::ranges::count_if(pivots, is_negative) + border_.added_negatives() == 0) return -1;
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
  Ldlt<double> factor_;
  Border border_;
  std::vector<int> diagonal_place_;
  Vector scale_;
  Vector ordered_;
  Vector spike_;  // what is left of b during an update, otherwise 0
  double magnification_ = 0;
};

}  // namespace

std::unique_ptr<SymmetricFactor::Method> sparse_method(const SparseMatrix& pattern,
                                                       const LowRank& low_rank) {
  return std::make_unique<SparseMethod>(pattern, low_rank);
}

// The pivot of a mechanism gathers the rounding of every member that moves with it, which in a
// large frame is far more than its own diagonal entry suggests. Pivot j is xᵀAx for x = PᵀL⁻ᵀeⱼ, so
// the most suspicious pivots are each held against the whole of their motion.
int find_hidden_singularity(Ldlt<double>& factor, std::span<const double> scale) {
  constexpr double suspicious = 1e-4;
  constexpr std::size_t most_trials = 8;
  const Symbolic& symbolic = factor.symbolic();
  std::vector<std::pair<double, int>> suspects;
  for (int j = 0; j < symbolic.size(); ++j) {
    const double share = std::abs(factor.pivots()[j]) / scale[symbolic.order[j]];
    if (share < suspicious) suspects.emplace_back(share, j);
  }
  std::sort(suspects.begin(), suspects.end());
  suspects.resize(std::min(suspects.size(), most_trials));
  for (const auto& [share, j] : suspects) {
    Vector unit(symbolic.size(), 0.0);
    Vector x(symbolic.size());
    unit[j] = 1;
    factor.backward(unit, x);
    double energy = 0;
    for (std::size_t i = 0; i < x.size(); ++i) energy += scale[i] * x[i] * x[i];
    if (std::abs(factor.pivots()[j]) <= rounding_of_energy * energy) return symbolic.order[j];
  }
  return -1;
}

}  // namespace gensui
