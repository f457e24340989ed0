#pragma once

#include <vector>

#include "gensui/analysis/time_history/state.hpp"

namespace gensui {

/// All of a structure that is linear, assembled once. `model` must outlive it.
class LinearPart {
 public:
  explicit LinearPart(const Model& model);

  /// Members, P-Delta and linear springs.
  [[nodiscard]] const SparseMatrix& stiffness() const { return stiffness_; }
  /// Linear dashpots, without the inherent damping.
  [[nodiscard]] const SparseMatrix& dashpots() const { return dashpots_; }
  /// Sets the force of every linear spring from the state's motion, and adds that of inertance to
  /// the others.
  void complete_spring_forces(State& state) const;

 private:
  const Model* model_;
  SparseMatrix stiffness_;
  SparseMatrix dashpots_;
  std::vector<int> springs_;  // linear or with inertance
};

}  // namespace gensui
