// Arnoldi's method on the operator with eigenvalues 1/(λ − σ) and vectors (x, λx):
//
//   (u, v) ↦ (x, u + σx)      (K + σC + σ²M) x = −M(v + σu) − C u

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "gensui/analysis/complex_modal/roots.hpp"
#include "gensui/linalg/krylov.hpp"

namespace gensui {
namespace {

/// K + σC + σ²M. With σ = 0 it leaves out the bells, which are pure damping.
SymmetricFactor shifted_factor(const LinearSystem& system, const Model& model, double sigma) {
  try {
    if (sigma == 0) {
      return SymmetricFactor(diagonal_block(system.stiffness, 0, system.displacements()));
    }
    LowRank modal = system.modal;
    for (double& weight : modal.weights) weight *= sigma;
    return SymmetricFactor(
        combine(1, system.stiffness, sigma, combine(1, system.damping, sigma, system.mass)), modal);
  } catch (const ZeroPivot& pivot) {
    throw AnalysisError(
        describe_instability(model, std::min(pivot.equation(), model.equations - 1)));
  }
}

/// Its states are wu and wv/ω₁, with wᵢ² = Kᵢᵢ + ω₁²Mᵢᵢ, so that all have the same unit.
class StateOperator {
 public:
  StateOperator(const LinearSystem& system, const Model& model, const RootShift& shift)
      : system_(system),
        shift_(shift),
        damping_(system),
        factor_(shifted_factor(system, model, shift.sigma)),
        weight_(system.displacements()) {
    for (int i = 0; i < system.displacements(); ++i) {
      weight_[i] =
          std::sqrt(system.stiffness(i, i) + shift.omega * shift.omega * system.mass(i, i));
    }
  }

  void apply(std::span<const double> from, std::span<double> to) {
    const std::size_t n = weight_.size();
    Vector u(n);
    Vector moved(system_.size(), 0.0);
    for (std::size_t i = 0; i < n; ++i) {
      u[i] = from[i] / weight_[i];
      moved[i] = shift_.omega * from[n + i] / weight_[i] + shift_.sigma * u[i];
    }
    Vector x = multiply(system_.mass, moved);
    add_scaled(1, damping_.force(u), x);
    factor_.solve(std::span(x).first(shift_.sigma == 0 ? n : x.size()));
    for (std::size_t i = 0; i < n; ++i) {
      to[i] = -x[i] * weight_[i];
      to[n + i] = (from[i] + shift_.sigma * to[i]) / shift_.omega;
    }
  }

  /// The roots within an invariant subspace.
  ComplexModes roots_in(const Matrix& basis) {
    Matrix image(basis.rows(), basis.columns());
    for (int j = 0; j < basis.columns(); ++j) apply(basis.column(j), image.column(j));
    ComplexEigenpairs pairs = general_eigenpairs(multiply_transposed(basis, image));
    for (Complex& value : pairs.values) value = shift_.root(value);
    Matrix displacements = block(image, 0, 0, system_.displacements(), image.columns());
    for (int j = 0; j < displacements.columns(); ++j) {
      for (int i = 0; i < displacements.rows(); ++i) displacements(i, j) /= weight_[i];
    }
    return classify_roots(pairs.values, multiply(displacements, pairs.vectors));
  }

 private:
  const LinearSystem& system_;
  RootShift shift_;
  CondensedDamping damping_;
  SymmetricFactor factor_;
  Vector weight_;
};

/// The lowest `count` pairs and the real roots below the last of them.
ComplexModes lowest_part(ComplexModes all, int count) {
  if (all.count() < count) return all;
  const int rows = all.shapes.rows();
  ComplexModes part;
  part.eigenvalues.assign(all.eigenvalues.begin(), all.eigenvalues.begin() + count);
  part.shapes = ComplexMatrix(rows, count);
  std::copy_n(all.shapes.values().begin(), part.shapes.values().size(),
              part.shapes.values().begin());
  for (const double root : all.real_eigenvalues) {
    if (std::abs(root) <= std::abs(part.eigenvalues.back())) part.real_eigenvalues.push_back(root);
  }
  return part;
}

/// Searches until what is left, once all that was found is deflated, lies beyond the last pair
/// wanted. That last search is what shows that no copy of a repeated root is missing. Gives the
/// roots found, and whether that was shown before `most_roots` were reached.
std::pair<ComplexModes, bool> search(const LinearSystem& system, const Model& model,
                                     const RootShift& shift, int count, int most_roots,
                                     const Monitor& monitor) {
  StateOperator state(system, model, shift);
  InvariantSubspace found(2 * system.displacements(),
                          [&](std::span<const double> from, std::span<double> to) {
                            monitor.throw_if_stopped();
                            state.apply(from, to);
                          });
  ComplexModes modes;
  int batch = 2 * (count + shift.rigid_modes) + 2;
  for (int least_batch = 2; found.basis().columns() + batch <= most_roots; least_batch *= 2) {
    const std::optional<double> largest = found.add_by_arnoldi(batch);
    if (largest && modes.count() >= count &&
        1 / *largest >= (1 - 1e-9) * std::abs(modes.eigenvalues[count - 1]) + shift.sigma) {
      return {std::move(modes), true};
    }
    modes = state.roots_in(found.basis());
    monitor.progress("complex modes", std::min(modes.count(), count) / (count + 1.0));
    batch = 2 * std::max(count - modes.count(), 0) + 2 * least_batch;
  }
  return {std::move(modes), false};
}

}  // namespace

ComplexModes sparse_complex_modes(const LinearSystem& system, const Model& model, ModeCache& modes,
                                  int count, const Monitor& monitor) {
  const int undamped = mode_count(model);
  const int states = state_count(system, model);
  // Arnoldi's method needs a basis twice as large as the number of roots that it looks for.
  const int most_roots = std::min(undamped - 12, 4 * count + (states <= 1000 ? 150 : 800));
  const RootShift shift(*modes.lowest(model, 1));
  auto [found, is_complete] = search(system, model, shift, count, most_roots, monitor);
  if (is_complete) return lowest_part(std::move(found), count);
  if (states <= most_dense_states) {
    return lowest_part(dense_complex_modes(system, model, modes), count);
  }
  throw AnalysisError(fmt::format(
      "Arnoldi's method could not establish the lowest {} complex modes: it found {}, and {} roots "
      "that do not oscillate. Such roots crowd together at 1/beta under stiffness-proportional "
      "damping and at k/c of Maxwell devices; ask for fewer modes",
      count, found.count(), found.real_eigenvalues.size()));
}

bool suits_dense_method(const LinearSystem& system, const Model& model, int count) {
  const int states = state_count(system, model);
  return states <= 300 || (states <= most_dense_states && 4 * count > mode_count(model));
}

}  // namespace gensui
