#pragma once

#include <optional>

#include "gensui/linalg/dense.hpp"

namespace gensui {

/// The lowest `count` pairs of Kφ = λMφ for a tridiagonal K and a diagonal M, in O(n²) and with
/// each λ accurate relative to itself. Nothing unless both are clearly positive definite and the
/// eigenvalues can be told apart.
std::optional<Eigenpairs> tridiagonal_eigenpairs(const SparseMatrix& stiffness,
                                                 const SparseMatrix& mass, int count);

}  // namespace gensui
