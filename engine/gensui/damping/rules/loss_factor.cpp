// Hysteretic damping: the stiffness becomes Σ (1 + iηₑ)Kₑ. At resonance η acts as the ratio η/2.

#include "gensui/damping/elements.hpp"
#include "gensui/damping/rules.hpp"

namespace gensui {
namespace {

constexpr const char* loss_factor_type = "loss_factor";

void add_loss_factor(const Settings& rule, DampingBuilder& builder) {
  const bool is_uniform = rule.exactly_one_of({"factor", "factors"}) == "factor";
  if (is_uniform && rule.has("default")) {
    rule["default"].reject_key("'default' has no effect beside 'factor'", "remove it");
  }
  const double factor = is_uniform ? rule["factor"].number() : 1.0;
  Vector share = is_uniform ? included_share(rule, builder.model())
                            : stiffness_factors(rule, "factors", builder.model());
  builder.add_loss(factor, share);
  std::optional<double> nominal = is_uniform ? factor : common_value(share);
  if (nominal) *nominal /= 2;
  builder.note(flat_request(loss_factor_type, factor / 2, std::move(share)), nominal);
}

}  // namespace

void refuse_loss_factor(const Damping& damping, const Settings& blamed, const char* analysis) {
  if (damping.loss_stiffness.empty()) return;
  blamed.reject(std::string("loss_factor damping cannot be used in ") + analysis +
                    ": it is defined for steady harmonic motion only, and in time it would respond "
                    "before the load acts",
                "use wide_band or modal damping, with a ratio of half the loss factor");
}

DampingRule loss_factor_rule() {
  using namespace shape;
  const ShapeRef factor = between(0, 2);
  return {loss_factor_type,
          "Hysteretic damping, the same at every frequency; for frequency responses only",
          record({optional("factor", factor, "The loss factor: twice the equivalent damping ratio"),
                  optional("factors", map_of(factor), "Loss factors by element or group"),
                  optional("default", factor, "With 'factors', that of every other element"),
                  exclude_key()}),
          add_loss_factor};
}

}  // namespace gensui
