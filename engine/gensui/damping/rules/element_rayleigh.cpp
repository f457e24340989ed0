// C = Σ (αₑMₑ + βₑKₑ)

#include <algorithm>

#include "gensui/damping/elements.hpp"
#include "gensui/damping/rules.hpp"

namespace gensui {
namespace {

constexpr const char* element_rayleigh_type = "element_rayleigh";

bool is_filled(const std::vector<Triplet>& entries) {
  return std::ranges::any_of(entries, [](const Triplet& entry) { return entry.value != 0; });
}

void add_element_rayleigh(const Settings& rule, DampingBuilder& builder) {
  const Model& model = builder.model();
  const std::size_t count = model.elements.size();
  Vector share = included_share(rule, model);
  share.resize(count, 1.0);
  std::vector<bool> needs(count);
  for (std::size_t e = 0; e < count; ++e) {
    const Element& element = model.elements[e];
    needs[e] = is_filled(element.mass) || (share[e] != 0 && has_stiffness(element));
  }
  const auto entries = entries_by_element(rule, "coefficients", model, needs);
  Vector alpha(count);
  Vector beta(count);
  for (std::size_t e = 0; e < count; ++e) {
    if (const auto& entry = entries[e]) {
      alpha[e] = (*entry)["alpha"].number();
      beta[e] = share[e] * (*entry)["beta"].number();
    }
  }
  const bool has_default = rule.has("default");
  if (!has_default && is_filled(model.nodal_mass) &&
      std::ranges::any_of(alpha, [](double value) { return value != 0; })) {
    builder.warn(
        "element_rayleigh has no 'default', so the nodal masses get no mass-proportional damping. "
        "Add 'default: {alpha: ...}', with 0 if that is meant");
  }
  builder.add_element_mass(alpha, has_default ? rule["default"]["alpha"].number() : 0.0);
  builder.add_element_stiffness(beta, rule);
  builder.note(no_request(element_rayleigh_type), std::nullopt);
}

}  // namespace

DampingRule element_rayleigh_rule() {
  using namespace shape;
  const ShapeRef pair =
      record({optional("alpha", number(), "The factor on the mass, in 1/s", "0"),
              optional("beta", number(), "The factor on the stiffness, in s", "0")});
  return {element_rayleigh_type, "Rayleigh damping with coefficients for each element or group",
          record_of({{optional("coefficients", map_of(pair), "alpha and beta by element or group"),
                      optional("default", pair, "Those of every other element and of nodal masses"),
                      exclude_key()},
                     tangent_keys()}),
          add_element_rayleigh};
}

}  // namespace gensui
