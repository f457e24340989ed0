#include "gensui/linalg/symmetric_factor.hpp"

#include "gensui/linalg/factor_methods.hpp"

namespace gensui {

SymmetricFactor::SymmetricFactor(const SparseMatrix& a, const LowRank& low_rank, Use use)
    : method_(low_rank.rank() == 0 && is_tridiagonal(a) ? tridiagonal_method(a)
                                                        : sparse_method(a, low_rank)),
      use_(use) {
  failed_equation_ = method_->factorise(a.value);
  if (failed_equation_ < 0) failed_equation_ = method_->hidden_singularity();
  if (failed_equation_ >= 0) throw ZeroPivot(failed_equation_);
}

SymmetricFactor::SymmetricFactor(SymmetricFactor&&) noexcept = default;
SymmetricFactor& SymmetricFactor::operator=(SymmetricFactor&&) noexcept = default;
SymmetricFactor::~SymmetricFactor() = default;

bool SymmetricFactor::refactor(std::span<const double> values) {
  failed_equation_ = method_->factorise(values);
  if (failed_equation_ < 0 && use_ == Use::fixed) failed_equation_ = method_->hidden_singularity();
  return failed_equation_ < 0;
}

bool SymmetricFactor::update(const Row& b, double weight) { return method_->update(b, weight); }

int SymmetricFactor::updates_per_refactor() const { return method_->updates_per_refactor(); }

int SymmetricFactor::failed_equation() const { return failed_equation_; }

int SymmetricFactor::negative_equation() const { return method_->negative_equation(); }

void SymmetricFactor::solve(std::span<double> x) { method_->solve(x); }

bool is_tridiagonal(const SparseMatrix& a) {
  for (int row = 0; row < a.rows; ++row) {
    const int first = a.row_start[row];
    const int end = a.row_start[row + 1];
    if (first < end && (a.column[first] < row - 1 || a.column[end - 1] > row + 1)) return false;
  }
  return true;
}

}  // namespace gensui
