#include "gensui/report/quantities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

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

std::string rotational_units(const View& view, const std::string& units) {
  const std::string length = view.root().text_attribute("length_unit");
  if (units == view.root().text_attribute("force_unit")) return units + ' ' + length;
  if (units == length || units.starts_with(length + '/'))
    return "rad" + units.substr(length.size());
  return fmt::format("{} per {}", units, length);
}

Quantity Quantity::at(const View& view, std::string_view array, std::string_view place) {
  const bool turns = is_rotational(place) || place.find(".hinge") != std::string_view::npos;
  return of(array, turns ? rotational_units(view, view.units(array)) : view.units(array));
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
  return Peak{Quantity::of(view, array), values[*index], *index,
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
