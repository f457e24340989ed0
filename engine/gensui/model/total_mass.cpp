#include "gensui/model/total_mass.hpp"

#include <algorithm>

namespace gensui {
namespace {

/// Conjugate gradients on M x = L from x = r. Unlike a factorisation they accept a singular M, and
/// a mass matrix scaled by its diagonal is so well conditioned that a few dozen steps suffice.
double inverse_form(const SparseMatrix& mass, std::span<const double> load,
                    std::span<const double> influence) {
  constexpr double tolerance = 1e-20;  // on the square of the residual, as is the result's error
  const int size = mass.rows;
  Vector residual(load.begin(), load.end());
  multiply_add(mass, influence, residual, -1);
  double form = dot(load, influence) + dot(residual, influence);  // 2Lᵀx − xᵀMx
  if (std::ranges::count(residual, 0.0) == size) return form;

  Vector scale(size);
  double reference = 0;
  for (int i = 0; i < size; ++i) {
    const double diagonal = mass(i, i);
    scale[i] = diagonal > 0 ? 1 / diagonal : 0;
    reference += scale[i] * load[i] * load[i];
  }
  if (reference == 0) return 0;
  Vector direction(size, 0.0);
  double previous = 1;
  for (int step = 0; step < 4 * size + 20; ++step) {
    double norm = 0;
    for (int i = 0; i < size; ++i) norm += scale[i] * residual[i] * residual[i];
    if (norm <= tolerance * reference) break;
    for (int i = 0; i < size; ++i) {
      direction[i] = scale[i] * residual[i] + norm / previous * direction[i];
    }
    const Vector product = multiply(mass, direction);
    const double curvature = dot(direction, product);
    if (curvature <= 0) break;
    add_scaled(-norm / curvature, product, residual);
    form += norm * norm / curvature;
    previous = norm;
  }
  return form;
}

}  // namespace

Vector total_mass(const SparseMatrix& mass, const Matrix& ground_inertia, const Matrix& influence) {
  Vector totals(ground_inertia.columns());
  for (int direction = 0; direction < ground_inertia.columns(); ++direction) {
    totals[direction] =
        inverse_form(mass, ground_inertia.column(direction), influence.column(direction));
  }
  return totals;
}

}  // namespace gensui
