#pragma once

#include <memory>
#include <span>
#include <stdexcept>

#include "gensui/linalg/sparse.hpp"

namespace gensui {

/// A pivot vanished. The caller, who knows the equation's label, turns this into a message.
class ZeroPivot : public std::runtime_error {
 public:
  explicit ZeroPivot(int equation) : std::runtime_error("zero pivot"), equation_(equation) {}
  [[nodiscard]] int equation() const { return equation_; }

 private:
  int equation_;
};

/// Solves (A + low rank) x = b exactly, for a sparse symmetric A. The method follows from A's
/// structure: tridiagonal, or sparse LDLᵀ by panels. The symbolic work is done once.
class SymmetricFactor {
 public:
  enum class Use {
    fixed,    ///< factorised once and solved often
    changing  ///< update() is called often; then refactor, update and solve allocate nothing
  };

  /// Factorises; throws ZeroPivot.
  explicit SymmetricFactor(const SparseMatrix& a, const LowRank& low_rank = {},
                           Use use = Use::fixed);
  SymmetricFactor(SymmetricFactor&&) noexcept;
  SymmetricFactor& operator=(SymmetricFactor&&) noexcept;
  ~SymmetricFactor();

  /// Factorises new values on the same pattern, with the same low-rank part. False on a zero pivot.
  [[nodiscard]] bool refactor(std::span<const double> values);
  /// A += weight · b bᵀ, where b bᵀ lies within the pattern. False if accuracy was lost, and then
  /// only refactor() may follow.
  [[nodiscard]] bool update(const Row& b, double weight);
  /// How many updates cost as much as one refactor; 0 if refactoring is always better.
  [[nodiscard]] int updates_per_refactor() const;
  /// The equation at which the last refactor() failed.
  [[nodiscard]] int failed_equation() const;
  /// An equation with a negative pivot, or -1 if the matrix is positive definite.
  [[nodiscard]] int negative_equation() const;
  /// How many eigenvalues are negative.
  [[nodiscard]] int negative_count() const;

  /// In place. Uses scratch space of its own: one thread at a time.
  void solve(std::span<double> x);

  struct Method;

 private:
  std::unique_ptr<Method> method_;
  Use use_;
  int failed_equation_ = -1;
};

}  // namespace gensui
