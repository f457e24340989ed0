#include "gensui/analysis/frf/response.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "gensui/base/numbers.hpp"
#include "gensui/base/parallel.hpp"
#include "gensui/linalg/dense.hpp"
#include "gensui/model/linearisation.hpp"
#include "gensui/solve/linear/modal_damping.hpp"
#include "gensui/solve/roots/complex_modes.hpp"

namespace gensui {
namespace {

constexpr double memory_for_factors = 4e9;  // bytes; each thread has a factor of its own
constexpr double work_for_a_thread = 1e7;   // multiplications, below which starting one is slower

/// The largest √weightᵢ·|xᵢ|, which puts rotations and translations in the same unit.
double weighted_size(std::span<const Complex> x, const Vector& weights) {
  double largest = 0;
  for (std::size_t i = 0; i < x.size(); ++i)
    largest = std::max(largest, weights[i] * std::norm(x[i]));
  return std::sqrt(largest);
}

std::vector<int> frequencies_to_probe(const SteadyStates& response, const Vector& omegas,
                                      const Vector& weights) {
  const int count = static_cast<int>(omegas.size());
  std::vector<int> rising(count);
  std::iota(rising.begin(), rising.end(), 0);
  if (count <= error_probes) return rising;
  std::ranges::stable_sort(rising, {}, [&](int k) { return omegas[k]; });
  Vector velocity;
  for (const int k : rising) {
    velocity.push_back(omegas[k] * weighted_size(response.displacement.column(k), weights));
  }
  std::vector<std::pair<double, int>> peaks;
  for (int k = 1; k + 1 < count; ++k) {
    if (velocity[k] > velocity[k - 1] && velocity[k] >= velocity[k + 1]) {
      peaks.emplace_back(-velocity[k], rising[k]);
    }
  }
  // Truncation errors are largest at high frequencies, and on the damping of a resonance.
  std::vector<int> probes{rising.front(), rising[count / 2], rising[3 * count / 4], rising.back()};
  if (!peaks.empty()) probes.push_back(peaks.back().second);
  std::sort(peaks.begin(), peaks.end());
  for (std::size_t p = 0; p < peaks.size() && probes.size() < error_probes; ++p) {
    probes.push_back(peaks[p].second);
  }
  std::sort(probes.begin(), probes.end());
  probes.erase(std::unique(probes.begin(), probes.end()), probes.end());
  return probes;
}

constexpr int ritz_terms = 8;  // for each of the load's real and imaginary parts

/// Makes column j of `basis` orthonormal in M to those before it. False if nothing is left of it.
bool orthonormalise(const SparseMatrix& mass, int j, Matrix& basis) {
  const std::span<double> x = basis.column(j);
  const double before = bilinear_form(x, mass, x);
  for (int pass = 0; pass < 2; ++pass) {
    const Vector momentum = multiply(mass, x);
    for (int k = 0; k < j; ++k) add_scaled(-dot(basis.column(k), momentum), basis.column(k), x);
  }
  const double after = bilinear_form(x, mass, x);
  if (!(after > 1e-16 * before)) return false;
  for (double& entry : x) entry /= std::sqrt(after);
  return true;
}

/// The entries of a modal matrix whose unit is ω^power. Those that are only rounding error are left
/// out, so that classical damping stays diagonal.
std::vector<Triplet> significant_entries(const Matrix& a, const Vector& omega, int power) {
  std::vector<Triplet> entries;
  for (int j = 0; j < a.columns(); ++j) {
    for (int i = 0; i <= j; ++i) {
      const double rounding = 1e-13 * std::pow(omega[i] * omega[j], 0.5 * power);
      if (std::abs(a(i, j)) <= rounding) continue;
      entries.push_back({i, j, a(i, j)});
      if (i != j) entries.push_back({j, i, a(i, j)});
    }
  }
  return entries;
}

LinearSystem reduced_system(const Problem& problem, const Modes& modes, const Matrix& shapes) {
  const int count = shapes.columns();
  ReducedDamping damping = reduce_damping(*problem.model, *problem.damping, modes, count);
  LinearSystem reduced{.equations = count, .branches = std::move(damping.branches)};
  std::vector<Triplet> mass;
  std::vector<Triplet> stiffness;
  for (int j = 0; j < count; ++j) {
    mass.push_back({j, j, 1});
    stiffness.push_back({j, j, modes.omega[j] * modes.omega[j]});
  }
  const int size = reduced.displacements();
  reduced.mass = {size, size, mass};
  reduced.assemble(size, std::move(stiffness),
                   significant_entries(damping.viscous, modes.omega, 1));
  if (const SparseMatrix& loss = problem.damping->loss_stiffness; !loss.empty()) {
    reduced.loss_stiffness = {size, size,
                              significant_entries(project(loss, shapes), modes.omega, 2)};
  }
  return reduced;
}

ComplexMatrix as_column(std::span<const Complex> x) {
  ComplexMatrix column(static_cast<int>(x.size()), 1);
  std::ranges::copy(x, column.values().begin());
  return column;
}

/// r. A free structure has no static deflection, so it is solved at a small real s instead of 0.
ComplexVector static_correction(HarmonicSolver direct, HarmonicSolver reduced, const Modes& modes,
                                const Matrix& shapes, const ComplexVector& load,
                                const ComplexVector& modal_load) {
  const double s = 0.02 * RootShift(modes).sigma;
  std::optional<ComplexVector> whole = direct.solve(s, load);
  const std::optional<ComplexVector> modal = reduced.solve(s, modal_load);
  if (!whole || !modal) {
    throw AnalysisError(
        "the stiffness is too nearly singular for a static correction; use 'method: direct'");
  }
  const ComplexMatrix kept =
      multiply(shapes, as_column(std::span(*modal).first(modal_load.size())));
  whole->resize(load.size());
  for (int i = 0; i < kept.rows(); ++i) (*whole)[i] -= kept(i, 0);
  return std::move(*whole);
}

}  // namespace

bool SteadyStates::is_resonant(int frequency) const {
  return std::isnan(displacement(0, frequency).real());
}

SteadyStates direct_response(const HarmonicSolver& solver, const ComplexVector& load,
                             const Vector& omegas, const RunContext& context) {
  const auto count = static_cast<double>(omegas.size());
  const double useful = std::min(
      {memory_for_factors / solver.bytes(), count, count * solver.work() / work_for_a_thread});
  const int threads = static_cast<int>(std::clamp<double>(useful, 1, context.threads));
  std::vector<HarmonicSolver> solvers(threads, solver);
  SteadyStates response{
      ComplexMatrix(static_cast<int>(load.size()), static_cast<int>(omegas.size()))};
  std::atomic<int> done = 0;
  parallel_for(omegas.size(), threads, [&](std::size_t k, int worker) {
    context.monitor.throw_if_stopped();
    const std::span<Complex> column = response.displacement.column(static_cast<int>(k));
    if (const std::optional<ComplexVector> x = solvers[worker].solve({0, omegas[k]}, load)) {
      std::copy_n(x->begin(), column.size(), column.begin());
    } else {
      std::ranges::fill(column, Complex(not_a_number, not_a_number));
    }
    context.monitor.progress("frequency response", ++done / count);
  });
  return response;
}

double estimate_error(const Model& model, const HarmonicSolver& direct,
                      const SteadyStates& response, const ComplexVector& load, const Vector& omegas,
                      const RunContext& context) {
  Vector weights = diagonal_sizes(linear_stiffness(model));
  const double highest = std::ranges::max(omegas);
  add_scaled(highest * highest, diagonal_sizes(model.mass), weights);
  const std::vector<int> probes = frequencies_to_probe(response, omegas, weights);
  Vector probed(probes.size());
  for (std::size_t p = 0; p < probes.size(); ++p) probed[p] = omegas[probes[p]];
  const SteadyStates exact = direct_response(direct, load, probed, context);

  double worst = 0;
  for (int p = 0; p < std::ssize(probes); ++p) {
    if (exact.is_resonant(p) != response.is_resonant(probes[p])) worst = std::max(worst, 1.0);
    if (exact.is_resonant(p) || response.is_resonant(probes[p])) continue;
    ComplexVector difference(load.size());
    for (int i = 0; i < std::ssize(load); ++i) {
      difference[i] = response.displacement(i, probes[p]) - exact.displacement(i, p);
    }
    const double miss = weighted_size(difference, weights);
    if (miss > 0)
      worst = std::max(worst, miss / weighted_size(exact.displacement.column(p), weights));
  }
  return worst;
}

// The response of the modes left out is a power series in Ω²: the static correction r₀, and then
// rₖ₊₁ = K⁻¹M rₖ. A basis that spans its first terms is accurate almost up to the first such mode.
Modes with_ritz_vectors(const Model& model, const Modes& modes, int count,
                        const ComplexVector& load) {
  const int n = model.equations;
  const int most = std::min(count + 2 * ritz_terms, mode_count(model));
  Modes all{Vector(modes.omega.begin(), modes.omega.begin() + count), Matrix(n, most)};
  std::ranges::copy(leading_columns(modes.shapes, count).values(), all.shapes.values().begin());
  if (most == count) return all;

  const double sigma = RootShift(modes).sigma;
  SymmetricFactor factor(combine(1, linear_stiffness(model), sigma * sigma, model.mass));
  int size = count;
  for (const bool is_real : {true, false}) {
    Vector force(n);
    for (int i = 0; i < n; ++i) force[i] = is_real ? load[i].real() : load[i].imag();
    factor.solve(force);
    for (int term = 0; term < ritz_terms && size < most; ++term) {
      const std::span<double> x = all.shapes.column(size);
      std::ranges::copy(force, x.begin());
      if (!orthonormalise(model.mass, size, all.shapes)) break;
      ++size;
      force = multiply(model.mass, x);
      factor.solve(force);
    }
  }

  const Matrix added = block(all.shapes, 0, count, n, size - count);
  const Eigenpairs ritz = symmetric_eigenpairs(project(linear_stiffness(model), added));
  std::ranges::copy(multiply(added, ritz.vectors).values(), all.shapes.column(count).begin());
  for (const double value : ritz.values) all.omega.push_back(std::sqrt(value));
  all.shapes = leading_columns(all.shapes, size);
  return all;
}

// x = Φq + r. The modal coordinates q solve a small linear system of the same form as the large
// one, which keeps all of ΦᵀCΦ and every series branch. The static correction r is what the modes
// leave out of the static deflection.
SteadyStates modal_response(const Problem& problem, const HarmonicSolver& direct,
                            const Modes& modes, int count, const ComplexVector& load,
                            const Vector& omegas, const RunContext& context) {
  const Matrix shapes = leading_columns(modes.shapes, count);
  const ComplexMatrix projected = multiply(transposed(shapes), as_column(load));
  const ComplexVector modal_load(projected.values().begin(), projected.values().end());
  const HarmonicSolver reduced(reduced_system(problem, modes, shapes));

  SteadyStates response{
      multiply(shapes, direct_response(reduced, modal_load, omegas, context).displacement)};
  if (count == shapes.rows()) return response;
  const ComplexVector rest = static_correction(direct, reduced, modes, shapes, load, modal_load);
  for (int k = 0; k < response.displacement.columns(); ++k) {
    for (int i = 0; i < shapes.rows(); ++i) response.displacement(i, k) += rest[i];
  }
  return response;
}

}  // namespace gensui
