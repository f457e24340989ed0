#include "gensui/analysis/estimates/state_modes.hpp"

#include <algorithm>
#include <cmath>

#include "gensui/linalg/dense.hpp"

namespace gensui {
namespace {

/// Nothing if the weights are so large that their sum, B, has lost its digits.
std::optional<StateModes> decompose(const Matrix& a, std::span<const double> b) {
  ComplexEigenpairs pairs = general_eigenpairs(a);
  ComplexMatrix load(a.rows(), 1);
  std::ranges::copy(b, load.values().begin());
  const std::optional<ComplexMatrix> shares = solve(pairs.vectors, load);
  if (!shares) return std::nullopt;
  const double limit = 1e5 * std::sqrt(dot(b, b));
  for (int root = 0; root < a.rows(); ++root) {
    for (Complex& weight : pairs.vectors.column(root)) {
      weight *= (*shares)(root, 0);
      if (std::abs(weight) > limit) return std::nullopt;
    }
  }
  return StateModes{std::move(pairs.values), std::move(pairs.vectors)};
}

}  // namespace

StateModes state_modes(const ModalModel& modal) {
  // At critical damping two roots and their vectors coincide. Damping that is larger by a part in
  // 10⁸, or failing that in 10⁶, separates them, and changes the response by no more than that.
  for (const double excess : {0.0, 1e-8, 1e-6}) {
    Matrix a = modal.a;
    for (int i = 0; i < a.rows(); ++i) a(i, i) *= 1 + excess;
    if (auto modes = decompose(a, modal.b.column(0))) return std::move(*modes);
  }
  throw AnalysisError(
      "the complex modes are too nearly alike to separate. Change a damper slightly");
}

}  // namespace gensui
