#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gensui/study/cases/solve_cases.hpp"
#include "gensui/study/fragility/intensity_search.hpp"
#include "gensui/study/store/case_record.hpp"

namespace gensui {

/// `study.ida` and `study.fragility`: the limit states, and which cases make up which curve.
class FragilityPlan {
 public:
  /// Nothing if the study has no fragility. Stripes of a structure that can collapse have one
  /// without asking. `example` is a case that could be bound.
  static std::optional<FragilityPlan> of(const CaseSet& cases, const Case& example);

  [[nodiscard]] const std::string& analysis() const { return analysis_; }
  /// Of an IDA.
  [[nodiscard]] const std::optional<IntensitySearch>& search() const { return search_; }
  /// About how many runs each case of the CaseSet takes.
  [[nodiscard]] double runs_per_case() const;
  /// A line for `gensui check`.
  [[nodiscard]] std::string summary() const;

  /// The group `fragility` of the analysis, without what depends on the cases.
  [[nodiscard]] Group describe() const;
  /// Adds the case's part of fragility/runs. `values` is its part of /cases.
  void encode(const Group& values, const SolvedCase& solved, BatchEncoder& encoder) const;
  [[nodiscard]] std::string verdicts(const SolvedCase& solved) const;

 private:
  struct Threshold {
    Settings result;  ///< its `result` and `at`
    double value;
    std::string units;
  };
  struct Judgement {
    Status status;
    std::vector<double> demands;  ///< by limit state, as are the verdicts
    std::string verdicts;
  };

  FragilityPlan(const CaseSet& cases, const Case& example, const Settings& study);
  void read_intensity(const CaseSet& cases, const Settings& study);
  void sort_parameters(const CaseSet& cases);
  void read_thresholds(const Settings& thresholds, const std::optional<Group>& sample);
  void check_size(const CaseSet& cases, const Settings& study) const;
  [[nodiscard]] std::string curve_of(const Group& values) const;
  [[nodiscard]] std::string record_of(const Group& values) const;
  [[nodiscard]] Judgement judge(const SolvedCase& solved) const;

  std::optional<Settings> settings_;  ///< `study.fragility`
  std::string analysis_;
  std::string intensity_;
  std::string intensity_units_;
  std::optional<IntensitySearch> search_;
  std::vector<std::string> record_parameters_;
  std::vector<std::string> curve_parameters_;
  std::vector<Threshold> thresholds_;
  std::vector<std::string> limit_states_{"collapse"};
};

/// What FragilityPlan::encode has stored of one run.
struct StoredRun {
  std::string curve;
  std::string record;
  IntensityRun run;
};
/// Nothing if this is another part of the case.
std::optional<StoredRun> read_stored_run(const Part& part);

}  // namespace gensui
