#pragma once

#include <deque>
#include <string>
#include <vector>

#include "gensui/study/case_set.hpp"

namespace gensui {

/// The damping rules under which `gensui compare` runs the cases of a scenario.
class RuleChoice {
 public:
  /// The scenario's `damping_rules`, or else the usual rules at `ratio`. If that is not positive,
  /// they take the ratio of the scenario's own damping.
  RuleChoice(const CaseSet& cases, double ratio);
  RuleChoice(const RuleChoice&) = delete;
  RuleChoice& operator=(const RuleChoice&) = delete;

  /// Every case under every rule. It must not outlive this object.
  [[nodiscard]] CaseSet cases() const;
  /// Adds the rules, and why any was left out, to the root of the results.
  void describe(Group& root) const;

 private:
  void add(const std::string& name, const Value& rule);
  void add_usual_rules(double ratio);
  void try_rule(const std::string& name, const std::string& keys);

  const CaseSet& cases_;
  std::vector<std::string> names_;
  std::vector<const Value*> rules_;
  std::string ratio_;
  std::vector<std::string> warnings_;
  ShapeRef shape_;
  std::deque<SourceFile> sources_;
  std::deque<Value> values_;
};

}  // namespace gensui
