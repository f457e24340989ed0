#include "gensui/study/fragility/fragility_results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/base/text.hpp"
#include "gensui/study/fragility/lognormal_fit.hpp"

namespace gensui {
namespace {

constexpr std::size_t points_of_a_curve = 121;
constexpr std::size_t most_curves_warned_of = 10;

/// One limit state on one curve.
struct FragilityCurve {
  /// By record; NaN, or no finding, for one that the curve does not have.
  std::vector<double> capacity, lower, upper;
  std::vector<std::string> findings;
  std::vector<CapacityObservation> observations;
  double records = 0;
  double unknown_runs = 0;
  double resurrections = 0;
  bool is_unfinished = false;
  bool is_reached_by_collapse = false;
  bool is_reached_standing = false;
  /// The share of the records that have reached it, by intensity.
  std::map<double, double> observed;
  LognormalFit fit;
};

const char* finding_of(const CapacityBracket& bracket, double precision) {
  if (!bracket.unknown.empty() && !bracket.is_within(precision)) return "undecided";
  if (std::isinf(bracket.upper)) return "censored";
  return bracket.lower == 0 ? "below" : "bracketed";
}

/// A search is one observation, its bracket. On stripes each run is one (Baker 2015). `precision`
/// is 0 for those.
void add_record(std::size_t record, const FragilityResults::RecordRuns& own, std::size_t state,
                double precision, FragilityCurve& curve) {
  const CapacityBracket bracket(own.runs, state);
  curve.findings[record] = own.is_unfinished ? "unfinished" : finding_of(bracket, precision);
  curve.lower[record] = bracket.lower;
  curve.upper[record] = bracket.upper;
  if (curve.findings[record] == "bracketed") {
    curve.capacity[record] = std::sqrt(bracket.lower * bracket.upper);
  }
  ++curve.records;
  curve.is_unfinished = curve.is_unfinished || own.is_unfinished;
  if (precision > 0 && (bracket.lower > 0 || !std::isinf(bracket.upper))) {
    curve.observations.push_back({bracket.lower, bracket.upper, record});
  }
  bool is_resurrected = false;
  for (const auto& [intensity, verdicts] : own.runs) {
    if (verdicts[state] == IntensityRun::unknown) {
      ++curve.unknown_runs;
      continue;
    }
    const bool is_reached = verdicts[state] == IntensityRun::reached;
    if (is_reached && state > 0) {
      const bool has_collapsed = verdicts[0] == IntensityRun::reached;
      (has_collapsed ? curve.is_reached_by_collapse : curve.is_reached_standing) = true;
    }
    is_resurrected = is_resurrected || (!is_reached && intensity > bracket.upper);
    if (precision > 0) continue;
    curve.observations.push_back(
        {is_reached ? 0 : intensity, is_reached ? intensity : HUGE_VAL, record});
  }
  if (is_resurrected) ++curve.resurrections;
}

std::map<double, double> observed_on_stripes(const FragilityCurve& curve) {
  std::map<double, double> shares;
  std::map<double, double> runs;
  for (const CapacityObservation& seen : curve.observations) {
    const double intensity = seen.lower > 0 ? seen.lower : seen.upper;
    shares[intensity] += seen.lower > 0 ? 0 : 1;
    ++runs[intensity];
  }
  for (auto& [intensity, share] : shares) share /= runs[intensity];
  return shares;
}

/// At each capacity, among the records that are known to have reached it there or not to have.
std::map<double, double> observed_by_search(const FragilityCurve& curve) {
  std::vector<double> lowers;
  std::vector<double> uppers;
  for (const CapacityObservation& seen : curve.observations) {
    const double capacity = curve.capacity[seen.record];
    lowers.push_back(std::isnan(capacity) ? seen.lower : capacity);
    uppers.push_back(std::isnan(capacity) ? seen.upper : capacity);
  }
  std::ranges::sort(lowers);
  std::ranges::sort(uppers);
  std::map<double, double> shares;
  for (const double capacity : curve.capacity) {
    if (std::isnan(capacity)) continue;
    const auto reached = std::ranges::upper_bound(uppers, capacity) - uppers.begin();
    const auto standing = lowers.end() - std::ranges::upper_bound(lowers, capacity);
    shares[capacity] = static_cast<double>(reached) / static_cast<double>(reached + standing);
  }
  return shares;
}

FragilityCurve make_curve(const FragilityResults::CurveRuns& runs, std::size_t state,
                          const Group& description, const Group& axes) {
  const bool is_search = description.text_attribute("method") == "ida";
  const std::vector<double> none(axes.find_axis("record")->size(), not_a_number);
  FragilityCurve curve{none, none, none, std::vector<std::string>(none.size())};
  for (const auto& [record, own] : runs) {
    add_record(record, own, state, is_search ? description.number_attribute("precision") : 0,
               curve);
  }
  // The runs that an interruption leaves out are not a random sample.
  if (curve.is_unfinished) curve.observations.clear();
  curve.observed =
      is_search && !curve.is_unfinished ? observed_by_search(curve) : observed_on_stripes(curve);
  curve.fit = fit_lognormal(curve.observations, description.number_attribute("confidence"),
                            axes.values("intensity"));
  if (curve.is_unfinished) curve.fit.obstacle = "the study is not finished";
  return curve;
}

/// Adds arrays by curve and limit state to the group.
class FragilityArrays {
 public:
  FragilityArrays(const std::vector<FragilityCurve>& curves, std::string units, Group& group)
      : curves_(curves), units_(std::move(units)), group_(group) {}

  void add_capacities() {
    for (const FragilityCurve& curve : curves_) {
      append("capacity", "record", units_, "least intensity that brings the limit state",
             curve.capacity);
      append("capacity_lower", "record", units_, "greatest intensity run below that", curve.lower);
      append("capacity_upper", "record", units_, "least intensity seen to bring it", curve.upper);
      std::vector<std::string>& findings =
          array("finding", "record", "1", "how well the capacity is known").labels;
      findings.insert(findings.end(), curve.findings.begin(), curve.findings.end());
      count("records", "records", curve.records);
      count("unknown_runs", "runs that failed or lack the result", curve.unknown_runs);
      count("resurrections", "records that stay below it at an intensity above their capacity",
            curve.resurrections);
    }
  }

  void add_fits() {
    for (const FragilityCurve& curve : curves_) {
      const LognormalFit& fit = curve.fit;
      array("fit", "", "1", "'fitted', or why there is no fit")
          .labels.emplace_back(fit.obstacle != nullptr ? fit.obstacle : "fitted");
      estimate("median", "", units_, "median of the lognormal fragility", fit.median);
      estimate("dispersion", "", "1", "standard deviation of ln(capacity)", fit.dispersion);
      for (const BoundedEstimate& point : fit.probability) {
        estimate("probability", "intensity", "1", "probability of reaching the limit state", point);
      }
    }
  }

  void add_observed() {
    std::size_t points = 1;
    for (const FragilityCurve& curve : curves_) points = std::max(points, curve.observed.size());
    group_.add_numbered("point", "point of the observed fragility", points);
    for (const FragilityCurve& curve : curves_) {
      std::vector<double> intensities(points, not_a_number);
      std::vector<double> shares = intensities;
      std::size_t i = 0;
      for (const auto& [intensity, share] : curve.observed) {
        intensities[i] = intensity;
        shares[i++] = share;
      }
      append("observed_intensity", "point", units_, "a stripe or a capacity", intensities);
      append("observed_fraction", "point", "1", "share of the records that reached it", shares);
    }
  }

 private:
  /// It is made when it is first asked for. `axis` follows curve and limit_state, or is empty.
  Array& array(const std::string& name, const std::string& axis, const std::string& units,
               const std::string& long_name) {
    const auto found = std::ranges::find(group_.arrays, name, &Array::name);
    if (found != group_.arrays.end()) return *found;
    Array& made =
        group_.arrays.emplace_back(Array{name, {"curve", "limit_state"}, units, long_name});
    if (!axis.empty()) made.axes.push_back(axis);
    return made;
  }

  void append(const char* name, const char* axis, const std::string& units, const char* long_name,
              const std::vector<double>& values) {
    std::vector<double>& all = array(name, axis, units, long_name).values;
    all.insert(all.end(), values.begin(), values.end());
  }

  void count(const char* name, const char* long_name, double value) {
    Array& counts = array(name, "", "1", long_name);
    counts.meaning.role = Role::diagnostic;
    counts.values.push_back(value);
  }

  void estimate(const std::string& name, const char* axis, const std::string& units,
                const std::string& long_name, const BoundedEstimate& found) {
    array(name, axis, units, long_name).values.push_back(found.value);
    array(name + "_lower", axis, units, "its lower confidence bound").values.push_back(found.lower);
    array(name + "_upper", axis, units, "its upper confidence bound").values.push_back(found.upper);
  }

  const std::vector<FragilityCurve>& curves_;
  std::string units_;
  Group& group_;
};

/// What a reader must know before using the curve.
std::vector<std::string> cautions_about(const FragilityCurve& curve, const Group& description) {
  std::vector<std::string> cautions;
  if (curve.is_unfinished) return cautions;
  if (curve.fit.obstacle != nullptr && description.text_attribute("asked_for") == "yes") {
    cautions.push_back(fmt::format("no fragility is fitted, because {}", curve.fit.obstacle));
  }
  if (curve.is_reached_by_collapse && !curve.is_reached_standing) {
    cautions.emplace_back(
        "only runs that collapse reach it, so its fragility is that of collapse; check its result, "
        "its value and its unit");
  }
  const auto undecided = static_cast<std::size_t>(std::ranges::count(curve.findings, "undecided"));
  if (description.text_attribute("method") == "ida") {
    if (undecided == 0) return cautions;
    cautions.push_back(fmt::format(
        "the capacity of {} is undecided, because runs fail or lack the result; the fit uses only "
        "the bounds that are known",
        counted(undecided, "record")));
  } else if (curve.unknown_runs > 0) {
    cautions.push_back(fmt::format("the fit leaves out {} that failed or lack the result",
                                   counted(static_cast<std::size_t>(curve.unknown_runs), "run")));
  }
  return cautions;
}

}  // namespace

std::size_t FragilityResults::Labels::place_of(const std::string& name) {
  const auto [place, is_new] = places.try_emplace(name, names.size());
  if (is_new) names.push_back(name);
  return place->second;
}

void FragilityResults::add(const Part& part, std::size_t case_number) {
  std::optional<StoredRun> stored = read_stored_run(part);
  if (!stored) return;
  const std::size_t curve = curve_labels_.place_of(stored->curve);
  if (curve == curves_.size()) {
    curves_.emplace_back();
    first_cases_.push_back(static_cast<double>(case_number));
  }
  RecordRuns& own = curves_[curve][record_labels_.place_of(stored->record)];
  if (part.status == Status::interrupted) {
    own.is_unfinished = true;
  } else {
    own.runs.push_back(std::move(stored->run));
  }
}

/// From well below the least intensity that was run to a little above the greatest.
std::vector<double> FragilityResults::curve_intensities() const {
  double least = HUGE_VAL;
  double most = 0;
  for (const CurveRuns& curve : curves_) {
    for (const auto& [record, own] : curve) {
      for (const IntensityRun& run : own.runs) {
        least = std::min(least, run.intensity);
        most = std::max(most, run.intensity);
      }
    }
  }
  return most > 0 ? log_spaced(least / 4, 1.5 * most, points_of_a_curve) : std::vector{1.0};
}

Group FragilityResults::finish() const {
  const std::string units = description_.text_attribute("intensity_units");
  const std::vector<std::string>& states = description_.find_axis("limit_state")->labels;
  Group group;
  group.add_labels("curve", "the values of the other parameters", curve_labels_.names);
  group.add_labels("record", "record", record_labels_.names);
  group.add_axis("intensity", units, description_.text_attribute("intensity_parameter"),
                 curve_intensities());
  group.add("first_case", {"curve"}, "1", "the first case of the curve", first_cases_);
  std::vector<FragilityCurve> curves;
  std::size_t warnings = 0;
  for (std::size_t c = 0; c < curves_.size(); ++c) {
    const std::string of_curve = curves_.size() > 1 ? ", " + curve_labels_.names[c] : "";
    for (std::size_t state = 0; state < states.size(); ++state) {
      curves.push_back(make_curve(curves_[c], state, description_, group));
      for (const std::string& caution : cautions_about(curves.back(), description_)) {
        if (++warnings > most_curves_warned_of) continue;
        group.warnings.push_back(fmt::format("{}{}: {}", states[state], of_curve, caution));
      }
    }
  }
  if (warnings > most_curves_warned_of) {
    group.warnings.push_back(fmt::format("{} more such warnings; see `fit` and `finding`",
                                         warnings - most_curves_warned_of));
  }
  FragilityArrays arrays(curves, units, group);
  arrays.add_fits();
  arrays.add_capacities();
  arrays.add_observed();
  return group;
}

}  // namespace gensui
