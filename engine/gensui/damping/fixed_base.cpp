#include "gensui/damping/fixed_base.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace gensui {
namespace {

/// Gauss-Jordan elimination of conditions rᵀq = 0, one at a time.
class Constraints {
 public:
  void add(const Row& condition) {
    Combination reduced;
    double size = 0;
    for (const Term& term : condition) {
      size = std::max(size, std::abs(term.weight));
      const auto found = eliminated_.find(term.index);
      if (found == eliminated_.end()) {
        reduced[term.index] += term.weight;
        continue;
      }
      for (const auto& [index, weight] : found->second) reduced[index] += term.weight * weight;
    }
    // What earlier conditions already imply is left as rounding error.
    std::erase_if(reduced, [&](const auto& term) { return std::abs(term.second) <= 1e-10 * size; });
    if (!reduced.empty()) eliminate(std::move(reduced));
  }

  /// T, in q = T·z. `kept` receives the equation that each z is.
  SparseMatrix basis(int equations, std::vector<int>& kept) const {
    std::vector<int> place(equations, -1);
    std::vector<Triplet> entries;
    for (int equation = 0; equation < equations; ++equation) {
      if (eliminated_.contains(equation)) continue;
      place[equation] = static_cast<int>(kept.size());
      entries.push_back({equation, place[equation], 1});
      kept.push_back(equation);
    }
    for (const auto& [equation, combination] : eliminated_) {
      for (const auto& [index, weight] : combination) {
        entries.push_back({equation, place[index], weight});
      }
    }
    return {equations, static_cast<int>(kept.size()), entries};
  }

 private:
  using Combination = std::map<int, double>;

  void eliminate(Combination condition) {
    const auto [pivot, size] = *std::ranges::max_element(
        condition, {}, [](const auto& term) { return std::abs(term.second); });
    condition.erase(pivot);
    for (auto& term : condition) term.second /= -size;
    for (auto& earlier : eliminated_) {
      const auto used = earlier.second.extract(pivot);
      if (!used) continue;
      for (const auto& [index, weight] : condition) earlier.second[index] += used.mapped() * weight;
    }
    eliminated_[pivot] = std::move(condition);
  }

  std::map<int, Combination> eliminated_;  // in terms of the unknowns that are left
};

/// A rigid element is unstrained: every row of Kₑq vanishes.
void make_rigid(const Element& element, Constraints& constraints) {
  std::map<int, Row> rows;
  for (const Triplet& k : element.stiffness) rows[k.row].push_back({k.column, k.value});
  for (const auto& row : rows) constraints.add(row.second);
}

/// A·T, or TᵀA·T.
SparseMatrix transformed(const SparseMatrix& a, const SparseMatrix& t, bool on_both_sides) {
  std::vector<Triplet> entries;
  const auto add_row = [&](int row, int target, double scale) {
    for (int k = a.row_start[row]; k < a.row_start[row + 1]; ++k) {
      for (int j = t.row_start[a.column[k]]; j < t.row_start[a.column[k] + 1]; ++j) {
        entries.push_back({target, t.column[j], scale * a.value[k] * t.value[j]});
      }
    }
  };
  for (int row = 0; row < a.rows; ++row) {
    if (!on_both_sides) {
      add_row(row, row, 1);
      continue;
    }
    for (int i = t.row_start[row]; i < t.row_start[row + 1]; ++i) {
      add_row(row, t.column[i], t.value[i]);
    }
  }
  return {on_both_sides ? t.columns : a.rows, t.columns, entries};
}

Matrix transposed_times(const SparseMatrix& t, const Matrix& a) {
  Matrix product(t.columns, a.columns());
  for (int column = 0; column < a.columns(); ++column) {
    for (int row = 0; row < t.rows; ++row) {
      for (int k = t.row_start[row]; k < t.row_start[row + 1]; ++k) {
        product(t.column[k], column) += t.value[k] * a(row, column);
      }
    }
  }
  return product;
}

}  // namespace

Model with_rigid_elements(const Model& model, const std::vector<bool>& is_rigid) {
  Constraints constraints;
  for (std::size_t e = 0; e < is_rigid.size(); ++e) {
    if (is_rigid[e]) make_rigid(model.elements[e], constraints);
  }
  std::vector<int> kept;
  const SparseMatrix basis = constraints.basis(model.equations, kept);

  Model held;
  held.type = model.type;
  held.units = model.units;
  held.equations = basis.columns;
  for (const int equation : kept) held.equation_labels.push_back(model.equation_labels[equation]);
  held.dofs = model.dofs;
  held.dof_map = transformed(model.dof_map, basis, false);
  held.directions = model.directions;
  held.ground_inertia = transposed_times(basis, model.ground_inertia);
  held.total_mass = model.total_mass;
  held.mass = transformed(model.mass, basis, true);
  held.stiffness = transformed(model.stiffness, basis, true);
  return held;
}

}  // namespace gensui
