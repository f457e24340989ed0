#include <Spectra/SymEigsSolver.h>

#include "gensui/linalg/eigen_maps.hpp"
#include "gensui/linalg/krylov_operator.hpp"

namespace gensui {

void InvariantSubspace::add_by_lanczos(int count) {
  constexpr int most_restarts = 300;
  constexpr double tolerance = 1e-11;
  Deflated deflated(*this);
  if (deflated.is_trivial()) return append(deflated.any_vectors(count));
  Spectra::SymEigsSolver<Deflated> solver(deflated, count, deflated.basis_size(count));
  solver.init(deflated.start());
  solver.compute(Spectra::SortRule::LargestAlge, most_restarts, tolerance);
  append(from_eigen(solver.eigenvectors()));
}

}  // namespace gensui
