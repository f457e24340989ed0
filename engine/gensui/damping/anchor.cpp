#include "gensui/damping/anchor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <vector>

#include "gensui/base/numbers.hpp"
#include "gensui/damping/elements.hpp"
#include "gensui/linalg/dense.hpp"
#include "gensui/linalg/elimination.hpp"
#include "gensui/model/linearisation.hpp"
#include "gensui/model/model.hpp"

namespace gensui {
namespace {

/// The structure with some of its elements made rigid, exactly, by eliminating unknowns. It has
/// only what its modes need: the equations, dofs, M, K and the ground's inertia.
Model with_rigid_elements(const Model& model, const std::vector<bool>& is_rigid) {
  // A rigid element is unstrained: every row of Kₑq vanishes.
  std::map<std::pair<std::size_t, int>, Row> conditions;
  for (std::size_t e = 0; e < is_rigid.size(); ++e) {
    if (!is_rigid[e]) continue;
    for (const Triplet& k : model.elements[e].stiffness) {
      conditions[{e, k.row}].push_back({k.column, k.value});
    }
  }
  Elimination elimination(std::vector<Elimination::Unknown>(model.equations),
                          static_cast<int>(conditions.size()));
  for (const auto& condition : conditions) elimination.add(condition.second);
  std::vector<int> kept;
  const SparseMatrix basis = elimination.basis(kept);

  Model held;
  held.geometry.dimensions = model.geometry.dimensions;
  held.units = model.units;
  held.equations = basis.columns;
  for (const int equation : kept) held.equation_labels.push_back(model.equation_labels[equation]);
  held.dofs = model.dofs;
  held.dof_map = product(model.dof_map, basis);
  held.directions = model.directions;
  held.ground_inertia = multiply(transposed(basis), model.ground_inertia);
  held.total_mass = model.total_mass;
  held.lost_modes = model.lost_modes;
  held.mass = congruence(model.mass, basis);
  held.stiffness = congruence(linear_stiffness(model), basis);
  return held;
}

}  // namespace

Key fixed_base_key() {
  return shape::optional("fixed_base", element_names_shape(),
                         "Isolators or soil springs (elements or groups) to hold rigid while the "
                         "anchoring modes are found");
}

std::vector<Key> anchor_keys() {
  using namespace shape;
  return {optional("mode", integer(1), "The mode that gets the ratio; 1 if nothing else is given"),
          optional("period", positive(dimension::time), "The period that gets the ratio, in s"),
          optional("frequency", positive(), "The frequency that gets the ratio, in Hz"),
          fixed_base_key()};
}

AnchorModes::AnchorModes(const Settings& rule, DampingBuilder& builder) : builder_(builder) {
  if (!rule.has("fixed_base")) return;
  const Settings names = rule["fixed_base"];
  fixed_base_ = with_rigid_elements(builder.model(), named_elements(names, builder.model()));
  // The named elements may be rigid links already, which is no mistake.
  if (fixed_base_->equations == builder.model().equations && !builder.model().before_links) {
    names.reject("'fixed_base' names nothing that has stiffness",
                 "name the bearings or the soil springs");
  }
  if (fixed_base_->equations == 0) {
    names.reject("'fixed_base' holds the whole structure rigid",
                 "name only the bearings or the soil springs");
  }
}

std::shared_ptr<const Modes> AnchorModes::lowest(int count, const Settings& blamed) {
  const int available = mode_count(model());
  if (count > available || available == 0) {
    blamed.reject(
        fmt::format("there is no mode {}: the {}structure has {}{}", std::max(count, 1),
                    fixed_base_ ? "fixed-base " : "", available,
                    model().lost_modes > 0 ? ", since rigid links and token masses have none" : ""),
        available > 0 ? fmt::format("use modes 1 to {}", available) : "give the structure mass");
  }
  return fixed_base_ ? builder_.cache().lowest(*fixed_base_, count) : builder_.modes(count);
}

double AnchorModes::omega_of(const Modes& modes, int number, const Settings& blamed) {
  assert(number >= 1 && number <= modes.count());
  if (modes.omega[number - 1] == 0) {
    blamed.reject(fmt::format("mode {} is a rigid-body mode, which has no damping ratio", number),
                  "name a mode that deforms the structure, or give a period");
  }
  return modes.omega[number - 1];
}

double omega_from(const Settings& value, bool is_period) {
  return is_period ? two_pi / value.number() : two_pi * value.number();
}

void reject_unused_fixed_base(const Settings& rule, std::string_view key) {
  if (!rule.has("fixed_base")) return;
  rule["fixed_base"].reject_key(
      fmt::format("'fixed_base' has no effect with '{}', which needs no modes", key),
      "anchor the rule by mode number, or remove 'fixed_base'");
}

double anchor_omega(const Settings& rule, DampingBuilder& builder) {
  const std::string_view key = rule.at_most_one_of({"mode", "period", "frequency"});
  if (key == "period" || key == "frequency") {
    reject_unused_fixed_base(rule, key);
    return omega_from(rule[key], key == "period");
  }
  const Settings blamed = key.empty() ? rule : rule[key];
  const int number = key.empty() ? 1 : blamed.integer();
  return AnchorModes::omega_of(*AnchorModes(rule, builder).lowest(number, blamed), number, blamed);
}

int counted_modes(const Settings& settings, const Model& model) {
  constexpr int modes_of_a_frame = 12;
  if (settings.has("modes")) return without_lost_modes(model, settings["modes"].integer());
  const int available = mode_count(model);
  return model.geometry.is_stick() ? available : std::min(available, modes_of_a_frame);
}

}  // namespace gensui
