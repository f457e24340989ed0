// C = (2h/ω)·K

#include "gensui/damping/anchor.hpp"
#include "gensui/damping/elements.hpp"
#include "gensui/damping/rules.hpp"

namespace gensui {
namespace {

constexpr const char* stiffness_proportional_type = "stiffness_proportional";

void add_stiffness_proportional(const Settings& rule, DampingBuilder& builder) {
  const double ratio = rule["ratio"].number();
  Vector share = included_share(rule, builder.model());
  builder.add_stiffness(2 * ratio / anchor_omega(rule, builder), share, rule);
  builder.note(flat_request(stiffness_proportional_type, ratio, std::move(share)), ratio);
}

}  // namespace

DampingRule stiffness_proportional_rule() {
  return {stiffness_proportional_type, "C = beta K: the ratio rises with frequency",
          record_of({{shape::required("ratio", shape::ratio(), "The damping ratio at the anchor"),
                      exclude_key()},
                     anchor_keys(),
                     tangent_keys()}),
          add_stiffness_proportional};
}

}  // namespace gensui
