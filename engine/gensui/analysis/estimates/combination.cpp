#include "gensui/analysis/estimates/combination.hpp"

#include <algorithm>
#include <cmath>

#include "gensui/analysis/estimates/state_modes.hpp"
#include "gensui/linalg/dense.hpp"

namespace gensui {
namespace {

constexpr double least_ratio = 1e-9;  // stands for none, so that correlations have their limits
/// A real root −ω peaks like ω·Sd of an oscillator with this ratio: the two have one variance under
/// white noise, and one peak when they are stiff.
constexpr double ratio_of_real_root = 0.5;

/// Adds the instant at which the mode has the displacement `amplitude` and no velocity, and the one
/// a quarter cycle before. A Maxwell device's stretch is iωτ/(1 + iωτ) of its deformation.
void add_mode(const Model& model, std::span<const double> shape, double omega, double amplitude,
              Kinematics& at_peak, Kinematics& at_zero) {
  add_scaled(amplitude, shape, std::span(at_peak.displacement).first(shape.size()));
  add_scaled(-omega * omega * amplitude, shape,
             std::span(at_peak.acceleration).first(shape.size()));
  add_scaled(omega * amplitude, shape, std::span(at_zero.velocity).first(shape.size()));
  int stretch = model.equations;
  for (const Spring& spring : model.springs) {
    if (!has_stretch(spring)) continue;
    const double lag =
        omega * spring.law.linear.series_damping / spring.law.linear.series_stiffness;
    const double rate = omega * amplitude * dot(spring.deformation, shape) * lag / (1 + lag * lag);
    at_peak.velocity[stretch] -= rate;
    at_zero.velocity[stretch++] += rate * lag;
  }
}

/// Sd over the oscillator's deviation under white noise of intensity 1/π.
double peak_factor(Complex root, const Demand& demand) {
  const double omega = std::abs(root);
  const double ratio = root.imag() == 0 ? ratio_of_real_root : -root.real() / omega;
  return demand.displacement(omega, ratio) * std::sqrt(2 * ratio * std::pow(omega, 3));
}

/// Scales each root's weights by its peak factor.
void scale_to_peaks(StateModes& modes, const Demand& demand, const Monitor& monitor) {
  Complex last = 0;
  double factor = 0;
  for (int k = 0; k < std::ssize(modes.roots); ++k) {
    monitor.throw_if_stopped();
    Complex& root = modes.roots[k];
    if (root.real() > 1e-7 * std::abs(root) || root == 0.0) {
      throw AnalysisError(
          "a complex mode does not decay, so it has no peak. Make damping positive");
    }
    root.real(std::min(root.real(), -least_ratio * std::abs(root)));
    if (root != std::conj(last)) factor = peak_factor(root, demand);
    last = root;
    for (Complex& weight : modes.weights.column(k)) weight *= factor;
  }
}

}  // namespace

double correlation(const Oscillator& first, const Oscillator& second) {
  const double g = std::max(first.ratio, least_ratio);
  const double h = std::max(second.ratio, least_ratio);
  const double r = second.omega / first.omega;
  return 8 * std::sqrt(g * h * r) * (g + r * h) * r /
         (std::pow(1 - r * r, 2) + 4 * g * h * r * (1 + r * r) + 4 * (g * g + h * h) * r * r);
}

void combine_real_modes(const Model& model, const Modes& modes,
                        const std::vector<Oscillator>& oscillators, bool is_correlated,
                        SquareSums& sums) {
  const auto count = static_cast<int>(oscillators.size());
  Matrix correlations = identity_matrix(count);
  for (int j = 0; j < count && is_correlated; ++j) {
    for (int i = 0; i < j; ++i) {
      correlations(j, i) = correlations(i, j) = correlation(oscillators[i], oscillators[j]);
    }
  }
  for (const Vector& part : uncorrelated_parts(std::move(correlations))) {
    Kinematics at_peak = at_rest(model);
    Kinematics at_zero = at_peak;
    for (int mode = 0; mode < count; ++mode) {
      const Oscillator& oscillator = oscillators[mode];
      if (part[mode] == 0) continue;
      add_mode(model, modes.shapes.column(mode), oscillator.omega,
               part[mode] * oscillator.participation * oscillator.peak, at_peak, at_zero);
    }
    sums.add(at_peak, 0);
    sums.add(at_zero, 0);
  }
}

// P = Σᵢⱼ wᵢ w̄ⱼᵀ · −2/(λᵢ + λ̄ⱼ)
void combine_complex_modes(const ModalModel& modal, const Demand& demand, const Monitor& monitor,
                           SquareSums& sums) {
  StateModes modes = state_modes(modal);
  scale_to_peaks(modes, demand, monitor);
  const int size = modal.states();
  ComplexMatrix integrals(size, size);
  ComplexMatrix adjoint(size, size);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      integrals(i, j) = -2.0 / (modes.roots[i] + std::conj(modes.roots[j]));
      adjoint(i, j) = std::conj(modes.weights(j, i));
    }
  }
  const ComplexMatrix product = multiply(multiply(modes.weights, integrals), adjoint);
  Matrix covariance(size, size);
  std::ranges::transform(product.values(), covariance.values().begin(),
                         [](Complex value) { return value.real(); });
  sums.add_states(modal, std::move(covariance), monitor);
}

}  // namespace gensui
