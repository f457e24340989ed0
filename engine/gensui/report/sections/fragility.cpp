// Capacities, fragility curves, and the curves of an incremental dynamic analysis.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "gensui/base/text.hpp"
#include "gensui/report/charts.hpp"
#include "gensui/report/sections/sections.hpp"
#include "gensui/report/tables.hpp"

namespace gensui::report {
namespace {

constexpr std::size_t most_records_drawn = 100;

/// An intensity that is an acceleration reads in g.
Quantity intensity_of(const View& fragility) {
  const View root = fragility.root();
  const std::string units = fragility.text_attribute("intensity_units");
  const std::string name = fragility.text_attribute("intensity_parameter");
  if (units != root.text_attribute("length_unit") + "/s2")
    return {name, Quantity::of("", units).unit};
  return {name, "g", 1 / root.number_attribute("gravity")};
}

std::string bounds_text(const View& fragility, const std::string& array, const Index& at,
                        double factor) {
  const double lower = factor * fragility.value(array + "_lower", at);
  const double upper = factor * fragility.value(array + "_upper", at);
  if (std::isnan(lower)) return "-";
  if (std::isinf(upper)) return lower == 0 ? "none" : fmt::format("above {:.3g}", lower);
  return fmt::format("{:.3g} to {:.3g}", lower, upper);
}

std::string confidence_text(const View& fragility) {
  return fmt::format("{:g} % bounds", 100 * fragility.number_attribute("confidence"));
}

class FragilitySection {
 public:
  FragilitySection(const View& analysis, const View& fragility, Section& section)
      : analysis_(analysis),
        fragility_(fragility),
        section_(section),
        intensity_(intensity_of(fragility)),
        curves_(fragility.labels("curve")),
        states_(fragility.labels("limit_state")),
        records_(fragility.labels("record")),
        is_search_(fragility.text_attribute("method") == "ida") {}

  void present() {
    section_.add("method", method());
    for (std::size_t state = 0; state < states_.size(); ++state) section_.add(fit_table(state));
    if (is_search_) section_.add(capacity_table());
    if (section_.medium == Medium::terminal) return;
    const Index shown = evenly_spaced(std::min(curves_.size(), most_curves), most_curves);
    for (std::size_t state = 0; curves_.size() > 1 && state < states_.size(); ++state) {
      draw_together(state, shown);
    }
    for (const std::size_t curve : shown) {
      draw_with_bounds(curve);
      if (is_search_) draw_runs(curve);
    }
  }

 private:
  [[nodiscard]] std::string method() const {
    if (!is_search_) return "maximum likelihood over the runs at each " + intensity_.name;
    return fmt::format(
        "{} rises from {} to collapse, or to {}; each capacity is bracketed to {:g} %",
        intensity_.name, intensity_.text(fragility_.number_attribute("first_intensity")),
        intensity_.text(fragility_.number_attribute("greatest_intensity")),
        100 * fragility_.number_attribute("precision"));
  }

  [[nodiscard]] std::string title_of(std::size_t state) const {
    if (state == 0) return "collapse";
    const Quantity demand =
        Quantity::of(fragility_.label("result", state), fragility_.label("unit", state));
    return fmt::format("{} ({} ≥ {})", states_[state], demand.name,
                       demand.text(fragility_.value("threshold", {state})));
  }

  [[nodiscard]] std::string remark_on(std::size_t curve) const {
    return curves_.size() > 1 ? ": " + curves_[curve] : "";
  }

  [[nodiscard]] std::string curve_heading() const {
    const Texts parameters = lines_of(fragility_.text_attribute("curve_parameters"));
    return parameters.size() == 1 ? in_words(parameters[0]) : "";
  }

  /// By record.
  [[nodiscard]] Texts findings(std::size_t curve, std::size_t state) const {
    const Texts of_curve = fragility_.labels("finding", curve, 1);
    const auto first = of_curve.begin() + state * records_.size();
    return {first, first + records_.size()};
  }

  /// "10 (2 censored, 1 undecided)".
  [[nodiscard]] Cell records_cell(std::size_t curve, std::size_t state) const {
    const Texts found = findings(curve, state);
    Texts parts;
    // On stripes a record may have one run, and then one end of its bracket is always open.
    for (const std::string& finding : is_search_
                                          ? Texts{"censored", "below", "undecided", "unfinished"}
                                          : Texts{"undecided", "unfinished"}) {
      const auto count = std::ranges::count(found, finding);
      if (count > 0) parts.push_back(fmt::format("{} {}", count, finding));
    }
    const double resurrections = fragility_.value("resurrections", {curve, state});
    if (resurrections > 0) parts.push_back(fmt::format("{:.0f} resurrected", resurrections));
    return {rounded(fragility_.value("records", {curve, state})) +
                (parts.empty() ? "" : " (" + join(parts, ", ") + ")"),
            std::ranges::count(found, "undecided") > 0 ? Tone::fail : Tone::plain};
  }

  [[nodiscard]] ResultTable fit_table(std::size_t state) const {
    const std::size_t rows = std::min(curves_.size(), section_.most_rows());
    const Numbers medians = fragility_.rows("median", 0, rows, {all, state});
    Column of_median{.heading = confidence_text(fragility_), .unit = intensity_.unit};
    Column of_dispersion{.heading = of_median.heading};
    Column records = text_column("records", {});
    Texts obstacles;
    for (std::size_t curve = 0; curve < rows; ++curve) {
      const Index at{curve, state};
      of_median.cells.push_back({bounds_text(fragility_, "median", at, intensity_.factor)});
      of_dispersion.cells.push_back({bounds_text(fragility_, "dispersion", at, 1)});
      records.cells.push_back(records_cell(curve, state));
      const std::string fit = fragility_.labels("fit", curve, 1).at(state);
      obstacles.push_back(fit == "fitted" ? "" : fit);
    }
    ResultTable table{
        "Fragility of " + title_of(state),
        {number_column({"median " + intensity_.name, intensity_.unit, intensity_.factor}, medians),
         of_median,
         number_column({"dispersion"}, fragility_.rows("dispersion", 0, rows, {all, state})),
         of_dispersion, records}};
    if (std::ranges::count(obstacles, "") < std::ssize(obstacles)) {
      table.columns.push_back(text_column("no fit, because", obstacles));
    }
    if (curves_.size() == 1) return table;
    table.columns.insert(table.columns.begin(),
                         text_column(curve_heading(), fragility_.labels("curve", 0, rows)));
    if (rows < curves_.size()) {
      table.note = fmt::format("The first {} of {} curves.", rows, curves_.size());
    } else if (std::ranges::all_of(medians, [](double median) { return median > 0; })) {
      const auto [least, most] = std::ranges::minmax(medians);
      table.note = fmt::format("The largest median is {:.2f} times the smallest.", most / least);
    }
    return table;
  }

  /// A number, or else what is known of it.
  [[nodiscard]] Cell capacity_cell(const Index& at, const std::string& finding) const {
    const auto shown = [&](const char* array) {
      return rounded(intensity_.factor * fragility_.value(array, at));
    };
    if (finding == "bracketed")
      return {rounded(intensity_.factor * fragility_.value("capacity", at))};
    if (finding == "censored") return {"> " + shown("capacity_lower")};
    if (finding == "below") return {"≤ " + shown("capacity_upper")};
    if (finding != "undecided") return {finding.empty() ? "-" : finding};
    return {"undecided: " + bounds_text(fragility_, "capacity", at, intensity_.factor), Tone::fail};
  }

  /// Of collapse on each curve; or, with one curve, of each limit state.
  [[nodiscard]] ResultTable capacity_table() const {
    const bool is_by_curve = curves_.size() > 1;
    const Texts& headings = is_by_curve ? curves_ : states_;
    const std::size_t rows = std::min(records_.size(), section_.most_rows());
    ResultTable table{is_by_curve ? "Collapse capacity of each record" : "Capacity of each record",
                      {text_column("record", fragility_.labels("record", 0, rows))}};
    for (std::size_t i = 0; i < std::min(headings.size(), most_curves); ++i) {
      const std::size_t curve = is_by_curve ? i : 0;
      const std::size_t state = is_by_curve ? 0 : i;
      const Texts found = findings(curve, state);
      Column& column = table.columns.emplace_back(Column{headings[i], intensity_.unit});
      for (std::size_t record = 0; record < rows; ++record) {
        column.cells.push_back(capacity_cell({curve, state, record}, found[record]));
      }
    }
    if (rows < records_.size() || headings.size() > most_curves) {
      table.note = fmt::format("The first {} of {} records, and {} of {} columns.", rows,
                               records_.size(), table.columns.size() - 1, headings.size());
    }
    return table;
  }

  [[nodiscard]] Curves fragility_axes() const {
    const std::string unit = intensity_.unit.empty() ? "" : " (" + intensity_.unit + ")";
    return {from_zero(intensity_.name + unit), from_zero("Probability (%)")};
  }

  /// The fit and the observed shares, or those alone if there is no fit.
  void add_series(const std::string& label, const Index& at, bool has_bounds, Curves& chart) const {
    const auto intensities = [&](const char* array, const Index& where) {
      return scaled(fragility_.values(array, where), intensity_.factor);
    };
    const auto add = [&](const Numbers& x, const char* array, Style style) {
      chart.series.push_back({label, x, scaled(fragility_.values(array, at), 100), style});
    };
    const bool is_fitted = !std::isnan(fragility_.value("median", at));
    const Numbers along = intensities("intensity", {});
    if (is_fitted) add(along, "probability", Style::line);
    add(intensities("observed_intensity", at), "observed_fraction",
        is_fitted ? Style::own_points : Style::points);
    if (!is_fitted || !has_bounds) return;
    add(along, "probability_lower", Style::own_bounds);
    add(along, "probability_upper", Style::own_bounds);
  }

  void draw_together(std::size_t state, const Index& shown) {
    Curves chart = fragility_axes();
    for (const std::size_t curve : shown) add_series(curves_[curve], {curve, state}, false, chart);
    std::string note = "Lines are the lognormal fits, and points the observed shares.";
    if (shown.size() < curves_.size()) {
      note += fmt::format(" The first {} of {} curves.", shown.size(), curves_.size());
    }
    section_.add("Fragility of " + title_of(state), std::move(chart), Width::half, note);
  }

  void draw_with_bounds(std::size_t curve) {
    Curves chart = fragility_axes();
    for (std::size_t state = 0; state < std::min(states_.size(), most_curves); ++state) {
      add_series(states_[state], {curve, state}, true, chart);
    }
    section_.add("Fragility with its bounds" + remark_on(curve), std::move(chart), Width::half,
                 fmt::format("Points are the observed shares, and dashes the {} of the fit.",
                             confidence_text(fragility_)));
  }

  /// Each record's runs below its collapse, which a level line then marks.
  void draw_runs(std::size_t curve) {
    const auto largest = analysis_.child("largest");
    const Texts results = largest ? main_results({*largest}) : Texts{};
    if (results.empty()) return;
    const View runs = fragility_.named("runs");
    const Numbers demands = shown_values(*largest, results[0]);
    const Numbers intensities = runs.values("at_intensity");
    const Numbers collapsed = runs.values("reached", {all, 0});
    const Texts of_curve = runs.labels("of_curve");
    const Texts of_record = runs.labels("of_record");
    std::map<std::string, std::map<double, double>> paths;
    double widest = 0;
    for (std::size_t i = 0; i < demands.size(); ++i) {
      if (of_curve[i] != curves_[curve] || collapsed[i] != 0) continue;
      paths[of_record[i]][intensities[i]] = demands[i];
      widest = std::fmax(widest, demands[i]);
    }
    Curves chart{from_zero(Quantity::of(*largest, results[0]).axis_label()), fragility_axes().x};
    const bool are_many = records_.size() > most_curves;
    for (const std::size_t record : evenly_spaced(records_.size(), most_records_drawn)) {
      Series path{are_many ? "each record" : records_[record],
                  {0},
                  {0},
                  are_many ? Style::faint : Style::marked};
      const double collapse = fragility_.value("capacity_upper", {curve, 0, record});
      for (const auto& [intensity, demand] : paths[records_[record]]) {
        if (intensity > collapse) break;
        path.x.push_back(demand);
        path.y.push_back(intensity * intensity_.factor);
      }
      Series level{path.label,
                   {path.x.back(), 1.1 * widest},
                   {path.y.back(), path.y.back()},
                   Style::own_bounds};
      chart.series.push_back(std::move(path));
      if (!std::isnan(fragility_.value("capacity", {curve, 0, record})))
        chart.series.push_back(std::move(level));
    }
    section_.add("IDA curves" + remark_on(curve), std::move(chart), Width::half,
                 "A level dashed line marks collapse.");
  }

  View analysis_;
  View fragility_;
  Section& section_;
  Quantity intensity_;
  Texts curves_;
  Texts states_;
  Texts records_;
  bool is_search_;
};

}  // namespace

Section fragility_section(const View& analysis, Medium medium) {
  Section section{medium, analysis.path(), "fragility"};
  const auto fragility = analysis.child("fragility");
  // A shard has only the runs.
  if (fragility && fragility->has("median"))
    FragilitySection(analysis, *fragility, section).present();
  return section;
}

void add_fragility_headlines(const View& analysis, std::vector<Headline>& headlines) {
  const auto fragility = analysis.child("fragility");
  if (!fragility || fragility->size("curve") > most_curves) return;
  const Quantity intensity = intensity_of(*fragility);
  const Texts curves = fragility->labels("curve");
  for (std::size_t curve = 0; curve < curves.size(); ++curve) {
    const double median = fragility->value("median", {curve, 0});
    if (std::isnan(median)) continue;
    headlines.push_back(
        {"Median collapse " + intensity.name,
         {intensity.text(median)},
         fmt::format("{}dispersion {:.2f}", curves.size() > 1 ? curves[curve] + "; " : "",
                     fragility->value("dispersion", {curve, 0}))});
  }
}

}  // namespace gensui::report
