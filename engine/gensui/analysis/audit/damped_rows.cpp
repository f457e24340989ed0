#include <algorithm>
#include <map>

#include "gensui/analysis/nonlinear_audit.hpp"
#include "gensui/linalg/dense.hpp"

namespace gensui {
namespace {

/// b − K·K_II⁻¹·b_I: the row b once the member's internal unknowns I follow its ends statically.
Row condensed(const Row& row, const std::vector<int>& internal, const SparseMatrix& stiffness) {
  const auto size = static_cast<int>(internal.size());
  Matrix inner(size, size);
  Matrix part(size, 1);
  std::map<int, double> weights;
  for (const Term& term : row) weights[term.index] = term.weight;
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) inner(i, j) = stiffness(internal[i], internal[j]);
    part(i, 0) = weights[internal[i]];
  }
  const std::optional<Matrix> follows = solve(inner, part);
  if (!follows) return row;
  for (int i = 0; i < size; ++i) {
    for (int k = stiffness.row_start[internal[i]]; k < stiffness.row_start[internal[i] + 1]; ++k) {
      weights[stiffness.column[k]] -= (*follows)(i, 0) * stiffness.value[k];
    }
  }
  for (const int equation : internal) weights.erase(equation);
  Row result;
  for (const auto& [index, weight] : weights) result.push_back({index, weight});
  return result;
}

}  // namespace

std::vector<Row> damped_rows(const Model& model) {
  std::vector<bool> is_nodal(model.equations);
  for (const int equation : model.dof_map.column) is_nodal[equation] = true;
  std::vector<std::vector<int>> internal(model.elements.size());
  for (const Spring& spring : model.springs) {
    std::vector<int>& own = internal[spring.element];
    for (const Term& term : spring.deformation) {
      if (is_nodal[term.index] || std::ranges::find(own, term.index) != own.end()) continue;
      own.push_back(term.index);
    }
  }
  std::vector<Row> rows;
  rows.reserve(model.springs.size());
  for (const Spring& spring : model.springs) {
    const std::vector<int>& own = internal[spring.element];
    rows.push_back(own.empty() ? spring.deformation
                               : condensed(spring.deformation, own, model.stiffness));
  }
  return rows;
}

}  // namespace gensui
