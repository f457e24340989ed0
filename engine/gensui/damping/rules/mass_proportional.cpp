// C = 2hω·M

#include "gensui/damping/anchor.hpp"
#include "gensui/damping/rules.hpp"

namespace gensui {
namespace {

constexpr const char* mass_proportional_type = "mass_proportional";

void add_mass_proportional(const Settings& rule, DampingBuilder& builder) {
  const double ratio = rule["ratio"].number();
  builder.add_mass(2 * ratio * anchor_omega(rule, builder));
  builder.note(flat_request(mass_proportional_type, ratio), ratio);
}

}  // namespace

DampingRule mass_proportional_rule() {
  return {mass_proportional_type, "C = alpha M: the ratio falls with frequency",
          record_of({{shape::required("ratio", shape::ratio(), "The damping ratio at the anchor")},
                     anchor_keys()}),
          add_mass_proportional};
}

}  // namespace gensui
