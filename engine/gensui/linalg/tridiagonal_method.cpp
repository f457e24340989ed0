#include <algorithm>
#include <cmath>

#include "gensui/linalg/factor_methods.hpp"

namespace gensui {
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

}  // namespace

std::unique_ptr<SymmetricFactor::Method> tridiagonal_method(const SparseMatrix& pattern) {
  return std::make_unique<TridiagonalMethod>(pattern);
}

}  // namespace gensui
