#pragma once

#include "gensui/linalg/sparse.hpp"

namespace gensui {

/// LᵀM⁻¹L for each column L of `ground_inertia`: the sum of the effective masses of all modes. M
/// may be singular. It is rᵀMr, with r from `influence`, unless inerters or supports make L ≠ M r.
Vector total_mass(const SparseMatrix& mass, const Matrix& ground_inertia, const Matrix& influence);

}  // namespace gensui
