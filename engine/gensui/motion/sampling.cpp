#include "gensui/motion/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

namespace gensui {
namespace {

double span_of(std::span<const double> times) { return times.back() - times.front(); }

/// The smallest power of ten that makes every time a whole number; 0 if there is none.
double decimal_scale(std::span<const double> times) {
  for (int decimals = 0; decimals <= 7; ++decimals) {
    const double scale = std::pow(10.0, decimals);
    const auto is_whole = [&](double time) {
      const double ticks = time * scale;
      return std::abs(ticks) < 1e14 &&
             std::abs(ticks - std::round(ticks)) < 1e-7 + 1e-15 * std::abs(ticks);
    };
    if (std::ranges::all_of(times, is_whole)) return scale;
  }
  return 0;
}

std::pair<double, double> step_range(std::span<const double> times) {
  std::pair range{span_of(times), 0.0};
  for (std::size_t i = 1; i < times.size(); ++i) {
    range.first = std::min(range.first, times[i] - times[i - 1]);
    range.second = std::max(range.second, times[i] - times[i - 1]);
  }
  return range;
}

double rounded(double value, int digits) {
  const double scale = std::pow(10.0, digits - 1 - std::floor(std::log10(value)));
  return std::round(value * scale) / scale;
}

double most_steps(std::span<const double> times) {
  return std::max(20.0 * static_cast<double>(times.size()), 20'000.0);
}

}  // namespace

std::optional<double> even_step(std::span<const double> times) {
  const auto steps = static_cast<double>(times.size() - 1);
  const double dt = span_of(times) / steps;
  double deviation = 0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    deviation = std::max(deviation, std::abs(times[i] - times[0] - static_cast<double>(i) * dt));
  }
  if (deviation > 0.01 * dt) {
    // Steps of 1/256 s written to three decimals are 0.004 or 0.003, and stay near their line.
    const double scale = decimal_scale(times);
    const auto [least, most] = step_range(times);
    const bool is_rounding = times.size() >= 20 && scale * dt >= 3 && deviation * scale <= 1 &&
                             (most - least) * scale < 1.5;
    if (!is_rounding) return std::nullopt;
  }
  // The step that the writer meant is a short decimal, or that of a whole sampling rate.
  const double slack = std::max(2 * deviation / steps, 1e-10 * dt);
  for (const double meant : {rounded(dt, 2), 1 / std::round(1 / dt), rounded(dt, 6)}) {
    if (std::abs(meant - dt) <= slack) return meant;
  }
  return dt;
}

std::optional<double> common_step(std::span<const double> times) {
  const double scale = decimal_scale(times);
  std::int64_t ticks = 0;
  for (const double time : times) {
    ticks = std::gcd<std::int64_t>(ticks, std::llround((time - times.front()) * scale));
  }
  if (ticks == 0) return std::nullopt;
  const double dt = static_cast<double>(ticks) / scale;
  return span_of(times) / dt <= most_steps(times) ? std::optional(dt) : std::nullopt;
}

double resolving_step(std::span<const double> times) {
  const double span = span_of(times);
  return span / std::min(std::ceil(2 * span / step_range(times).first), most_steps(times));
}

Signal resample(std::span<const double> times, std::span<const double> values, double dt) {
  Signal signal{dt, std::vector<double>(static_cast<std::size_t>(span_of(times) / dt + 1e-6) + 1)};
  std::size_t right = 1;
  for (std::size_t i = 0; i < signal.values.size(); ++i) {
    const double time = times.front() + static_cast<double>(i) * dt;
    while (right + 1 < times.size() && times[right] < time) ++right;
    const double fraction = (time - times[right - 1]) / (times[right] - times[right - 1]);
    signal.values[i] = std::lerp(values[right - 1], values[right], std::min(fraction, 1.0));
  }
  return signal;
}

}  // namespace gensui
