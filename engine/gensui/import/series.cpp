// The time series of a script.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/base/numbers.hpp"
#include "gensui/base/text.hpp"
#include "gensui/import/domain.hpp"

namespace gensui::opensees {
namespace {

using Samples = std::vector<double>;

/// OpenSees reads numbers until it meets anything else, and says nothing. That is accepted only on
/// the last lines, where a record may have a trailer.
Samples read_numbers(Command& in, Script& script) {
  const SourceFile file = script.data_file(in.text(), in);
  Samples numbers;
  int number = 0;
  const std::vector<std::string_view> lines = split_lines(file.text);
  for (const std::string_view line : lines) {
    ++number;
    for (std::size_t at = 0;
         (at = line.find_first_not_of(" \t\x1a", at)) != std::string_view::npos;) {
      // Fixed-width numbers may touch: a sign that follows no exponent starts the next.
      std::size_t end = at + 1;
      while (end < line.size() && line[end] != ' ' && line[end] != '\t' &&
             (line[end] != '-' || line[end - 1] == 'e' || line[end - 1] == 'E'))
        ++end;
      const std::string_view word = line.substr(at, end - at);
      const auto value =
          word.find_first_of("dD") == std::string_view::npos ? parse_number(word) : std::nullopt;
      if (!value && numbers.size() > 100 && number + 3 > std::ssize(lines)) return numbers;
      if (!value) {
        in.refuse(
            fmt::format("line {} of {} has '{}', where OpenSees stops reading it without a word",
                        number, file.path, word.substr(0, 30)),
            "leave only numbers in the file, with blanks between them");
      }
      numbers.push_back(*value);
      at = end;
    }
  }
  return numbers;
}

Series path_through(Samples times, Samples values, double factor, bool holds_last) {
  Series series{.end = times.back(), .factor = factor, .is_path = true};
  const double step = (times.back() - times.front()) / static_cast<double>(times.size() - 1);
  bool is_even = !holds_last || values.back() == 0;
  for (std::size_t i = 0; i < times.size(); ++i)
    is_even =
        is_even && std::abs(times[i] - times[0] - static_cast<double>(i) * step) <= 1e-6 * step;
  if (is_even) {
    series.samples = std::make_shared<const Samples>(values);
    series.dt = step;
    series.start = times[0];
  }
  series.at = [times = std::move(times), values = std::move(values), factor, holds_last,
               step](double t) {
    const double rounding = 1e-9 * step;
    if (t < times.front() - rounding) return 0.0;
    if (t >= times.back())
      return holds_last || t <= times.back() + rounding ? factor * values.back() : 0.0;
    const auto i = std::max<std::ptrdiff_t>(std::ranges::upper_bound(times, t) - times.begin(), 1);
    return factor *
           std::lerp(values[i - 1], values[i], (t - times[i - 1]) / (times[i] - times[i - 1]));
  };
  return series;
}

Series read_path(Command& in, Domain& domain, Script& script) {
  Samples times, values;
  double dt = 0, factor = 1, start = 0;
  bool holds_last = false, starts_at_zero = false;
  while (!in.is_done()) {
    if (in.takes({"-dt"})) {
      dt = in.number();
    } else if (in.takes({"-values"})) {
      values = in.numbers();
    } else if (in.takes({"-time"})) {
      times = in.numbers();
    } else if (in.takes({"-filePath"})) {
      values = read_numbers(in, script);
    } else if (in.takes({"-fileTime"})) {
      times = read_numbers(in, script);
    } else if (in.takes({"-file"})) {
      const Samples pairs = read_numbers(in, script);
      for (std::size_t i = 0; i < pairs.size(); ++i)
        (i % 2 == 0 ? times : values).push_back(pairs[i]);
    } else if (in.takes({"-factor"})) {
      factor = in.number();
    } else if (in.takes({"-startTime"})) {
      start = in.number();
    } else if (in.takes({"-useLast"})) {
      holds_last = true;
    } else if (in.takes({"-prependZero"})) {
      starts_at_zero = true;
    } else {
      in.finish();
    }
  }
  if (dt > 0) {
    if (starts_at_zero) values.insert(values.begin(), 0);
    times.resize(values.size());
    for (std::size_t i = 0; i < times.size(); ++i) times[i] = start + static_cast<double>(i) * dt;
  }
  if (values.size() < 2 || times.size() != values.size() || !std::ranges::is_sorted(times) ||
      times.back() == times.front()) {
    in.refuse("this path needs two values or more, and a -dt or as many rising times",
              "check the command");
  }
  if (holds_last && dt == 0 && values.back() != 0 && in.is_python())
    domain.note("-useLast holds the last value here. OpenSeesPy 3.7.1 ignores it beside -time.");
  Series series = path_through(std::move(times), std::move(values), factor, holds_last);
  if (dt > 0) series.dt = dt;
  series.is_zero_at_end = dt > 0 && !holds_last;
  return series;
}

/// `in` is at the first argument after the type and the tag.
Series read_series(const std::string& type, Command& in, Domain& domain, Script& script) {
  if (type == "Path" || type == "Series") return read_path(in, domain, script);
  const bool is_sine = type == "Trig" || type == "Sine";
  const bool is_periodic = is_sine || type == "Triangle" || type == "Pulse";
  const bool is_endless = type == "Constant" || type == "Linear";
  if (!is_periodic && !is_endless && type != "Rectangular")
    in.refuse(fmt::format("the time series '{}' is not supported", type));
  const double start = is_endless ? 0 : in.number();
  const double end = is_endless ? HUGE_VAL : in.number();
  const double period = is_periodic ? in.number() : 1;
  double factor = 1, phase = 0, width = 0.5;
  while (!in.is_done()) {
    if (in.takes({"-factor"})) {
      factor = in.number();
    } else if (is_sine && in.takes({"-shift", "-phaseShift"})) {
      phase = in.number();
    } else if (type == "Pulse" && in.takes({"-width"})) {
      width = in.number();
    } else if (!in.takes({"-shift", "-phaseShift", "-zeroShift"}) || in.number() != 0) {
      in.refuse(fmt::format("the time series '{}' is not supported with these options", type));
    }
  }
  if (!(period > 0)) in.refuse("this series needs a positive period", "check the command");
  const auto at = [=](double t) {
    if (is_endless) return type == "Linear" ? factor * t : factor;
    if (t < start || t > end) return 0.0;
    const double cycles = (t - start) / period;
    const double part = cycles - std::floor(cycles);
    if (is_sine) return factor * std::sin(two_pi * cycles + phase);
    if (type == "Triangle")
      return factor * (part < 0.25 ? 4 * part : part < 0.75 ? 2 - 4 * part : 4 * part - 4);
    return type == "Pulse" && part >= width ? 0.0 : factor;
  };
  return {at, end, is_endless};
}

}  // namespace

Series series_of(Command& in, Domain& domain, Script& script) {
  if (!in.has_number()) {
    Command inner{"timeSeries", split_list(in.text()), in.where};
    const std::string type = inner.text();
    return read_series(type, inner, domain, script);
  }
  const int tag = in.integer();
  if (!domain.series.contains(tag))
    throw CommandError{fmt::format("there is no time series {}", tag)};
  const Series& series = domain.series[tag];
  if (series.refusal) throw Refusal(*series.refusal);
  return series;
}

void add_series(Command& in, Domain& domain, Script& script) {
  const std::string type = in.text();
  const int tag = in.integer();
  if (domain.series.contains(tag))
    throw CommandError{fmt::format("time series {} exists already", tag)};
  try {
    domain.series[tag] = read_series(type, in, domain, script);
  } catch (const Refusal& refusal) {
    domain.series[tag] = {.refusal = refusal};
  }
}

}  // namespace gensui::opensees
