#include "gensui/damping/damping.hpp"

#include <algorithm>

#include "gensui/damping/negative.hpp"
#include "gensui/damping/rules.hpp"

namespace gensui {
namespace {

const std::vector<DampingRule>& damping_rules() {
  static const std::vector<DampingRule> rules = {
      mass_proportional_rule(), stiffness_proportional_rule(),
      rayleigh_rule(),          element_stiffness_rule(),
      element_rayleigh_rule(),  modal_rule(),
      strain_energy_rule(),     loss_factor_rule(),
      wide_band_rule()};
  return rules;
}

void add_rule(const Settings& settings, DampingBuilder& builder) {
  const std::string type = settings.type();
  for (const DampingRule& rule : damping_rules()) {
    if (type == rule.type) rule.add(settings, builder);
  }
}

}  // namespace

ShapeRef record_of(std::initializer_list<std::vector<Key>> lists) {
  std::vector<Key> keys;
  for (const std::vector<Key>& list : lists) keys.insert(keys.end(), list.begin(), list.end());
  return shape::record(std::move(keys));
}

Request flat_request(std::string_view rule, double ratio, Vector by_element) {
  Request request;
  request.rule = rule;
  request.ratio = {ratio, ratio};
  request.by_element = std::move(by_element);
  return request;
}

Request no_request(std::string_view rule) {
  Request request;
  request.rule = rule;
  request.states_ratio = false;
  return request;
}

double Request::factor(int mode, double w) const {
  if (!by_mode.empty()) return by_mode[std::min<std::size_t>(mode, by_mode.size() - 1)];
  if (w <= omega[0]) return ratio[0];
  if (w >= omega[1]) return ratio[1];
  return ratio[0] + (ratio[1] - ratio[0]) * (w - omega[0]) / (omega[1] - omega[0]);
}

double modal_coefficient(const Damping& damping, std::span<const double> shape, double omega) {
  double coefficient = 0;
  for (int k = 0; k < damping.modal.rank(); ++k) {
    const double share = dot(damping.modal.basis.column(k), shape);
    coefficient += damping.modal.weights[k] * share * share;
  }
  for (const Bell& bell : damping.bells) coefficient += 2 * omega * bell.ratio_at(omega);
  return coefficient;
}

ShapeRef damping_shape() {
  static const ShapeRef rules = [] {
    std::vector<Key> variants;
    for (const DampingRule& rule : damping_rules()) {
      variants.push_back(shape::optional(rule.type, rule.keys, rule.description));
    }
    const ShapeRef rule = shape::defined_as("damping_rule", shape::tagged(std::move(variants)));
    return shape::either({rule, shape::list_of(rule, 0)});
  }();
  return rules;
}

Damping build_damping(const std::optional<Settings>& rules, const Model& model, ModeCache& modes) {
  DampingBuilder builder(model, modes);
  if (rules && rules->is_list()) {
    Mistakes mistakes;
    for (const Settings& rule : rules->items()) mistakes.attempt([&] { add_rule(rule, builder); });
    mistakes.throw_if_any();
  } else if (rules) {
    add_rule(*rules, builder);
  }
  Damping damping = std::move(builder).finish();
  warn_of_negative_damping(model, modes, damping);
  return damping;
}

}  // namespace gensui
