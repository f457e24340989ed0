#include "gensui/analysis/audit/softened_mode.hpp"

#include <algorithm>
#include <cmath>

#include "gensui/linalg/symmetric_factor.hpp"

namespace gensui {
namespace {

constexpr int most_iterations = 60;
constexpr double settled = 1e-7;  // the relative change in ω²; the shape has half as many digits

SparseMatrix changed_stiffness(const Model& model, std::span<const double> change) {
  SparseMatrix stiffness = model.stiffness;
  std::vector<Triplet> outside;  // of K₀'s pattern: springs that start with no stiffness
  for (std::size_t s = 0; s < change.size(); ++s) {
    if (change[s] == 0) continue;
    for (const Term& i : model.springs[s].deformation) {
      for (const Term& j : model.springs[s].deformation) {
        const double value = change[s] * (i.weight * j.weight);
        const int place = stiffness.find(i.index, j.index);
        if (place >= 0) {
          stiffness.value[place] += value;
        } else {
          outside.push_back({i.index, j.index, value});
        }
      }
    }
  }
  if (outside.empty()) return stiffness;
  return combine(1, stiffness, 1, SparseMatrix(model.equations, model.equations, outside));
}

/// Inverse iteration, from the deflection under the ground's inertia forces.
std::optional<FirstMode> iterate(const Model& model, SymmetricFactor& factor,
                                 std::span<const double> ground) {
  FirstMode mode;
  Vector load(ground.begin(), ground.end());
  double square = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    mode.shape = load;
    factor.solve(mode.shape);
    const double energy = dot(mode.shape, load);
    std::ranges::fill(load, 0.0);
    multiply_add(model.mass, mode.shape, load);
    const double mass = dot(mode.shape, load);
    if (!(mass > 0 && energy > 0)) return std::nullopt;
    const double scale = 1 / std::sqrt(mass);
    for (double& value : mode.shape) value *= scale;
    for (double& value : load) value *= scale;
    const double before = square;
    square = energy / mass;
    if (std::abs(square - before) <= settled * square) break;
  }
  mode.omega = std::sqrt(square);
  return mode;
}

/// φᵀCφ for a shape that need not be a mode of the initial structure.
double damping_of(const Damping& damping, const Vector& shape) {
  Vector force = multiply(damping.matrix, shape);
  multiply_add(damping.modal, shape, force);
  for (const Bell& bell : damping.bells) {
    Vector follower = multiply(bell.mass, shape);
    add_scaled(1, follower, force);
    SymmetricFactor(combine(1, bell.mass, 1, bell.stiffness)).solve(follower);
    multiply_add(bell.mass, follower, force, -1);
  }
  return dot(shape, force);
}

}  // namespace

std::optional<FirstMode> first_mode(const Model& model, const Damping& damping,
                                    std::span<const double> change, int direction) {
  if (direction < 0 || direction >= model.ground_inertia.columns()) return std::nullopt;
  const auto ground = model.ground_inertia.column(direction);
  try {
    SymmetricFactor factor = change.empty() ? SymmetricFactor(model.stiffness)
                                            : SymmetricFactor(changed_stiffness(model, change));
    if (factor.negative_equation() >= 0) return std::nullopt;
    std::optional<FirstMode> mode = iterate(model, factor, ground);
    if (!mode) return mode;
    mode->ratio = damping_of(damping, mode->shape) / (2 * mode->omega);
    mode->mass_ratio = std::pow(dot(mode->shape, ground), 2) / model.total_mass[direction];
    return mode;
  } catch (const ZeroPivot&) {
    return std::nullopt;
  }
}

}  // namespace gensui
