#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "gensui/base/cache.hpp"
#include "gensui/study/cases/case_set.hpp"
#include "gensui/study/cases/solve_cases.hpp"
#include "gensui/study/fragility/fragility_plan.hpp"
#include "gensui/study/store/case_record.hpp"

namespace gensui {

/// A study that has been checked: what is stored once, and what each case adds to it.
class StudyPlan {
 public:
  /// Binds the cases most likely to be invalid, and throws an error that would stop the study
  /// (CaseSet::is_mistake), or the reason if none can be run. That also reads every input file.
  explicit StudyPlan(CaseSet cases);

  [[nodiscard]] const CaseSet& cases() const { return cases_; }
  [[nodiscard]] const std::optional<FragilityPlan>& fragility() const { return fragility_; }
  [[nodiscard]] bool is_ida() const { return fragility_ && fragility_->search(); }
  /// The first case that could be bound.
  [[nodiscard]] const Case& example() const { return *example_; }
  [[nodiscard]] std::size_t example_index() const { return example_index_; }
  /// In bytes. A case's results exist three times: as arrays, encoded, and in the journal's record.
  [[nodiscard]] double memory_per_thread() const {
    return footprint_.memory + 3 * (footprint_.results + footprint_.histories);
  }
  /// The average size of the results of the cases checked; in an IDA, of a whole search.
  [[nodiscard]] double bytes_per_case() const { return bytes_per_case_; }
  /// How many cases to start solving at once.
  [[nodiscard]] std::size_t batch_size() const { return batch_size_; }

  /// All of the results file that has no case axis.
  [[nodiscard]] Group describe(const std::string& job) const;
  /// Adds one case to a batch: its parameters, what varies of its model and motions, its results.
  void encode(std::size_t index, const SolvedCase& solved, BatchEncoder& encoder) const;

 private:
  struct VaryingMotion {
    const Value* entry;
    bool only_in_scale;
  };

  void check_cases();
  void note_valid_case(std::size_t index, std::unique_ptr<Case> bound, double count);
  void find_varying_motions();
  [[nodiscard]] Group shared_model() const;
  [[nodiscard]] Group shared_motions() const;
  void encode_model(std::size_t index, const Case& bound, BatchEncoder& encoder) const;
  void encode_motions(const Case& bound, BatchEncoder& encoder) const;

  CaseSet cases_;
  std::unique_ptr<Case> example_;
  std::size_t example_index_ = 0;
  std::optional<FragilityPlan> fragility_;
  Footprint footprint_;  ///< the largest among the cases checked
  double bytes_per_case_ = 0;
  std::size_t batch_size_ = 1;
  bool model_varies_ = false;
  mutable Cache<Group> audits_;
  std::vector<VaryingMotion> varying_motions_;
  std::vector<const Value*> motion_references_;  ///< texts in the analyses that may name one
  bool keeps_accelerations_ = false;
};

}  // namespace gensui
