// Two stages. Fourier amplitudes are multiplied by target / response, which comes within about
// 20 %. Then each oscillator's peak is set right by adding a wavelet at the time of that peak.

#include "gensui/motion/synthesis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <complex>
#include <functional>
#include <limits>
#include <numbers>
#include <numeric>
#include <random>

#include "gensui/motion/fourier.hpp"
#include "gensui/motion/processing.hpp"
#include "gensui/motion/spectrum.hpp"

namespace gensui {
namespace {

using Complex = std::complex<double>;
using std::numbers::pi;

constexpr int amplitude_passes = 8;
constexpr int most_wavelet_passes = 60;
constexpr double close_enough = 0.025;

/// The periods lie well within one resonance band of each other, so the spectrum cannot stray
/// between.
std::size_t control_count(const Target& target) {
  const double spacing = std::clamp(0.4 * target.ratio, 0.008, 0.03);
  return static_cast<std::size_t>(std::ceil(std::log(target.longest / target.shortest) / spacing)) +
         1;
}

/// The periods at which the fit is enforced.
struct Controls {
  double ratio;
  std::vector<double> periods;
  std::vector<double> target;

  Controls(const Target& wanted, std::size_t count)
      : ratio(wanted.ratio),
        periods(log_spaced(wanted.shortest, wanted.longest, count)),
        target(count) {
    std::ranges::transform(periods, target.begin(), wanted.sa);
  }

  /// target / response at each period.
  [[nodiscard]] std::vector<double> shortfall(const Signal& signal) const {
    std::vector<double> factors =
        response_spectrum(signal, periods, std::array{ratio}).absolute_acceleration;
    std::ranges::transform(target, factors, factors.begin(), std::divides());
    return factors;
  }

  /// Interpolates values given at the periods, and holds the end values beyond them.
  [[nodiscard]] double at(const std::vector<double>& values, double period) const {
    const auto last = static_cast<double>(periods.size() - 1);
    const double place = std::clamp(
        last * std::log(period / periods.front()) / std::log(periods.back() / periods.front()), 0.0,
        last);
    const auto left = std::min(static_cast<std::size_t>(place), periods.size() - 2);
    return std::lerp(values[left], values[left + 1], place - static_cast<double>(left));
  }
};

/// A signal in the making: weight · the inverse transform of `coefficients`.
struct Draft {
  std::vector<Complex> coefficients;
  Signal weight;

  [[nodiscard]] double period_of(std::size_t line) const {
    return 2 * static_cast<double>(coefficients.size() - 1) * weight.dt / static_cast<double>(line);
  }

  [[nodiscard]] Signal signal() const {
    Signal result{weight.dt, inverse_fourier_transform(coefficients)};
    result.values.resize(weight.values.size());
    std::ranges::transform(result.values, weight.values, result.values.begin(), std::multiplies());
    bring_to_rest(result, weight.values);
    return result;
  }
};

/// Leaves room for long periods to ring without wrapping round.
std::size_t transform_length(const Signal& signal) {
  return std::bit_ceil(2 * signal.values.size());
}

/// Nothing controls the content outside the fitted periods, so it fades out there.
void fade_outside(Draft& draft, const Target& target) {
  draft.coefficients.front() = draft.coefficients.back() = 0;
  for (std::size_t line = 1; line < draft.coefficients.size(); ++line) {
    const double period = draft.period_of(line);
    const double beyond = std::max(period / target.longest, target.shortest / period) / 1.25;
    draft.coefficients[line] /= std::sqrt(1 + std::pow(beyond, 8));
  }
}

void fit_amplitudes(Draft& draft, const Controls& controls) {
  for (int pass = 0; pass < amplitude_passes; ++pass) {
    const std::vector<double> factors = controls.shortfall(draft.signal());
    for (std::size_t line = 1; line < draft.coefficients.size(); ++line) {
      draft.coefficients[line] *= controls.at(factors, draft.period_of(line));
    }
  }
}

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

  /// Changes the response at the peak by `change`. The least signal that does so is the impulse
  /// response reversed in time. It rings on briefly after the peak, which cancels its mean.
  void adjust(std::vector<double>& samples, const std::vector<double>& weight, const Peak& peak,
              double change) const {
    const auto reach = static_cast<std::size_t>(6 / -root_.real());
    const std::size_t first = peak.sample - std::min(peak.sample, reach);
    const std::size_t end = std::min(samples.size(), peak.sample + reach / 4 + 1);
    std::vector<double> wavelet(end - first);
    double effect = 0;
    const Complex backwards = std::exp(root_);
    Complex phasor = peak.gain;
    for (std::size_t k = peak.sample + 1; k-- > first; phasor = times(phasor, backwards)) {
      wavelet[k - first] = weight[k] * phasor.real();
      effect += wavelet[k - first] * phasor.real();
    }
    const Complex forwards = std::exp(Complex(4 * root_.real(), -root_.imag()));
    phasor = peak.gain;
    for (std::size_t k = peak.sample + 1; k < end; ++k) {
      phasor = times(phasor, forwards);
      wavelet[k - first] = weight[k] * phasor.real();
    }
    if (effect == 0) return;
    for (std::size_t k = first; k < end; ++k) samples[k] += change / effect * wavelet[k - first];
  }

 private:
  /// Without the checks for infinities that make the operator slow.
  static Complex times(Complex a, Complex b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  }

  Complex root_;
  Complex gain_;
  std::vector<Complex> gains_within_step_;
};

Signal fit_peaks(Signal signal, const Signal& weight, const Controls& controls) {
  std::vector<Resonator> resonators;
  resonators.reserve(controls.periods.size());
  for (const double period : controls.periods)
    resonators.emplace_back(period, controls.ratio, signal.dt);
  Signal best = signal;
  double least_error = std::numeric_limits<double>::infinity();
  for (int pass = 0; pass < most_wavelet_passes; ++pass) {
    const std::vector<double> factors = controls.shortfall(signal);
    const auto [least, most] = std::ranges::minmax(factors);
    const double error = std::max(1 / least - 1, 1 - 1 / most);
    if (error < least_error) {
      least_error = error;
      best = signal;
    }
    if (error < close_enough) break;
    const std::vector<double> before = signal.values;
    for (std::size_t i = resonators.size(); i-- > 0;) {
      if (std::abs(factors[i] - 1) < close_enough / 2) continue;
      const double wanted = std::abs(resonators[i].peak(before).value) * factors[i];
      const Resonator::Peak peak = resonators[i].peak(signal.values);
      resonators[i].adjust(signal.values, weight.values, peak,
                           std::copysign(wanted, peak.value) - peak.value);
    }
    bring_to_rest(signal, weight.values);
  }
  return best;
}

Signal fit(Draft draft, const Target& target) {
  const Controls controls(target, control_count(target));
  fade_outside(draft, target);
  fit_amplitudes(draft, controls);
  return fit_peaks(draft.signal(), draft.weight, controls);
}

}  // namespace

Signal synthesise(const Target& target, const Signal& envelope, std::uint64_t seed) {
  Draft draft{std::vector<Complex>(transform_length(envelope) / 2 + 1), envelope};
  // The standard fixes this generator's output, but not that of its distributions.
  std::mt19937_64 generator(seed);
  for (std::size_t line = 1; line < draft.coefficients.size(); ++line) {
    const double period = std::clamp(draft.period_of(line), target.shortest, target.longest);
    const double phase = 2 * pi * std::ldexp(static_cast<double>(generator() >> 11), -53);
    // Under broad-band noise Sa² is proportional to frequency times power density.
    draft.coefficients[line] = std::polar(target.sa(period) * std::sqrt(period), phase);
  }
  return fit(std::move(draft), target);
}

Signal synthesise(const Target& target, const Signal& record) {
  std::vector<double> padded = record.values;
  padded.resize(transform_length(record));
  // The ends are tapered so that the motion starts and ends at zero.
  const std::size_t count = record.values.size();
  Signal weight{record.dt, std::vector<double>(count, 1.0)};
  const std::size_t taper = std::max<std::size_t>(count / 100, 1);
  for (std::size_t i = 0; i < taper; ++i) {
    weight.values[i] = weight.values[count - 1 - i] =
        static_cast<double>(i) / static_cast<double>(taper);
  }
  return fit({fourier_transform(padded), std::move(weight)}, target);
}

Fit planned_fit(const Target& target) {
  Controls controls(target, 2 * control_count(target) - 1);
  return {target.ratio, std::move(controls.periods), std::move(controls.target)};
}

void assess_fit(Record& record) {
  Fit& fit = *record.fit;
  fit.achieved = response_spectrum(record.acceleration, fit.periods, std::array{fit.ratio})
                     .absolute_acceleration;
  std::vector<double> ratios(fit.periods.size());
  std::ranges::transform(fit.achieved, fit.target, ratios.begin(), std::divides());
  const auto count = static_cast<double>(ratios.size());
  fit.least = std::ranges::min(ratios);
  fit.most = std::ranges::max(ratios);
  fit.mean = std::accumulate(ratios.begin(), ratios.end(), 0.0) / count;
  double variance = 0;
  for (const double ratio : ratios) variance += (ratio - fit.mean) * (ratio - fit.mean) / count;
  fit.variation = std::sqrt(variance) / fit.mean;
  if (fit.least >= 0.9 && fit.most <= 1.1 && std::abs(fit.mean - 1) <= 0.02) return;
  record.warnings.push_back(fmt::format(
      "the fit is poor: from {:.3g} to {:.3g} s the spectrum is {:.2f} to {:.2f} times its target, "
      "and {:.3f} on average; try another seed, a longer motion or a narrower `fit`",
      fit.periods.front(), fit.periods.back(), fit.least, fit.most, fit.mean));
}

}  // namespace gensui
