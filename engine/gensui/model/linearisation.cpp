#include "gensui/model/linearisation.hpp"

#include <algorithm>
#include <cassert>
#include <optional>
#include <vector>

#include "gensui/base/error.hpp"
#include "gensui/linalg/dense.hpp"

namespace gensui {
namespace {

/// entries −= scale · K_NI K_II⁻¹ K_IN, for the unknowns I that are `inside` one member.
void append_relief(std::vector<Triplet>& entries, double scale, const SparseMatrix& k,
                   const std::vector<int>& inside, const Model& model) {
  const auto size = static_cast<int>(inside.size());
  Matrix inner(size, size);
  std::vector<Row> outer(size);
  for (int i = 0; i < size; ++i) {
    for (int entry = k.row_start[inside[i]]; entry < k.row_start[inside[i] + 1]; ++entry) {
      const auto j = static_cast<int>(std::ranges::find(inside, k.column[entry]) - inside.begin());
      if (j < size) {
        inner(i, j) = k.value[entry];
      } else {
        outer[i].push_back({k.column[entry], k.value[entry]});
      }
    }
  }
  const std::optional<Matrix> flexibility = solve(inner, identity_matrix(size));
  if (!flexibility)
    throw AnalysisError("under gravity nothing holds " + model.equation_labels[inside[0]]);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      const double mean = ((*flexibility)(i, j) + (*flexibility)(j, i)) / 2;
      append_outer(entries, -scale * mean, outer[i], outer[j]);
    }
  }
}

/// entries += scale · K, with the unknowns that belong to no node condensed out.
void append_condensed(std::vector<Triplet>& entries, double scale, const SparseMatrix& k,
                      const Model& model) {
  std::vector<bool> is_nodal(model.equations);
  for (const int equation : model.dof_map.column) is_nodal[equation] = true;
  std::vector<bool> is_done = is_nodal;
  for (int row = 0; row < k.rows; ++row) {
    for (int entry = k.row_start[row]; entry < k.row_start[row + 1]; ++entry) {
      if (is_nodal[row] && is_nodal[k.column[entry]])
        entries.push_back({row, k.column[entry], scale * k.value[entry]});
    }
    if (is_done[row]) continue;
    is_done[row] = true;
    std::vector<int> inside{row};
    for (std::size_t i = 0; i < inside.size(); ++i) {
      for (int entry = k.row_start[inside[i]]; entry < k.row_start[inside[i] + 1]; ++entry) {
        if (!is_done[k.column[entry]]) inside.push_back(k.column[entry]);
        is_done[k.column[entry]] = true;
      }
    }
    append_relief(entries, scale, k, inside, model);
  }
}

}  // namespace

Vector tangent_change(const Model& model) {
  Vector change = linear_tangents(model);
  add_scaled(-1, model.channel_stiffness.value, change);
  return change;
}

SparseMatrix changed_stiffness(const Model& model, std::span<const double> change) {
  const SparseMatrix& pattern = model.channel_stiffness;
  assert(change.size() == pattern.value.size());
  SparseMatrix stiffness = model.stiffness;
  std::vector<Triplet> entries;
  entries.reserve(4 * change.size());
  for (int c = 0; c < pattern.rows; ++c) {
    for (int k = pattern.row_start[c]; k < pattern.row_start[c + 1]; ++k) {
      if (change[k] == 0) continue;
      append_outer(entries, change[k], model.channels[c].deformation,
                   model.channels[pattern.column[k]].deformation);
    }
  }
  std::vector<Triplet> outside;  // of K₀'s pattern: springs that start with no stiffness
  for (const Triplet& entry : entries) {
    if (const int place = stiffness.find(entry.row, entry.column); place >= 0) {
      stiffness.value[place] += entry.value;
    } else {
      outside.push_back(entry);
    }
  }
  if (outside.empty()) return stiffness;
  return combine(1, stiffness, 1, SparseMatrix(model.equations, model.equations, outside));
}

SparseMatrix condensed_change(const Model& model) {
  std::vector<Triplet> entries;
  append_condensed(entries, 1, linear_stiffness(model), model);
  append_condensed(entries, -1, model.stiffness, model);
  return {model.equations, model.equations, entries};
}

std::string_view linearised_at(const Model& model) {
  if (!model.under_gravity) return "rest";
  return model.under_gravity->is_loading ? "gravity_loading" : "gravity";
}

}  // namespace gensui
