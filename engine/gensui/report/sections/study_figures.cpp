// A study against its parameters: curves, heat maps, and percentiles over the motions.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <unordered_map>

#include "gensui/report/charts.hpp"
#include "gensui/report/sections/sections.hpp"
#include "gensui/report/tables.hpp"

namespace gensui::report {
namespace {

constexpr std::size_t most_parameters = 6;
constexpr std::size_t most_quantities = 3;
constexpr std::size_t most_levels = 128;
constexpr std::size_t most_points = 2000;

/// Each case's name as its place in `names`, which follow their first appearance.
Numbers places_of_names(const View& cases, const std::string& parameter, Texts& names) {
  constexpr std::size_t block = 1 << 16;
  std::unordered_map<std::string, double> places;
  Numbers values;
  for (std::size_t first = 0; first < cases.size(parameter); first += block) {
    for (const std::string& name : cases.labels(parameter, first, block)) {
      const auto [place, is_new] = places.try_emplace(name, names.size());
      if (is_new) names.push_back(name);
      values.push_back(place->second);
    }
  }
  return values;
}

/// The values of one parameter or, where there are too many, equal ranges of them.
struct Levels {
  /// At most `most` levels.
  Levels(const View& cases, const std::string& parameter, std::size_t most);

  ChartAxis axis;     ///< for curves; it has names if the parameter is text
  Numbers positions;  ///< on that axis
  Texts names;
  std::vector<std::uint16_t> of_case;  ///< the level of each case
  bool is_binned = false;
};

Levels::Levels(const View& cases, const std::string& parameter, std::size_t most) {
  Texts texts;
  const Numbers values = cases.holds_text(parameter) ? places_of_names(cases, parameter, texts)
                                                     : cases.values(parameter);
  std::set<double> distinct;
  for (std::size_t i = 0; i < values.size() && distinct.size() <= most; ++i)
    distinct.insert(values[i]);
  is_binned = distinct.size() > most;

  axis.label = parameter_label(cases, parameter);
  if (texts.empty()) axis = spread_axis(axis.label, {distinct.begin(), distinct.end()});

  Numbers upper_ends(distinct.begin(), distinct.end());
  positions = upper_ends;
  if (is_binned) {
    const auto [low, high] = std::ranges::minmax(values);
    axis.is_log = axis.is_log && low > 0;
    const auto at = [&, low = low, high = high](double part) {
      return axis.is_log ? low * std::pow(high / low, part) : low + part * (high - low);
    };
    const std::size_t bins = std::min<std::size_t>(most, 24);
    positions.resize(bins);
    upper_ends.resize(bins);
    for (std::size_t i = 0; i < bins; ++i) {
      positions[i] = at((i + 0.5) / bins);
      upper_ends[i] = at((i + 1.0) / bins);
    }
  }
  for (const double position : positions) {
    names.push_back(texts.empty() ? fmt::format("{:.3g}", position)
                                  : texts.at(std::lround(position)));
    if (texts.empty() && std::abs(position) >= 1e3) names.back() = rounded(position);
  }
  if (!is_binned && !texts.empty()) axis.names = texts;
  of_case.reserve(values.size());
  for (const double value : values) {
    of_case.push_back(std::lower_bound(upper_ends.begin(), upper_ends.end() - 1, value) -
                      upper_ends.begin());
  }
}

/// Of the values that are not NaN.
struct Spread {
  double least = NAN;
  double greatest = NAN;
  double sum = 0;
  double count = 0;
};

/// The spread of `values`, by case, at each level of `across` and, slower, of `down` if given.
std::vector<Spread> spread_by(const Numbers& values, const Levels& across,
                              const Levels* down = nullptr) {
  const std::size_t width = across.positions.size();
  std::vector<Spread> spreads(width * (down != nullptr ? down->positions.size() : 1));
  for (std::size_t i = 0; i < std::min(values.size(), across.of_case.size()); ++i) {
    if (std::isnan(values[i])) continue;
    Spread& spread = spreads[across.of_case[i] + (down != nullptr ? width * down->of_case[i] : 0)];
    spread.least = std::fmin(spread.least, values[i]);
    spread.greatest = std::fmax(spread.greatest, values[i]);
    spread.sum += values[i];
    spread.count += 1;
  }
  return spreads;
}

/// One result, at its largest over the structure, by case.
struct Result {
  std::string array;
  Quantity quantity;
  Numbers values;
};

Numbers each(const std::vector<Spread>& spreads, std::size_t first, std::size_t count,
             double (*pick)(const Spread&)) {
  Numbers values;
  for (std::size_t i = first; i < first + count; ++i) values.push_back(pick(spreads[i]));
  return values;
}

double least_of(const Spread& spread) { return spread.least; }
double mean_of(const Spread& spread) { return spread.sum / spread.count; }
double greatest_of(const Spread& spread) { return spread.greatest; }

bool has_one_case_each(const std::vector<Spread>& spreads) {
  return std::ranges::all_of(spreads, [](const Spread& spread) { return spread.count <= 1; });
}

void swap_axes(Curves& curves) {
  std::swap(curves.x, curves.y);
  for (Series& series : curves.series) std::swap(series.x, series.y);
}

class StudyFigures {
 public:
  StudyFigures(const View& analysis, const Texts& quantities, Section& section)
      : analysis_(analysis),
        root_(analysis.root()),
        cases_(root_.named("cases")),
        section_(section) {
    for (const std::string& name : lines_of(cases_.text_attribute("parameters"))) {
      // An optimisation's parameters all change together, from one design to the other.
      if (levels_.size() == most_parameters || root_.child("optimise")) break;
      Levels levels(cases_, name, most_levels);
      if (levels.positions.size() < 2) continue;
      levels_.push_back(std::move(levels));
      parameters_.push_back(name);
    }
    for (std::size_t i = 0; i < std::min(quantities.size(), most_quantities); ++i) {
      const View largest = analysis.named("largest");
      results_.push_back({quantities[i], Quantity::of(largest, quantities[i]),
                          shown_values(largest, quantities[i])});
    }
    if (cases_.number_attribute("collapsed") > 0) {
      collapse_note_ = "A collapsed case shows the value at which it stopped.";
    }
  }

  void draw() {
    if (const auto over_motions = analysis_.child("over_motions");
        over_motions && !results_.empty()) {
      for (std::size_t p = 0; p < levels_.size(); ++p) draw_percentiles(*over_motions, p);
    }
    for (const Result& result : results_) {
      for (const DirectionView& side : by_direction(analysis_)) draw_profiles(result, side);
    }
    if (analysis_.group().type == "frf") draw_frf_of_cases(some_cases(), section_);
    for (std::size_t p = 0; p < levels_.size(); ++p) {
      for (const Result& result : results_) draw_curves(result, p);
    }
    for (std::size_t p = 0; p < std::min<std::size_t>(levels_.size(), 4); ++p) {
      for (std::size_t q = 0; q < p; ++q) {
        for (std::size_t r = 0; r < std::min<std::size_t>(results_.size(), 2); ++r)
          draw_heat_map(results_[r], p, q);
      }
    }
  }

 private:
  [[nodiscard]] Width width() const { return results_.size() == 3 ? Width::third : Width::half; }

  [[nodiscard]] std::vector<std::pair<std::string, View>> some_cases() const {
    std::vector<std::pair<std::string, View>> cases;
    for (const std::size_t i : evenly_spaced(cases_.size("case"), most_curves)) {
      cases.emplace_back(case_parameters(root_, i), analysis_.at_case(i));
    }
    return cases;
  }

  /// Over the height: each design's mean, each case if they are few, or else the bounds of all.
  void draw_profiles(const Result& result, const DirectionView& side) {
    const View& analysis = side.view;
    const auto envelope = analysis.child("envelope");
    if (!envelope || envelope->axes(result.array) != Texts{"storey"}) return;
    const std::string caption = capitalised(result.quantity.name) + " by storey" + side.remark;
    std::vector<Series> profiles;
    std::vector<Series> limits;
    const auto add = [&](const std::string& label, const Numbers& values, std::size_t of_case) {
      profiles.push_back({label, scaled(values, result.quantity.factor), analysis.values("storey"),
                          Style::marked});
      limits.push_back(limit_line(analysis.at_case(of_case), result.array));
    };
    const auto over_motions = analysis.child("over_motions");
    const bool is_by_design = root_.child("optimise") && over_motions;
    if (!is_by_design && cases_.size("case") <= most_curves) {
      for (std::size_t i = 0; i < cases_.size("case"); ++i)
        add(case_parameters(root_, i), analysis.at_case(i).values(result.array), i);
    } else if (limit_varies(analysis, result.array)) {
      return section_.add(caption, shares_of_own_limits(analysis, result.array), width());
    } else if (is_by_design) {
      for (std::size_t set = 0; set < over_motions->size("set"); ++set) {
        const auto index = index_of_case(root_, over_motions->value("first_case", {set}));
        add(cases_.label("design", index.value_or(0)) + ", mean",
            over_motions->values(result.array + "_mean", {set}), 0);
      }
    } else {
      add("greatest", envelope->values(result.array), 0);
      add("least", envelope->values(result.array + "_least"), 0);
    }
    Curves curves{from_zero(result.quantity.axis_label()), whole_axis("Storey")};
    add_with_limits(std::move(profiles), std::move(limits), curves);
    if (result.array == "peak_drift_ratio") use_log_axis_if_isolated(curves);
    section_.add(caption, std::move(curves), width());
  }

  void draw_curves(const Result& result, std::size_t p) {
    const Levels& across = levels_[p];
    const std::size_t size = across.positions.size();
    const Style style = across.axis.names.empty() ? Style::marked : Style::points;
    Curves curves{across.axis, from_zero(result.quantity.axis_label())};
    const auto spreads = spread_by(result.values, across);
    const Levels* other = levels_.size() == 2 ? &levels_[1 - p] : nullptr;
    const bool is_scattered =
        across.is_binned || (levels_.size() > 1 && has_one_case_each(spreads));
    if (is_scattered && result.values.size() <= most_points && !cases_.holds_text(parameters_[p])) {
      curves.series = {{"cases", cases_.values(parameters_[p]), result.values, Style::cloud}};
    } else if (has_one_case_each(spreads)) {
      curves.series = {{"", across.positions, each(spreads, 0, size, mean_of), style}};
    } else if (other != nullptr && other->names.size() <= most_curves && !across.is_binned) {
      const auto pairs = spread_by(result.values, across, other);
      for (std::size_t i = 0; i < other->names.size(); ++i) {
        curves.series.push_back({fmt::format("{}={}", parameters_[1 - p], other->names[i]),
                                 across.positions, each(pairs, i * size, size, greatest_of),
                                 style});
      }
    } else {
      curves.series = {{"greatest", across.positions, each(spreads, 0, size, greatest_of), style},
                       {"mean", across.positions, each(spreads, 0, size, mean_of), style},
                       {"least", across.positions, each(spreads, 0, size, least_of), style}};
    }
    if (!across.axis.names.empty()) swap_axes(curves);  // names need the room
    section_.add(fmt::format("{} against {}", capitalised(result.quantity.name), parameters_[p]),
                 std::move(curves), width(), collapse_note_);
  }

  void draw_heat_map(const Result& result, std::size_t p, std::size_t q) {
    if (!levels_[p].axis.names.empty()) std::swap(p, q);
    const auto spreads = spread_by(result.values, levels_[p], &levels_[q]);
    const auto blank = std::ranges::count(spreads, 0, &Spread::count);
    if (4 * blank > 3 * std::ssize(spreads)) return;
    const auto axis = [](const Levels& levels) {
      return ChartAxis{.label = levels.axis.label, .names = levels.names};
    };
    const std::string note =
        has_one_case_each(spreads) ? "" : "Each cell is the greatest of its cases. ";
    section_.figures.push_back(
        {fmt::format("{} against {} and {}", capitalised(result.quantity.name), parameters_[p],
                     parameters_[q]),
         HeatMap{axis(levels_[p]), axis(levels_[q]), result.quantity.axis_label(),
                 each(spreads, 0, spreads.size(), greatest_of)},
         Width::half, note + collapse_note_});
  }

  /// True if case `i` has the first case's value of every parameter but `p` and the motion.
  [[nodiscard]] bool matches_first_case(std::size_t i, std::size_t p, std::size_t motion) const {
    for (std::size_t q = 0; q < levels_.size(); ++q) {
      if (q != p && q != motion && levels_[q].of_case[i] != levels_[q].of_case[0]) return false;
    }
    return true;
  }

  /// A set of cases that differ only in their motion, and the first of them.
  struct Set {
    std::size_t index = all;
    std::size_t first_case = all;
  };

  /// The set at each level of `p`, with the other parameters as in the first case. Empty if one is
  /// missing.
  [[nodiscard]] std::vector<Set> sets_along(const View& over_motions, std::size_t p,
                                            std::size_t motion) const {
    std::vector<Set> sets(levels_[p].positions.size());
    const Numbers numbers = cases_.values("case");
    const Numbers first_cases = over_motions.values("first_case");
    for (std::size_t set = 0; set < first_cases.size(); ++set) {
      const std::size_t i = std::ranges::lower_bound(numbers, first_cases[set]) - numbers.begin();
      if (i < numbers.size() && matches_first_case(i, p, motion))
        sets[levels_[p].of_case[i]] = {set, i};
    }
    return std::ranges::count(sets, all, &Set::index) == 0 ? sets : std::vector<Set>{};
  }

  [[nodiscard]] std::vector<Series> curve_of_each_motion(std::size_t p, std::size_t motion) const {
    Numbers on_line = results_[0].values;
    for (std::size_t i = 0; i < on_line.size(); ++i) {
      if (!matches_first_case(i, p, motion)) on_line[i] = NAN;
    }
    const Numbers& positions = levels_[p].positions;
    const auto pairs = spread_by(on_line, levels_[p], &levels_[motion]);
    std::vector<Series> curves;
    for (std::size_t first = 0; first < pairs.size(); first += positions.size()) {
      curves.push_back({"each motion", positions, each(pairs, first, positions.size(), greatest_of),
                        Style::faint});
    }
    return curves;
  }

  /// True if a motion is scaled differently in these two cases.
  [[nodiscard]] bool differ_in_intensity(std::size_t a, std::size_t b) const {
    const auto motions = root_.child("motions");
    return motions && std::ranges::any_of(motions->children(), [&](const View& motion) {
             return std::abs(motion.at_case(a).value("pga") - motion.at_case(b).value("pga")) > 0;
           });
  }

  /// With intensity as the parameter, these are the curves of incremental dynamic analysis.
  void draw_percentiles(const View& over_motions, std::size_t p) {
    const auto motion = index_of(parameters_, cases_.text_attribute("motion_parameter"));
    const Levels& across = levels_[p];
    if (!motion || cases_.holds_text(parameters_[p]) || across.is_binned) return;
    const std::vector<Set> sets = sets_along(over_motions, p, *motion);
    if (sets.empty()) return;
    const auto along = [&](const std::string& array, std::size_t statistic) {
      Numbers values;
      for (const Set& set : sets)
        values.push_back(over_motions.value(array, {set.index, statistic}));
      return scaled(values, Quantity::of(over_motions, array).factor);
    };

    Curves curves{across.axis, from_zero(results_[0].quantity.axis_label()),
                  curve_of_each_motion(p, *motion)};
    for (const auto& [name, label] :
         {std::pair{"p16", "16 %"}, {"median", "median"}, {"p84", "84 %"}}) {
      const auto statistic = index_of(over_motions.labels("statistic"), name);
      const Style style = name == std::string_view("median") ? Style::bold : Style::dashed;
      if (statistic)
        curves.series.push_back(
            {label, across.positions, along(results_[0].array, *statistic), style});
    }
    const bool are_stripes =
        sets.size() > 3 && differ_in_intensity(sets.front().first_case, sets.back().first_case);
    curves.x.has_zero = are_stripes;
    if (are_stripes) swap_axes(curves);
    std::string note = levels_.size() > 2 ? "The other parameters are as in the first case. " : "";
    if (!collapse_note_.empty()) note += "A percentile ends where it reaches the collapsed cases.";
    section_.add(are_stripes ? "Incremental dynamic analysis (IDA) with percentiles"
                             : "Percentiles over the motions",
                 std::move(curves), Width::half, note);
    if (collapse_note_.empty()) return;
    section_.add("Collapse",
                 {across.axis,
                  from_zero("Motions that bring collapse (%)"),
                  {{"", across.positions, along("collapsed_fraction", all), Style::marked}}});
  }

  View analysis_;
  View root_;
  View cases_;
  Section& section_;
  Texts parameters_;
  std::vector<Levels> levels_;  ///< of each of parameters_
  std::vector<Result> results_;
  std::string collapse_note_;
};

}  // namespace

void draw_study(const View& analysis, const Texts& quantities, Section& section) {
  StudyFigures(analysis, quantities, section).draw();
}

}  // namespace gensui::report
