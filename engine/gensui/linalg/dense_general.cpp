// What rests on the real Schur form: general eigenproblems and Lyapunov equations.

#include <Eigen/Eigenvalues>
#include <cmath>

#include "gensui/base/error.hpp"
#include "gensui/linalg/dense.hpp"
#include "gensui/linalg/eigen_maps.hpp"

namespace gensui {
namespace {

/// A ← S⁻¹A S, with powers of two in the diagonal S that even out the norms of rows and columns.
/// The diagonal counts in the norms, so that a nearly triangular matrix is left alone.
Vector balance(Eigen::MatrixXd& a) {
  Vector scale(a.rows(), 1.0);
  for (bool changed = true; changed;) {
    changed = false;
    for (Eigen::Index i = 0; i < a.rows(); ++i) {
      const double column = a.col(i).norm();
      const double row = a.row(i).norm();
      const double factor = std::exp2(std::round(std::log2(row / column) / 2));
      if (!std::isnormal(factor) || column * factor + row / factor >= 0.9 * (column + row))
        continue;
      a.col(i) *= factor;
      a.row(i) /= factor;
      scale[i] *= factor;
      changed = true;
    }
  }
  return scale;
}

void require_convergence(Eigen::ComputationInfo info) {
  if (info != Eigen::Success) {
    throw AnalysisError(
        "the dense eigensolver did not converge; look for a mass, stiffness or damping coefficient "
        "that is out of scale with the others");
  }
}

/// Where each 1 × 1 or 2 × 2 block on the diagonal of a real Schur form starts, and then its size.
std::vector<int> diagonal_blocks(const Matrix& t) {
  std::vector<int> starts;
  for (int i = 0; i < t.rows(); i += i + 1 < t.rows() && t(i + 1, i) != 0 ? 2 : 1) {
    starts.push_back(i);
  }
  starts.push_back(t.rows());
  return starts;
}

bool decays(const Matrix& t, const std::vector<int>& starts) {
  const double rounding = 1e-14 * as_eigen(t).cwiseAbs().maxCoeff();
  for (std::size_t b = 0; b + 1 < starts.size(); ++b) {
    const int last = starts[b + 1] - 1;
    if (!(t(starts[b], starts[b]) + t(last, last) < -rounding)) return false;
  }
  return true;
}

/// Solves Tᵢᵢ Y + Y Tⱼⱼᵀ = R in place, for the p × q block of `y` at (i, j).
bool solve_block(const Matrix& t, int i, int p, int j, int q, Matrix& y) {
  Matrix system(p * q, p * q);
  Matrix right(p * q, 1);
  for (int b = 0; b < q; ++b) {
    for (int a = 0; a < p; ++a) {
      right(a + p * b, 0) = y(i + a, j + b);
      for (int k = 0; k < p; ++k) system(a + p * b, k + p * b) += t(i + a, i + k);
      for (int k = 0; k < q; ++k) system(a + p * b, a + p * k) += t(j + b, j + k);
    }
  }
  const std::optional<Matrix> solution = solve(system, right);
  for (int k = 0; solution && k < p * q; ++k) y(i + k % p, j + k / p) = (*solution)(k, 0);
  return solution.has_value();
}

/// T Y + Y Tᵀ = R in place, from the last block of columns and of rows to the first.
bool solve_triangular_lyapunov(const Matrix& t, const std::vector<int>& starts, Matrix& y) {
  for (std::size_t bj = starts.size() - 1; bj-- > 0;) {
    const int j = starts[bj];
    const int end = starts[bj + 1];
    for (int c = j; c < end; ++c) {
      for (int k = end; k < t.rows(); ++k) add_scaled(-t(c, k), y.column(k), y.column(c));
    }
    for (std::size_t bi = starts.size() - 1; bi-- > 0;) {
      const int i = starts[bi];
      if (!solve_block(t, i, starts[bi + 1] - i, j, end - j, y)) return false;
      for (int c = j; c < end; ++c) {
        for (int k = i; k < starts[bi + 1]; ++k) {
          add_scaled(-y(k, c), t.column(k).first(i), y.column(c));
        }
      }
    }
  }
  return true;
}

}  // namespace

ComplexEigenpairs general_eigenpairs(const Matrix& a) {
  if (a.empty()) return {};
  Eigen::MatrixXd balanced = as_eigen(a);
  const Vector scale = balance(balanced);
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(balanced);
  require_convergence(solver.info());
  ComplexEigenpairs pairs{from_eigen(solver.eigenvalues()), ComplexMatrix(a.rows(), a.rows())};
  // A conjugate pair takes two columns: the real and the imaginary part of its first vector.
  const Eigen::MatrixXd& parts = solver.pseudoEigenvectors();
  for (int j = 0; j < a.rows(); ++j) {
    const bool is_pair = pairs.values[j].imag() != 0;
    for (int i = 0; i < a.rows(); ++i) {
      pairs.vectors(i, j) = scale[i] * Complex(parts(i, j), is_pair ? parts(i, j + 1) : 0.0);
      if (is_pair) pairs.vectors(i, j + 1) = std::conj(pairs.vectors(i, j));
    }
    if (is_pair) ++j;
  }
  return pairs;
}

std::optional<Matrix> solve_lyapunov(const Matrix& a, const Matrix& q) {
  if (a.empty()) return Matrix();
  Eigen::MatrixXd balanced = as_eigen(a);
  const Vector scale = balance(balanced);
  const Eigen::RealSchur<Eigen::MatrixXd> schur(balanced);
  require_convergence(schur.info());
  const Matrix t = from_eigen(schur.matrixT());
  const std::vector<int> starts = diagonal_blocks(t);
  if (!decays(t, starts)) return std::nullopt;

  // A = (S U) T (Uᵀ S⁻¹)
  Matrix right = from_eigen(schur.matrixU());
  Matrix left = right;
  for (int j = 0; j < a.rows(); ++j) {
    for (int i = 0; i < a.rows(); ++i) {
      right(i, j) *= scale[i];
      left(i, j) /= scale[i];
    }
  }
  Matrix y = multiply_transposed(left, multiply(q, left));
  for (double& entry : y.values()) entry = -entry;
  if (!solve_triangular_lyapunov(t, starts, y)) return std::nullopt;
  return multiply(right, multiply(y, transposed(right)));
}

}  // namespace gensui
