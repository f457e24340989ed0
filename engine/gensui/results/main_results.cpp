#include "gensui/results/main_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "gensui/base/text.hpp"

namespace gensui {
namespace {

void add_envelope(const Array& first, std::span<const Group> analyses, Group& envelope) {
  Array largest = first;
  std::ranges::fill(largest.values, std::numeric_limits<double>::quiet_NaN());
  std::vector<std::string> governing(largest.values.size());
  for (const Group& analysis : analyses) {
    const Array* array = analysis.find(first.name);
    if (array == nullptr || array->values.size() != governing.size()) return;
    for (std::size_t i = 0; i < governing.size(); ++i) {
      const double size = std::abs(array->values[i]);
      if (std::isnan(size) || size <= largest.values[i]) continue;
      largest.values[i] = size;
      governing[i] = analysis.name;
    }
  }
  const Axis* axis = analyses.front().find_axis(first.axes[0]);
  if (envelope.find_axis(axis->name) == nullptr) envelope.axes.push_back(*axis);
  largest.long_name += ", largest of all time histories";
  envelope.arrays.push_back(std::move(largest));
  envelope.arrays.push_back({first.name + "_analysis",
                             first.axes,
                             "1",
                             "the time history with the largest " + first.name,
                             {},
                             governing});
}

}  // namespace

bool is_demand(std::string_view array) {
  const auto begins = [&](std::string_view start) { return array.starts_with(start); };
  const auto ends = [&](std::string_view end) { return array.ends_with(end); };
  return begins("peak_") || begins("rms_") || begins("residual_drift") || ends("ductility") ||
         ends("shear_coefficient") || ends("plastic_deformation_ratio") ||
         array == "damping_force_ratio" || array == "damping_energy_share" ||
         array == "device_energy";
}

bool is_rotational(std::string_view label) {
  if (label.size() < 3) return false;
  const std::string_view end = label.substr(label.size() - 3);
  return end[0] == '.' && (end[1] == 'r' || end[1] == 'm') && end[2] >= 'x' && end[2] <= 'z';
}

std::string describe_place(const Axis& axis, std::size_t position) {
  if (!axis.labels.empty()) return axis.name + " " + axis.labels[position];
  const bool has_unit = !axis.units.empty() && axis.units != "1";
  return fmt::format("{} {:.6g}{}", axis.name, axis.values[position],
                     has_unit ? " " + axis.units : "");
}

Group envelope_of(std::span<const Group> analyses) {
  Group envelope;
  std::vector<std::string> names;
  for (const Group& analysis : analyses) {
    names.push_back(analysis.name);
    if (analysis.status == Status::complete) continue;
    envelope.warnings.push_back(
        fmt::format("the envelope is only a lower bound, because '{}' did not reach its end ({})",
                    analysis.name, to_string(analysis.status)));
  }
  envelope.set("analyses", join(names, "\n"));
  for (const Array& array : analyses.front().arrays) {
    if (is_demand(array.name) && array.axes.size() == 1 && array.labels.empty() &&
        analyses.front().find_axis(array.axes[0]) != nullptr) {
      add_envelope(array, analyses, envelope);
    }
  }
  return envelope;
}

}  // namespace gensui
