#pragma once

// The frequencies at which rules anchor their ratios.

#include <memory>
#include <optional>

#include "gensui/damping/builder.hpp"

namespace gensui {

/// `mode`, `period`, `frequency` and `fixed_base`.
std::vector<Key> anchor_keys();
Key fixed_base_key();

/// The modes that a rule's mode numbers refer to: the whole linear structure's, or with
/// `fixed_base` those of the structure with the named elements held rigid.
class AnchorModes {
 public:
  explicit AnchorModes(DampingBuilder& builder) : builder_(builder) {}
  AnchorModes(const Settings& rule, DampingBuilder& builder);

  [[nodiscard]] const Model& model() const { return fixed_base_ ? *fixed_base_ : builder_.model(); }
  /// At least the lowest `count`; an InputError at `blamed` if there are fewer.
  std::shared_ptr<const Modes> lowest(int count, const Settings& blamed);
  /// ω of mode `number`, which is from 1, among `modes`. A rigid-body mode is an InputError.
  static double omega_of(const Modes& modes, int number, const Settings& blamed);

 private:
  DampingBuilder& builder_;
  std::optional<Model> fixed_base_;
};

/// ω from the keys of anchor_keys().
double anchor_omega(const Settings& rule, DampingBuilder& builder);
/// ω from a period in s if `is_period`, and otherwise from a frequency in Hz.
double omega_from(const Settings& value, bool is_period);
/// An InputError if the rule has `fixed_base` although `key` stands in place of modes.
void reject_unused_fixed_base(const Settings& rule, std::string_view key);
/// The `modes` of a rule or an analysis that takes the lowest modes. By default these are all of a
/// building's, and up to 12 of any other structure's.
int counted_modes(const Settings& settings, const Model& model);

}  // namespace gensui
