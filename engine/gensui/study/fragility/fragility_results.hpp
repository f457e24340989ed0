#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "gensui/study/fragility/fragility_plan.hpp"

namespace gensui {

/// Gathers the runs of a whole study, and makes its capacities and fragility curves.
class FragilityResults {
 public:
  /// `description` is that of the FragilityPlan.
  explicit FragilityResults(Group description) : description_(std::move(description)) {}

  /// Takes any part of any case, in the order of the cases.
  void add(const Part& part, std::size_t case_number);
  /// What the group `fragility` has beside its description.
  [[nodiscard]] Group finish() const;

  struct RecordRuns {
    std::vector<IntensityRun> runs;
    bool is_unfinished = false;
  };
  /// By the record's place on its axis.
  using CurveRuns = std::map<std::size_t, RecordRuns>;

 private:
  /// Labels in the order of their first appearance.
  struct Labels {
    std::vector<std::string> names;
    std::map<std::string, std::size_t> places;

    std::size_t place_of(const std::string& name);
  };

  [[nodiscard]] std::vector<double> curve_intensities() const;

  Group description_;
  Labels curve_labels_;
  Labels record_labels_;
  std::vector<CurveRuns> curves_;
  std::vector<double> first_cases_;
};

}  // namespace gensui
