#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "gensui/study/cases/factor.hpp"

namespace gensui {

/// The cases of a study, made on demand from their index. The last factor varies fastest. In an IDA
/// each of them starts a search, and the last column is the intensity.
class CaseSet {
 public:
  /// The scenario's `study`; without one, a single case.
  explicit CaseSet(const Scenario& scenario);
  /// These cases, repeated for each row of `factor`, which varies slowest.
  [[nodiscard]] CaseSet crossed_with(Factor factor) const;

  [[nodiscard]] const Scenario& scenario() const { return *scenario_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// Builds the case's structure, damping and analyses from its parameters.
  [[nodiscard]] std::unique_ptr<Case> bind(std::size_t index) const;
  /// In an IDA: the same at another intensity.
  [[nodiscard]] std::unique_ptr<Case> bind_at(std::size_t index, double intensity) const;
  [[nodiscard]] std::vector<ParameterValue> parameters_of(std::size_t index) const;
  [[nodiscard]] std::vector<const Factor::Column*> columns() const;
  /// True if its values are the names of motions.
  [[nodiscard]] bool names_motions(const Factor::Column& column) const;
  /// The group /cases of one case: a scalar for each column.
  [[nodiscard]] Group values(std::size_t index) const;
  /// "case 3 (h = 0.02, motion = kobe)".
  [[nodiscard]] std::string describe(std::size_t index) const;
  /// Lines to end a message about this case with: the case, and its row if a table gave it.
  [[nodiscard]] std::string error_context(std::size_t index) const;
  /// True if the `error` from binding this case should stop the study, and not just fail the case:
  /// a number is outside its key's bounds, or the case's names fail even with the numbers of the
  /// case `valid`, which can be bound.
  [[nodiscard]] bool is_mistake(const InputError& error, std::size_t index,
                                std::size_t valid) const;
  /// A few cases that between them have every name and every extreme number.
  [[nodiscard]] std::vector<std::size_t> extreme_cases() const;

  /// False only if this part of the scenario, apart from its entry `except`, is equal in all cases.
  [[nodiscard]] bool affects(const Value& value, std::string_view except = {}) const;
  [[nodiscard]] bool affects_structure_or_damping() const;
  /// Equal for two cases only if their structure and damping are. `binding` is that of the case.
  [[nodiscard]] std::string model_key(std::size_t index, const Binding& binding) const;
  /// The column whose names are those of damping rules, or "".
  [[nodiscard]] std::string rule_column() const;

  /// The attributes of /cases.
  [[nodiscard]] Group outline() const;

 private:
  /// Refuses reserved and repeated names and too many cases, and sets size_ and varied_mask_.
  void check();
  [[nodiscard]] std::unique_ptr<Case> bind(std::size_t index,
                                           std::vector<ParameterValue> parameters) const;
  template <class Visit>
  void for_each_column(std::size_t index, const Visit& visit) const;
  void describe_motion_sets(Group& outline) const;

  const Scenario* scenario_;
  std::vector<Factor> factors_;
  std::size_t size_ = 1;
  std::uint64_t varied_mask_ = 0;  // bit i % 64 for each varied parameter i, as in Value
};

}  // namespace gensui
