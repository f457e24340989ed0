#pragma once

// The methods behind SymmetricFactor.

#include "gensui/linalg/ldlt.hpp"
#include "gensui/linalg/symmetric_factor.hpp"

namespace gensui {

/// A pivot below this share of its diagonal entry is all rounding.
inline constexpr double vanishing_pivot = 1e-14;

/// A motion x has no stiffness if xᵀAx is below this share of Σ|Aᵢᵢ|xᵢ².
inline constexpr double rounding_of_energy = 1e-15;

struct SymmetricFactor::Method {
  virtual ~Method() = default;
  /// Gives the equation that failed, or -1.
  virtual int factorise(std::span<const double> values) = 0;
  /// An equation of a motion whose stiffness is only rounding though no pivot vanished, or -1.
  virtual int hidden_singularity() = 0;
  virtual bool update(const Row& b, double weight) = 0;
  [[nodiscard]] virtual int updates_per_refactor() const = 0;
  [[nodiscard]] virtual int negative_equation() const = 0;
  virtual void solve(std::span<double> x) = 0;
};

std::unique_ptr<SymmetricFactor::Method> tridiagonal_method(const SparseMatrix& pattern);
std::unique_ptr<SymmetricFactor::Method> sparse_method(const SparseMatrix& pattern,
                                                       const LowRank& low_rank);

/// Method::hidden_singularity of any factor. `scale` is the size of A's diagonal.
int find_hidden_singularity(Ldlt<double>& factor, std::span<const double> scale);

}  // namespace gensui
