#pragma once

#include <memory>

#include "gensui/base/cache.hpp"
#include "gensui/linalg/sparse.hpp"
#include "gensui/model/model.hpp"

namespace gensui {

/// Undamped modes of the linear structure: see linearisation.hpp.
struct Modes {
  Vector omega;  ///< rad/s, rising; 0 for a rigid-body mode
  Matrix shapes;  ///< equations × modes; φᵀMφ = 1, and the largest entry over the dofs is positive

  [[nodiscard]] int count() const { return static_cast<int>(omega.size()); }
};

/// How many modes the model has.
int mode_count(const Model& model);
/// `count`, less any modes that only rigid links and token masses would have had.
int without_lost_modes(const Model& model, int count);

/// Solves each eigenproblem once, however many rules, analyses and cases ask. Thread-safe, and an
/// answer never depends on what was asked before.
class ModeCache {
 public:
  /// At least the lowest `count` modes, where count ≤ mode_count(model). A mechanism is an
  /// AnalysisError that names its node and direction.
  std::shared_ptr<const Modes> lowest(const Model& model, int count);

 private:
  Cache<Modes> small_{64};
  Cache<Modes> large_{8};
};

/// LᵀM⁻¹L for each column L of `ground_inertia`: the sum of the effective masses of all modes. M
/// may be singular. It is rᵀMr, with r from `influence`, unless inerters or supports make L ≠ M r.
Vector total_mass(const SparseMatrix& mass, const Matrix& ground_inertia, const Matrix& influence);

}  // namespace gensui
