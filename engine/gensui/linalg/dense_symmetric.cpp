// Symmetric eigenproblems and least squares.

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include "gensui/base/error.hpp"
#include "gensui/linalg/dense.hpp"
#include "gensui/linalg/eigen_maps.hpp"

namespace gensui {
namespace {

using Solver = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>;

void require_convergence(const Solver& solver) {
  if (solver.info() != Eigen::Success || !solver.eigenvalues().allFinite()) {
    throw AnalysisError(
        "the dense symmetric eigensolver did not converge; look for a mass or a stiffness that is "
        "out of scale with the others");
  }
}

}  // namespace

Vector least_squares(const Matrix& a, std::span<const double> b) {
  if (a.empty()) return Vector(a.columns(), 0.0);
  const Eigen::MatrixXd copy = as_eigen(a);
  return from_eigen<double>(Eigen::VectorXd(copy.colPivHouseholderQr().solve(as_eigen(b))));
}

Eigenpairs symmetric_eigenpairs(const Matrix& a) {
  if (a.empty()) return {};
  const Solver solver(as_eigen(a));
  require_convergence(solver);
  return {from_eigen(solver.eigenvalues()), from_eigen(solver.eigenvectors())};
}

Eigenpairs symmetric_eigenpairs(const Matrix& a, const Matrix& b) {
  // With B = L Lᵀ, the pairs of L⁻¹A L⁻ᵀ.
  const int n = a.rows();
  const Eigen::LLT<Eigen::MatrixXd> factor(as_eigen(b));
  if (factor.info() != Eigen::Success) {
    throw AnalysisError("a mass or stiffness matrix that must be positive definite is not");
  }
  Eigen::MatrixXd inverse = Eigen::MatrixXd::Identity(n, n);
  factor.matrixU().solveInPlace(inverse);
  const Matrix basis = from_eigen(inverse);
  Eigenpairs pairs = symmetric_eigenpairs(multiply_transposed(basis, multiply(a, basis)));
  pairs.vectors = multiply(basis, pairs.vectors);
  return pairs;
}

Vector tridiagonal_eigenvalues(std::span<const double> diagonal, std::span<const double> beside) {
  // Eigen's test for a negligible entry assumes entries of about 1.
  const double scale = as_eigen(diagonal).cwiseAbs().maxCoeff();
  Solver solver;
  solver.computeFromTridiagonal(as_eigen(diagonal) / scale, as_eigen(beside) / scale,
                                Eigen::EigenvaluesOnly);
  require_convergence(solver);
  return from_eigen<double>(Eigen::VectorXd(solver.eigenvalues() * scale));
}

}  // namespace gensui
