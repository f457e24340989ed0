#pragma once

#include "gensui/linalg/dense.hpp"
#include "gensui/linalg/sparse.hpp"

namespace gensui {

/// The number of finite eigenvalues of Kφ = λMφ: the rank of M.
int finite_eigenvalue_count(const SparseMatrix& mass);

/// The lowest `count` pairs of Kφ = λMφ, none missing, with φᵀMφ = 1. M and K may be singular, and
/// λ is exactly 0 for a motion without stiffness. Throws ZeroPivot for a motion with negative
/// stiffness or with neither mass nor stiffness, and AnalysisError if it does not converge.
Eigenpairs lowest_eigenpairs(const SparseMatrix& stiffness, const SparseMatrix& mass, int count);

/// The equation that has most of a shape's kinetic energy.
int main_equation(std::span<const double> shape, const SparseMatrix& mass);

/// The largest finite λ, from above and within 0.1 %.
double highest_eigenvalue(const SparseMatrix& stiffness, const SparseMatrix& mass);

}  // namespace gensui
