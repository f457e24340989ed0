#include "gensui/study/fragility/intensity_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/study/store/journal.hpp"

namespace gensui {
namespace {

constexpr std::size_t most_steps = 1000;
/// A step that fails is tried again this many times lower, and then higher.
constexpr double neighbour_factor = 1.01;
/// The climb ends after this many steps in a row that fail together with their neighbours.
constexpr int most_steps_lost = 3;
/// With this many failures in a bracket, no more runs are spent between them.
constexpr std::size_t most_failures_in_bracket = 16;
/// Below the first step, the intensity is halved until it is less than this share of that step.
constexpr double least_share_of_first_step = 1e-3;

double positive_intensity(const VariedParameter& intensity, const Settings& typed) {
  const double value = intensity.number(typed);
  if (value <= 0)
    typed.reject(fmt::format("'{}' must be positive", typed.key()), "give more than 0");
  return value;
}

}  // namespace

CapacityBracket::CapacityBracket(std::span<const IntensityRun> runs, std::size_t state)
    : upper(HUGE_VAL) {
  for (const IntensityRun& run : runs) {
    if (run.verdicts[state] == IntensityRun::reached) upper = std::min(upper, run.intensity);
  }
  for (const IntensityRun& run : runs) {
    if (!(run.intensity < upper)) continue;
    if (run.verdicts[state] == IntensityRun::below) lower = std::max(lower, run.intensity);
    if (run.verdicts[state] == IntensityRun::unknown) unknown.push_back(run.intensity);
  }
  std::erase_if(unknown, [&](double intensity) { return intensity <= lower; });
  std::ranges::sort(unknown);
}

IntensitySearch::IntensitySearch(const Settings& ida, const VariedParameter& intensity)
    : precision_(ida["precision"].number()) {
  const Settings rise = ida[ida.exactly_one_of({"step", "factor"})];
  const bool is_even = rise.key() == "step";
  const double step = is_even ? positive_intensity(intensity, rise) : rise.number();
  const double first =
      is_even && !ida.has("from") ? step : positive_intensity(intensity, ida["from"]);
  const double last = positive_intensity(intensity, ida["to"]);
  if (last < first) {
    ida["to"].reject("'to' is below the first intensity",
                     "give the greatest intensity to try, and check the units of both");
  }
  for (double next = first; next < last * (1 - 1e-9);) {
    steps_.push_back(next);
    if (steps_.size() == most_steps) {
      rise.reject(fmt::format("it takes more than {} steps to reach 'to'", most_steps),
                  "take larger steps; 'precision' says how closely a capacity is found");
    }
    next = is_even ? first + static_cast<double>(steps_.size()) * step : next * step;
  }
  steps_.push_back(last);
}

std::optional<double> IntensitySearch::next(std::span<const IntensityRun> runs) const {
  if (runs.size() + 1 >= places_of_a_search) return std::nullopt;
  if (std::isinf(CapacityBracket(runs, 0).upper)) {
    if (const std::optional<double> step = climb(runs)) return step;
  }
  for (std::size_t state = 0; state < runs.front().verdicts.size(); ++state) {
    if (const std::optional<double> within = narrow({runs, state})) return within;
  }
  return std::nullopt;
}

std::optional<double> IntensitySearch::climb(std::span<const IntensityRun> runs) const {
  int lost = 0;
  for (const double step : steps_) {
    ++lost;
    for (const double intensity : {step, step / neighbour_factor, step * neighbour_factor}) {
      if (intensity > steps_.back()) continue;
      const auto run = std::ranges::find(runs, intensity, &IntensityRun::intensity);
      if (run == runs.end()) return intensity;
      if (run->verdicts[0] == IntensityRun::unknown) continue;
      lost = 0;
      break;
    }
    if (lost == most_steps_lost) break;
  }
  return std::nullopt;
}

/// Failures cut a bracket into gaps. The two outer gaps are bisected first, since a result there
/// moves an end, and they must be narrow enough to leave room for the failures between them.
std::optional<double> IntensitySearch::narrow(const CapacityBracket& bracket) const {
  if (bracket.is_within(precision_)) return std::nullopt;
  std::vector<double> points = bracket.unknown;
  points.insert(points.begin(), bracket.lower);
  points.push_back(bracket.upper);
  const auto width = [&](std::size_t gap) {
    const double top = points[gap + 1];
    const bool is_lowest = points[gap] == 0 && top < least_share_of_first_step * steps_.front();
    return std::isinf(top) || is_lowest ? 0 : std::log(top / points[gap]);
  };
  const auto middle = [&](std::size_t gap) {
    return points[gap] == 0 ? points[gap + 1] / 2 : std::sqrt(points[gap] * points[gap + 1]);
  };
  const double allowed = std::log1p(precision_);
  const std::size_t last = bracket.unknown.size();
  std::size_t widest = width(0) >= width(last) ? 0 : last;
  if (width(widest) > allowed / 4) return middle(widest);
  if (bracket.unknown.size() >= most_failures_in_bracket) return std::nullopt;
  for (std::size_t gap = 1; gap < last; ++gap) {
    if (width(gap) > width(widest)) widest = gap;
  }
  return width(widest) > allowed ? std::optional(middle(widest)) : std::nullopt;
}

}  // namespace gensui
