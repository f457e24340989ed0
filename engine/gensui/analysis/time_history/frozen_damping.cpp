#include "gensui/analysis/time_history/frozen_damping.hpp"

#include <algorithm>

#include "gensui/linalg/symmetric_factor.hpp"

namespace gensui {

FrozenDamping::FrozenDamping(const Damping& damping) : damping_(&damping) {
  const int equations = damping.matrix.rows;
  std::vector<Triplet> entries;
  append_scaled(entries, 1, damping.matrix);
  int end = equations;
  for (const Bell& bell : damping.bells) {
    append_scaled(entries, 1, bell.mass);
    append_scaled(entries, -1, bell.mass, 0, end);
    append_scaled(entries, -1, bell.mass, end, 0);
    append_scaled(entries, 1, bell.mass, end, end);
    append_scaled(entries, 1, bell.stiffness, end, end);
    end += equations;
  }
  matrix_ = SparseMatrix(end, end, entries);
  modal_ = {Matrix(end, damping.modal.rank()), damping.modal.weights};
  for (int mode = 0; mode < modal_.rank(); ++mode) {
    std::ranges::copy(damping.modal.basis.column(mode), modal_.basis.column(mode).begin());
  }
}

void FrozenDamping::add_force(std::span<const double> velocity, std::span<double> force,
                              double scale) const {
  multiply_add(matrix_, velocity, force, scale);
  multiply_add(modal_, velocity, force, scale);
}

Vector FrozenDamping::with_bell_velocities(const Vector& velocity) const {
  Vector all = velocity;
  if (std::ranges::any_of(velocity, [](double v) { return v != 0; })) {
    for (const Bell& bell : damping_->bells) {
      Vector own = multiply(bell.mass, velocity);
      SymmetricFactor(combine(1, bell.mass, 1, bell.stiffness)).solve(own);
      all.insert(all.end(), own.begin(), own.end());
    }
  }
  all.resize(size());
  return all;
}

}  // namespace gensui
