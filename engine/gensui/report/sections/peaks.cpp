// Peaks over the height, of one analysis and of several side by side.

#include <algorithm>
#include <cmath>

#include "gensui/report/charts.hpp"
#include "gensui/report/sections/sections.hpp"
#include "gensui/report/tables.hpp"

namespace gensui::report {
namespace {

ResultTable storey_table(const View& view, const Section& section, std::string caption) {
  std::vector<Field> fields{{"peak_drift"},
                            {"peak_drift_ratio"},
                            {"peak_shear"},
                            {"shear_coefficient", "shear coeff."},
                            {"peak_floor_acceleration"},
                            {"ductility", "", true}};
  if (section.medium == Medium::page) {
    fields.insert(fields.end(),
                  {{"peak_total_shear"},
                   {"peak_overturning_moment"},
                   {"cumulative_plastic_deformation_ratio", "cumul. plastic ratio", true},
                   {"residual_drift_ratio"}});
  }
  return table_by(view, "storey", fields, Rows::top_down, section.most_rows(), std::move(caption));
}

ResultTable side_by_side(const std::vector<View>& histories) {
  Texts names;
  Texts states;
  Numbers errors;
  for (const View& history : histories) {
    names.push_back(history.path());
    states.emplace_back(to_string(history.group().status));
    errors.push_back(history.value("energy_error"));
  }
  ResultTable table{"Largest over the structure", {text_column("analysis", names)}};
  for (const std::string& array : main_results(histories)) {
    Quantity quantity;
    Numbers values;
    for (const View& history : histories) {
      const auto peak = peak_of(history, array);
      values.push_back(peak ? peak->value : NAN);
      if (peak) quantity = peak->quantity;
    }
    const auto governing = index_of_peak(values);
    if (!governing || values[*governing] == 0) continue;
    quantity.name = column_heading(quantity.name);
    table.columns.push_back(number_column(quantity, values));
    table.columns.back().cells[*governing].tone = Tone::governing;
  }
  table.columns.push_back(mixed_column("energy error", errors));
  if (std::ranges::count(states, "complete") < std::ssize(states)) {
    table.columns.push_back(text_column("status", states));
  }
  return table;
}

void draw_profiles(const std::vector<View>& histories, Section& section) {
  const auto envelope = histories[0].root().child("envelope");
  const bool is_crowd = histories.size() > most_curves;
  for (const char* array : {"peak_drift_ratio", "peak_shear", "peak_floor_acceleration",
                            "shear_coefficient", "ductility", "peak_overturning_moment"}) {
    Curves curves{.y = whole_axis("Storey")};
    for (const View& history : histories) {
      const auto peak = peak_of(history, array);
      if (!peak || peak->value == 0) continue;
      curves.x = from_zero(peak->quantity.axis_label());
      curves.series.push_back(is_crowd ? profile_of(history, array, "each analysis", Style::faint)
                                       : profile_of(history, array, history.path()));
    }
    if (curves.series.empty()) continue;
    if (is_crowd && envelope)
      curves.series.push_back(profile_of(*envelope, array, "envelope", Style::bold));
    for (const View& history : histories) {
      const Series limit = limit_line(history, array);
      if (std::ranges::count(curves.series, limit.x, &Series::x) == 0)
        curves.series.push_back(limit);
    }
    if (std::string_view(array).ends_with("drift_ratio")) allow_for_isolation(curves);
    section.add(capitalised(in_words(array)), std::move(curves), Width::third);
  }
}

}  // namespace

void tabulate_peaks(const View& analysis, Section& section) {
  const std::size_t most = section.most_rows() / 4;
  const ResultTable storeys = storey_table(analysis, section, "Peaks by storey");
  section.add(storeys);
  if (storeys.columns.empty() || !analysis.has("peak_floor_acceleration")) {
    section.add(table_by(analysis, "dof",
                         {{"peak_displacement"}, {"peak_velocity"}, {"peak_absolute_acceleration"}},
                         Rows::largest, most, "Peaks of translation"));
  }
  section.add(table_by(analysis, "device",
                       {{"device_energy", "energy"},
                        {"peak_device_force", "force"},
                        {"peak_device_stroke", "stroke"},
                        {"peak_device_velocity", "velocity"}},
                       Rows::largest, 2 * most, "Devices"));
  if (const auto peak = peak_of(analysis, "spring_ductility"); peak && peak->value > 0) {
    section.add(table_by(analysis, "spring",
                         {{"spring_ductility", "ductility"},
                          {"spring_cumulative_plastic_deformation_ratio", "cumul. plastic ratio"}},
                         Rows::largest, most, "Springs and hinges"));
  }
  if (section.medium == Medium::page && analysis.has("peak_end_force")) {
    section.add(table_by(analysis, "support_dof", {{"peak_reaction"}}, Rows::largest, most,
                         "Reaction forces"));
  }
}

void compare_histories(const std::vector<View>& histories, Section& section) {
  if (histories.empty()) return;
  if (histories.size() > 1) section.add(side_by_side(histories));
  if (const auto envelope = histories[0].root().child("envelope")) {
    section.add(storey_table(*envelope, section, "Envelope by storey"));
  }
  section.add(limits_table(histories));
  if (section.medium == Medium::page) draw_profiles(histories, section);
}

}  // namespace gensui::report
