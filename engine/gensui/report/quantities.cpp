#include "gensui/report/quantities.hpp"
#include "gensui/results/rotations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <set>

namespace gensui::report {
namespace {

bool reads_in_per_cent(std::string_view array) {
  for (const char* ending : {"drift_ratio", "damping_ratio", "mass_ratio", "target_ratio",
                             "curve_ratio", "_share", "force_ratio", "_fraction"}) {
    if (array.ends_with(ending)) return true;
  }
  return array == "ratio" || array.starts_with("ratio_");
}

/// "m/s2" as "m/s²".
std::string with_superscripts(std::string_view units) {
  std::string text;
  for (std::size_t i = 0; i < units.size(); ++i) {
    const bool is_power = i > 0 && std::isalpha(static_cast<unsigned char>(units[i - 1])) != 0;
    if (is_power && (units[i] == '2' || units[i] == '3')) {
      text += units[i] == '2' ? "²" : "³";
    } else {
      text += units[i];
    }
  }
  return text;
}

std::set<std::string> hinged_members(const View& view) {
  std::set<std::string> members;
  for (const std::string& spring : view.labels("spring")) {
    if (const auto at = spring.find(".hinge_"); at != std::string::npos)
      members.insert(spring.substr(0, at));
  }
  return members;
}

}  // namespace

std::string rounded(double value) {
  if (std::isnan(value)) return "-";
  const double size = std::abs(value);
  if (size >= 1e3 && size < 1e8) return fmt::format("{:.0f}", value);
  return fmt::format("{:.{}g}", value, size < 1e-4 ? 2 : 4);
}

std::string in_words(std::string_view name) {
  std::string words(name);
  std::ranges::replace(words, '_', ' ');
  return words.starts_with("rms ") ? "RMS" + words.substr(3) : words;
}

std::string capitalised(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] += 'A' - 'a';
  return text;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

Texts units_at(const View& view, std::string_view array, std::string_view axis,
               const Texts& labels) {
  const std::string units = view.units(array);
  Texts all_units(labels.size(), units);
  if (units.empty() || units == "1") return all_units;
  const View root = view.root();
  const std::string length = root.text_attribute("length_unit");
  const std::string turned = turned_units(units, root.text_attribute("force_unit"), length);
  const Rotations rotations(root.child("model").value_or(view).group());
  // This one array gives a member the value of its hinges.
  const auto hinged =
      array.starts_with("peak_damping_force") ? hinged_members(view) : std::set<std::string>();
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (is_rotational(labels[i])) {
      all_units[i] = turned != units ? turned : fmt::format("{} per {}", units, length);
    } else if (rotations.is_spring(axis, labels[i]) || hinged.contains(labels[i])) {
      all_units[i] = turned;
    }
  }
  return all_units;
}

std::string units_over(const View& view, std::string_view array, std::string_view axis,
                       const Texts& labels) {
  std::string units = view.units(array);
  const Texts each = units_at(view, array, axis, labels);
  const auto other =
      std::ranges::find_if(each, [&](const std::string& own) { return own != units; });
  if (other == each.end()) return units;
  return std::ranges::count(each, units) == 0 ? *other
                                              : fmt::format("{}; {} at rotations", units, *other);
}

Quantity Quantity::at(const View& view, std::string_view array, std::string_view place) {
  return of(array, units_over(view, array, view.axes(array).back(), {std::string(place)}));
}

Quantity Quantity::of(std::string_view array, std::string_view units) {
  if (units != "1") return {in_words(array), with_superscripts(units)};
  return reads_in_per_cent(array) ? Quantity{in_words(array), "%", 100} : Quantity{in_words(array)};
}

Quantity Quantity::of(const View& view, std::string_view array) {
  return of(array, view.units(array));
}

std::string Quantity::axis_label() const {
  return capitalised(unit.empty() ? name : fmt::format("{} ({})", name, unit));
}

std::string Quantity::text(double value) const {
  return unit.empty() ? rounded(value * factor) : rounded(value * factor) + ' ' + unit;
}

std::string scalar_text(const View& view, std::string_view array) {
  const double value = view.value(array);
  return std::isnan(value) ? "" : Quantity::of(view, array).text(value);
}

Numbers translational_magnitudes(const View& view, std::string_view array) {
  Numbers values = view.values(array);
  if (values.empty() || view.axes(array).size() != 1) return {};
  const Texts labels = view.labels(view.axes(array)[0]);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = is_rotational(labels.at(i)) ? NAN : std::abs(values[i]);
  }
  return values;
}

std::optional<Peak> peak_of(const View& view, std::string_view array) {
  const Numbers values = translational_magnitudes(view, array);
  const auto index = index_of_peak(values);
  if (!index) return std::nullopt;
  const std::string axis = view.axes(array)[0];
  const std::string label = view.label(axis, *index);
  return Peak{Quantity::at(view, array, label), values[*index], *index,
              axis == "storey" ? "storey " + label : label};
}

Texts main_results(const std::vector<View>& groups) {
  const auto has = [&](const std::string& array) {
    return std::ranges::any_of(groups, [&](const View& group) { return group.has(array); });
  };
  // Of each row, the first that there is.
  const std::vector<Texts> wanted{
      {"peak_drift_ratio", "rms_drift_ratio"},
      {"peak_floor_acceleration", "peak_absolute_acceleration", "rms_absolute_acceleration"},
      {"peak_shear", "rms_shear"},
      {"peak_displacement", "rms_displacement"},
      {"ductility", "spring_ductility"},
      {"peak_device_force"},
      {"peak_device_stroke"}};
  Texts found;
  for (const Texts& alternatives : wanted) {
    const auto first = std::ranges::find_if(alternatives, has);
    if (first != alternatives.end()) found.push_back(*first);
  }
  return found;
}

}  // namespace gensui::report
