#include "gensui/study/cases/chosen_result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/base/text.hpp"

namespace gensui {
namespace {

std::vector<std::string> coordinates_of(const Axis& axis) {
  std::vector<std::string> names = axis.labels;
  for (const double value : axis.values) names.push_back(fmt::format("{:.6g}", value));
  return names;
}

std::size_t position_on(const Axis& axis, const Settings& coordinate) {
  const std::string text = coordinate.text();
  const std::optional<double> number = parse_number(text);
  for (std::size_t i = 0; i < axis.size(); ++i) {
    // Numbers match to the six digits that messages show.
    if (axis.labels.empty()
            ? number && std::abs(axis.values[i] - *number) <= 5e-6 * std::abs(*number)
            : axis.labels[i] == text) {
      return i;
    }
  }
  coordinate.reject(fmt::format("the axis '{}' has no '{}'", axis.name, text),
                    suggest(text, coordinates_of(axis)));
}

bool is_named(const Axis& axis, const Settings& choice) {
  return choice.has("at") && choice["at"].has(axis.name);
}

/// The array that widens `name` to all lines and directions, if it has the axes that `at` names.
const Array* find_result(const Group& analysis, const std::string& name, const Settings& choice) {
  const Array* narrow = analysis.find(name);
  const Array* wide = find_widest(analysis, name);
  const auto is_lost = [&](const std::string& axis) {
    return std::ranges::count(wide->axes, axis) == 0 && is_named(*analysis.find_axis(axis), choice);
  };
  return narrow != nullptr && std::ranges::any_of(narrow->axes, is_lost) ? narrow : wide;
}

/// ", over x, y" for a result that covers several lines or directions.
std::string describe_scope(const Group& analysis, const Array& array, const Settings& choice) {
  if (array.meaning.widens.empty()) return "";
  const Axis& lines = *analysis.find_axis(array.axes.back());
  return lines.labels.empty() || is_named(lines, choice) ? ""
                                                         : ", over " + join(lines.labels, ", ");
}

/// By position on the axis: true for those that `at` names, or for all if it names none.
std::vector<bool> chosen_positions(const Axis& axis, const Settings& choice) {
  std::vector<bool> chosen(axis.size(), !is_named(axis, choice));
  if (!is_named(axis, choice)) return chosen;
  const Settings named = choice["at"][axis.name];
  for (const Settings& item : named.is_list() ? named.items() : std::vector{named}) {
    chosen[position_on(axis, item)] = true;
  }
  return chosen;
}

[[noreturn]] void refuse_result(const Settings& result, const Group& analysis) {
  std::vector<std::string> names;
  for (const Array& array : analysis.arrays) {
    if (!array.labels.empty() || array.name.ends_with("_imag")) continue;
    names.push_back(array.name.ends_with("_real") ? array.name.substr(0, array.name.rfind('_'))
                                                  : array.name);
  }
  result.reject(fmt::format("'{}' has no result '{}'", analysis.name, result.text()),
                suggest(result.text(), names));
}

Ranking rank_chosen(const Group& analysis, const Array& array, const Settings& choice,
                    std::string_view units) {
  for (const Settings& entry : choice.has("at") ? choice["at"].items() : std::vector<Settings>{}) {
    if (std::ranges::find(array.axes, entry.key()) != array.axes.end()) continue;
    entry.reject_key(fmt::format("'{}' has no axis '{}'", array.name, entry.key()),
                     array.axes.empty() ? "remove 'at'" : suggest(entry.key(), array.axes));
  }
  std::vector<bool> chosen{true};
  std::vector<const Axis*> axes;
  const char* named_axis = nullptr;  // one with directions, on which `at` chooses
  for (const std::string& name : array.axes) {
    const Axis& axis = *axes.emplace_back(analysis.find_axis(name));
    if (is_named(axis, choice) && !axis.directions.empty()) named_axis = name.c_str();
    const std::vector<bool> positions = chosen_positions(axis, choice);
    std::vector<bool> inner;
    for (const bool outer : chosen) {
      for (const bool own : positions) inner.push_back(outer && own);
    }
    chosen = std::move(inner);
  }
  Ranking ranking(array, axes, chosen);
  if (ranking.leaves_out_rotations && named_axis != nullptr) {
    choice["at"][named_axis].reject(
        fmt::format("some of these are in {} and some in {}, so none of them is the largest",
                    array.units, array.meaning.rotational_units),
        "name entries of one kind");
  }
  if (!ranking.leaves_out_rotations || units != array.meaning.rotational_units) return ranking;
  for (const std::size_t entry : ranking.entries) chosen[entry] = false;
  return {array, axes, chosen};
}

const Array* imaginary_part(const Group& analysis, const Settings& choice) {
  const std::string name = choice["result"].text();
  if (find_result(analysis, name, choice) != nullptr) return nullptr;
  return find_result(analysis, name + "_imag", choice);
}

const Array* real_part(const Group& analysis, const char* suffix, const Settings& choice) {
  const Array* array = find_result(analysis, choice["result"].text() + suffix, choice);
  if (array == nullptr || !array->labels.empty()) refuse_result(choice["result"], analysis);
  return array;
}

}  // namespace

ChosenResult::ChosenResult(const Group& analysis, const Settings& choice, std::string_view units)
    : imaginary(imaginary_part(analysis, choice)),
      array(real_part(analysis, imaginary != nullptr ? "_real" : "", choice)),
      ranking(rank_chosen(analysis, *array, choice, units)),
      scope(describe_scope(analysis, *array, choice)) {}

}  // namespace gensui
