#include "gensui/model/linearisation.hpp"

#include <cassert>
#include <optional>
#include <vector>

#include "gensui/base/error.hpp"
#include "gensui/linalg/dense.hpp"

namespace gensui {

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

// Σ Gᵀ (I + Δk F)⁻¹ Δk G, with G and F from each element's Condensation.
SparseMatrix condensed_change(const Model& model) {
  SparseMatrix change = model.channel_stiffness;
  change.value = tangent_change(model);
  std::vector<Triplet> entries;
  for (const auto& [rows, flexibility, first] : condense_elements(model)) {
    const int size = flexibility.rows();
    Matrix own(size, size);
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) own(i, j) = change(first + i, first + j);
    }
    Matrix relief = multiply(own, flexibility);
    for (int i = 0; i < size; ++i) relief(i, i) += 1;
    const std::optional<Matrix> condensed = solve(relief, own);
    if (!condensed) {
      throw AnalysisError("under gravity nothing holds the inside of element " +
                          model.elements[model.channels[first].element].name);
    }
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        const double weight = ((*condensed)(i, j) + (*condensed)(j, i)) / 2;
        if (weight != 0) append_outer(entries, weight, rows[i], rows[j]);
      }
    }
  }
  return {model.equations, model.equations, entries};
}

std::string_view linearised_at(const Model& model) {
  if (!model.under_gravity) return "rest";
  return model.under_gravity->is_loading ? "gravity_loading" : "gravity";
}

}  // namespace gensui
