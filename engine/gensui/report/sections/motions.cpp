// Ground motions and response spectra.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/motion/spectrum.hpp"
#include "gensui/report/charts.hpp"
#include "gensui/report/sections/sections.hpp"
#include "gensui/report/tables.hpp"

namespace gensui::report {
namespace {

constexpr std::size_t most_histories = 6;
constexpr std::size_t most_spectra = 30;
constexpr std::size_t longest_for_spectrum = 1'000'000;  ///< samples

/// One value or, in a study that varies it, the least and the greatest.
std::string range_text(const View& motion, const std::string& array) {
  constexpr std::size_t block = 1 << 16;
  double low = NAN;
  double high = NAN;
  for (std::size_t first = 0; first < std::max<std::size_t>(motion.size(array), 1);
       first += block) {
    for (const double value : motion.rows(array, first, block)) {
      low = std::fmin(low, value);
      high = std::fmax(high, value);
    }
  }
  return rounded(low) == rounded(high) ? rounded(low) : rounded(low) + " to " + rounded(high);
}

ResultTable motion_table(const std::vector<View>& motions, const Section& section) {
  const std::size_t count = std::min(motions.size(), section.most_rows());
  ResultTable table{.columns = {text_column("motion", {})}};
  for (std::size_t i = 0; i < count; ++i)
    table.columns[0].cells.push_back({motions[i].group().name});
  for (const auto& [array, heading] : {std::pair{"pga", "PGA"},
                                       {"pgv", "PGV"},
                                       {"duration", "duration"},
                                       {"scale_factor", "scale"}}) {
    Column& column =
        table.columns.emplace_back(Column{heading, Quantity::of(motions[0], array).unit});
    for (std::size_t i = 0; i < count; ++i) column.cells.push_back({range_text(motions[i], array)});
  }
  const auto follows_structure = [](const View& motion) { return motion.has("first_period"); };
  if (std::ranges::any_of(motions, follows_structure)) {
    Column& column = table.columns.emplace_back(Column{"for first period", "s"});
    for (std::size_t i = 0; i < count; ++i)
      column.cells.push_back({range_text(motions[i], "first_period")});
  }
  Texts origins;
  for (std::size_t i = 0; i < count; ++i) {
    const bool is_synthetic = motions[i].text_attribute("synthetic") == "yes";
    const std::string origin = motions[i].text_attribute("origin");
    const bool says_so = origin.find("ynthetic") != std::string::npos;
    origins.push_back(section.medium == Medium::terminal ? (is_synthetic ? "synthetic" : "")
                      : is_synthetic && !says_so         ? "Synthetic: " + origin
                                                         : origin);
  }
  if (std::ranges::count(origins, "") < std::ssize(origins))
    table.columns.push_back(text_column("origin", origins));
  if (count < motions.size())
    table.note = fmt::format("The first {} of {}.", count, motions.size());
  return table;
}

/// A motion's acceleration as the file has it.
struct Accelerogram {
  View motion;
  std::string array;
  std::string label;
};

std::vector<Accelerogram> accelerograms_of(const std::vector<View>& motions) {
  std::vector<Accelerogram> records;
  for (const View& motion : motions) {
    const std::string& name = motion.group().name;
    if (motion.has("unscaled_acceleration")) {
      records.push_back({motion, "unscaled_acceleration", name + ", unscaled"});
    } else if (motion.axes("acceleration").size() == 1) {
      records.push_back({motion, "acceleration", name});
    } else if (const auto strongest = find_largest(motion.values("pga"));
               strongest && motion.has("acceleration")) {
      records.push_back({motion.at_case(*strongest), "acceleration", name + ", at its strongest"});
    }
  }
  return records;
}

void draw_spectra(const std::vector<Accelerogram>& records, Section& section) {
  const Numbers periods = log_spaced(0.05, 10, 120);
  const std::string length = records[0].motion.root().text_attribute("length_unit");
  const ChartAxis period_axis{.label = "Period (s)", .is_log = true};
  Curves accelerations{period_axis, from_zero(fmt::format("Sa ({}/s²)", length))};
  Curves velocities{period_axis, from_zero(fmt::format("Sv ({}/s)", length))};
  const bool are_many = records.size() > most_curves;
  for (const std::size_t i : evenly_spaced(records.size(), most_spectra)) {
    const auto& [motion, array, label] = records[i];
    if (motion.size(array) > longest_for_spectrum) continue;
    Signal signal{motion.value("time", {1}), motion.values(array)};
    std::erase_if(signal.values, [](double value) { return std::isnan(value); });
    if (signal.values.size() < 2 || !(signal.dt <= 1)) continue;
    Spectrum spectrum = response_spectrum(signal, periods, Numbers{0.05});
    const Style style = are_many ? Style::faint : Style::line;
    accelerations.series.push_back({are_many ? "each motion" : label, periods,
                                    std::move(spectrum.absolute_acceleration), style});
    velocities.series.push_back(
        {are_many ? "each motion" : label, periods, std::move(spectrum.velocity), style});
  }
  const std::size_t drawn = velocities.series.size();
  const std::string note =
      drawn < records.size() ? fmt::format("{} of {} motions.", drawn, records.size()) : "";
  if (const View& first = records[0].motion; first.value("fit_damping_ratio") == 0.05) {
    accelerations.series.push_back({"target of " + first.group().name, first.values("fit_period"),
                                    first.values("fit_target"), Style::dashed});
  }
  section.add("Acceleration spectrum, 5 % damping", std::move(accelerations), Width::half, note);
  section.add("Velocity spectrum, 5 % damping", std::move(velocities), Width::half, note);
}

constexpr std::array<std::pair<const char*, const char*>, 4> spectra{
    {{"sa", "Sa"}, {"sv", "Sv"}, {"sd", "Sd"}, {"psv", "pSv"}}};

}  // namespace

void present_motions(const View& group, Section& section) {
  std::vector<View> motions = group.children();
  std::erase_if(motions,
                [](const View& motion) { return range_text(motion, "pga") == rounded(NAN); });
  if (motions.empty()) return;
  section.add(motion_table(motions, section));
  if (section.medium == Medium::terminal) return;
  const std::vector<Accelerogram> records = accelerograms_of(motions);
  for (std::size_t i = 0; i < std::min(records.size(), most_histories); ++i) {
    const auto& [motion, array, label] = records[i];
    section.add("Ground acceleration: " + label,
                {axis_of(motion, "time"),
                 {Quantity::of("acceleration", motion.units(array)).axis_label()},
                 {series_of(motion, "", "time", {}, array)},
                 motion.path()},
                Width::full);
  }
  if (!records.empty()) draw_spectra(records, section);
}

void present_response_spectrum(const View& analysis, Section& section) {
  const Numbers periods = analysis.values("period");
  const Index ratios = evenly_spaced(analysis.size("ratio"), most_curves);
  ResultTable table{
      "Greatest over the periods",
      {number_column({"damping", "%", 100}, picked(analysis.values("ratio"), ratios))}};
  for (const auto& [array, symbol] : spectra) {
    const Quantity quantity{symbol, Quantity::of(analysis, array).unit};
    Curves curves{spread_axis("Period (s)", periods),
                  from_zero(fmt::format("{} ({})", symbol, quantity.unit))};
    Numbers peaks;
    Numbers places;
    for (const std::size_t ratio : ratios) {
      Numbers values = analysis.values(array, {ratio});
      const auto peak = find_largest(values);
      peaks.push_back(peak ? values[*peak] : NAN);
      places.push_back(peak ? periods.at(*peak) : NAN);
      curves.series.push_back(
          {rounded(100 * analysis.value("ratio", {ratio})) + " %", periods, std::move(values)});
    }
    table.columns.push_back(number_column(quantity, peaks));
    table.columns.push_back(number_column({"at", "s"}, places));
    if (section.medium == Medium::page)
      section.add(capitalised(analysis.long_name(array)), std::move(curves));
  }
  section.add(std::move(table));
}

}  // namespace gensui::report
