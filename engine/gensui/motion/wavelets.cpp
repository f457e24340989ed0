#include "gensui/motion/wavelets.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>
#include <numeric>

namespace gensui {
namespace {

using Complex = std::complex<double>;
using std::numbers::pi;

/// Samples of a signal that is zero elsewhere.
struct Window {
  std::size_t first = 0;
  std::vector<double> values;

  [[nodiscard]] std::size_t end() const { return first + values.size(); }

  [[nodiscard]] double dot(const Window& other) const {
    const std::size_t from = std::max(first, other.first);
    const std::size_t to = std::min(end(), other.end());
    if (from >= to) return 0;
    const double* const own = &values[from - first];
    return std::transform_reduce(own, own + (to - from), &other.values[from - other.first], 0.0);
  }

  void add(double factor, const Window& other) {
    double* const own = &values[other.first - first];
    for (std::size_t k = 0; k < other.values.size(); ++k) own[k] += factor * other.values[k];
  }
};

/// An oscillator that takes the samples as impulses: its absolute acceleration at the time t is
/// Re(gain · Σ aₖ·exp(λ(t − k))), with time in steps. That is near enough to place and size a
/// wavelet; the exact spectrum then judges the outcome.
class Resonator {
 public:
  Resonator(double period, double ratio, double dt) {
    const double w = 2 * pi / period * dt;
    root_ = w * Complex(-ratio, std::sqrt(1 - ratio * ratio));
    gain_ = root_ * root_ / Complex(0, root_.imag());
    const auto parts = static_cast<int>(std::ceil(w / 0.2));
    for (int part = 0; part < parts; ++part) {
      gains_within_step_.push_back(gain_ * std::exp(root_ * (part / static_cast<double>(parts))));
    }
  }

  struct Peak {
    double value = 0;
    std::size_t sample = 0;  ///< the last before it
    Complex gain;            ///< with the fraction of a step after that sample
  };

  [[nodiscard]] Peak peak(const std::vector<double>& samples) const {
    const Complex turn = std::exp(root_);
    Peak peak;
    Complex sum = 0;
    for (std::size_t k = 0; k < samples.size(); ++k) {
      sum = times(sum, turn) + samples[k];
      for (const Complex& gain : gains_within_step_) {
        const double value = times(gain, sum).real();
        if (std::abs(value) > std::abs(peak.value)) peak = {value, k, gain};
      }
    }
    return peak;
  }

  /// The response at the peak to each sample.
  [[nodiscard]] Window influence(const Peak& peak) const {
    const std::size_t count = std::min(peak.sample, reach()) + 1;
    Window window{peak.sample + 1 - count, std::vector<double>(count)};
    const Complex turn = std::exp(root_);
    Complex phasor = peak.gain;
    for (std::size_t k = count; k-- > 0; phasor = times(phasor, turn))
      window.values[k] = phasor.real();
    return window;
  }

  /// The least signal that changes the peak is its influence. The wavelet also rings on briefly
  /// after the peak, which cancels its mean.
  [[nodiscard]] Window wavelet(const Peak& peak, std::span<const double> weight) const {
    Window window = influence(peak);
    const Complex turn = std::exp(Complex(4 * root_.real(), -root_.imag()));
    Complex phasor = peak.gain;
    for (std::size_t k = 0; k < reach() / 4 && window.end() < weight.size(); ++k) {
      phasor = times(phasor, turn);
      window.values.push_back(phasor.real());
    }
    for (std::size_t k = 0; k < window.values.size(); ++k)
      window.values[k] *= weight[window.first + k];
    return window;
  }

 private:
  /// The steps in which a free vibration dies away.
  [[nodiscard]] std::size_t reach() const { return static_cast<std::size_t>(6 / -root_.real()); }

  /// Without the checks for infinities that make the operator slow.
  static Complex times(Complex a, Complex b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  }

  Complex root_;
  Complex gain_;
  std::vector<Complex> gains_within_step_;
};

/// The change that one oscillator's peak needs, and the wavelet that serves it.
struct Demand {
  Window influence;
  Window wavelet;
  double change = 0;
  double tolerance = 0;
  double effect = influence.dot(wavelet);
  double amount = 0;
};

/// The sum of wavelets that meets all demands together, by Gauss-Seidel sweeps. The tolerance and
/// the penalty on each amount keep neighbours with like wavelets from fighting each other.
Window reconcile(std::vector<Demand> demands, std::size_t samples) {
  constexpr int sweeps = 10;
  constexpr double penalty = 0.1;
  Window total{0, std::vector<double>(samples)};
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (Demand& demand : demands) {
      if (demand.effect == 0) continue;
      double lacking = demand.change - demand.influence.dot(total) + demand.effect * demand.amount;
      lacking -= std::clamp(lacking, -demand.tolerance, demand.tolerance);
      const double amount = lacking / (demand.effect * (1 + penalty));
      if (amount != demand.amount) total.add(amount - demand.amount, demand.wavelet);
      demand.amount = amount;
    }
  }
  return total;
}

}  // namespace

void adjust_peaks(Signal& signal, std::span<const double> weight, std::span<const double> periods,
                  double ratio, std::span<const double> factors) {
  constexpr double tolerance = 0.01;
  std::vector<Demand> demands;
  demands.reserve(periods.size());
  for (std::size_t i = 0; i < periods.size(); ++i) {
    const Resonator resonator(periods[i], ratio, signal.dt);
    const Resonator::Peak peak = resonator.peak(signal.values);
    demands.push_back({resonator.influence(peak), resonator.wavelet(peak, weight),
                       peak.value * (factors[i] - 1), tolerance * std::abs(peak.value)});
  }
  const Window total = reconcile(std::move(demands), signal.values.size());
  std::ranges::transform(signal.values, total.values, signal.values.begin(), std::plus());
}

}  // namespace gensui
