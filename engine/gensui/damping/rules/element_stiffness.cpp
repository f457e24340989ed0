// C = Σ (2hₑ/ω)·Kₑ

#include "gensui/damping/anchor.hpp"
#include "gensui/damping/elements.hpp"
#include "gensui/damping/rules.hpp"

namespace gensui {
namespace {

constexpr const char* element_stiffness_type = "element_stiffness";

void add_element_stiffness(const Settings& rule, DampingBuilder& builder) {
  Vector ratios = stiffness_factors(rule, "ratios", builder.model());
  Vector beta(ratios.size());
  add_scaled(2 / anchor_omega(rule, builder), ratios, beta);
  builder.add_element_stiffness(beta, rule);
  const std::optional<double> nominal = common_value(ratios);
  builder.note(flat_request(element_stiffness_type, 1, std::move(ratios)), nominal);
}

}  // namespace

DampingRule element_stiffness_rule() {
  using namespace shape;
  return {
      element_stiffness_type, "Stiffness-proportional, with a ratio for each element or group",
      record_of({{optional("ratios", map_of(ratio()), "Damping ratios by element or group"),
                  optional("default", ratio(), "The ratio of every other element"), exclude_key()},
                 anchor_keys(),
                 tangent_keys()}),
      add_element_stiffness};
}

}  // namespace gensui
