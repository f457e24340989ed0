#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "gensui/analysis/frf/response.hpp"
#include "gensui/base/numbers.hpp"
#include "gensui/base/parallel.hpp"
#include "gensui/linalg/ldlt.hpp"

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
  // Truncation tells most at high frequencies, and on the damping of a resonance.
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
  Vector weights = diagonal_sizes(model.stiffness);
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

}  // namespace gensui
