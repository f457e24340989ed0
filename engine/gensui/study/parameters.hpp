#pragma once

// A scenario's parameters, as `study` and `optimise` refer to them.

#include <optional>
#include <string>

#include "gensui/scenario/scenario.hpp"

namespace gensui {

/// A parameter that is going to be varied.
class VariedParameter {
 public:
  /// An InputError at `where` unless the scenario declares and uses it, and it is not overridden.
  VariedParameter(const Scenario& scenario, const std::string& name, const Location& where);
  /// The parameter that the key of `entry` names.
  VariedParameter(const Scenario& scenario, const Settings& entry)
      : VariedParameter(scenario, entry.key(), entry.value().key_where) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] int index() const { return index_; }
  [[nodiscard]] bool is_name() const { return is_name_; }
  [[nodiscard]] std::string units() const;

  /// A value as typed, which must be of the kind that the parameter was declared with.
  [[nodiscard]] ParameterValue value(const std::string& text, const Location& where) const;
  [[nodiscard]] double number(const Settings& typed) const;

 private:
  std::string name_;
  Units units_;
  int index_;
  bool is_name_;
  std::optional<Dimension> dimension_;
};

/// Calls visit(node) for `value` and everything in it.
template <class Visit>
void for_each_value(const Value& value, const Visit& visit) {
  visit(value);
  for (const Value& item : value.items) for_each_value(item, visit);
}

/// For messages and labels.
std::string to_text(const ParameterValue& value);

}  // namespace gensui
