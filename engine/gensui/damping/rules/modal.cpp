// The rules that give each mode its own ratio: C = Σ 2hᵢωᵢ·(Mφᵢ)(Mφᵢ)ᵀ

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "gensui/damping/anchor.hpp"
#include "gensui/damping/elements.hpp"
#include "gensui/damping/rules.hpp"

namespace gensui {
namespace {

/// β of the tail. Without a ratio of its own it carries on from the last listed mode.
double tail_beta(const Modes& modes, const Vector& ratios, const Settings& rule,
                 DampingBuilder& builder) {
  if (!rule.has("tail")) return 0;
  const Settings tail = rule["tail"];
  const double last_omega = modes.omega[ratios.size() - 1];
  if (!tail.is_map()) return tail.text() == "none" ? 0.0 : 2 * ratios.back() / last_omega;
  const bool is_anchored = !tail.at_most_one_of({"mode", "period", "frequency"}).empty();
  return 2 * tail["ratio"].number() / (is_anchored ? anchor_omega(tail, builder) : last_omega);
}

/// Any mix of two modes of one frequency is a mode, so unequal ratios make C arbitrary.
void warn_of_split_pairs(const Modes& modes, const Vector& ratios, double beta,
                         DampingBuilder& builder) {
  const auto count = static_cast<int>(ratios.size());
  for (int next = 1; next <= count && next < modes.count(); ++next) {
    const double omega = modes.omega[next];
    const double ratio = next < count ? ratios[next] : beta * omega / 2;
    if (omega == 0 || omega - modes.omega[next - 1] > 1e-6 * omega ||
        std::abs(ratio - ratios[next - 1]) <= 1e-5 * ratio) {
      continue;
    }
    builder.warn(fmt::format(
        "modes {} and {} have the same frequency but get different damping ratios, so the "
        "direction that gets each is arbitrary. Give both the same ratio",
        next, next + 1));
  }
}

Key tail_key() {
  using namespace shape;
  std::vector<Key> keys = anchor_keys();
  std::erase_if(keys, [](const Key& key) { return key.name == "fixed_base"; });
  keys.front().description = "The mode at which the tail has the ratio; by default the last listed";
  keys.push_back(required("ratio", ratio(), "The tail's damping ratio at its anchor"));
  return optional("tail", either({choice({"none", "stiffness"}), record(std::move(keys))}),
                  "Stiffness-proportional damping for later modes; 'stiffness' carries on from the "
                  "last listed mode");
}

/// At least the lowest `count` modes; an InputError at `blamed` if the structure has fewer.
std::shared_ptr<const Modes> modes_to_damp(int count, const Settings& blamed,
                                           DampingBuilder& builder) {
  auto modes = AnchorModes(builder).lowest(count, blamed);
  if (modes->omega[count - 1] == 0) {
    blamed.reject("only rigid-body modes are listed, and they have no damping ratio",
                  "list more modes");
  }
  return modes;
}

/// Gives the first modes exactly these ratios, and later ones none or the rule's `tail`.
void damp_modes(const Modes& modes, const Vector& ratios, const Settings& rule,
                DampingBuilder& builder) {
  const double beta = tail_beta(modes, ratios, rule, builder);
  Vector coefficients(ratios.size());
  for (std::size_t mode = 0; mode < ratios.size(); ++mode) {
    const double omega = modes.omega[mode];
    const double from_tail = beta * omega * omega;
    const double rest = 2 * ratios[mode] * omega - from_tail;
    coefficients[mode] = std::abs(rest) > 1e-12 * from_tail ? rest : 0.0;
  }
  builder.add_classical_stiffness(beta);
  builder.add_modal(modes, coefficients);
  warn_of_split_pairs(modes, ratios, beta, builder);
}

constexpr const char* modal_type = "modal";

int listed_modes(const Settings& rule, const Model& model) {
  if (!rule.has("ratios")) return counted_modes(rule, model);
  const auto count = static_cast<int>(rule["ratios"].numbers().size());
  if (rule.has("modes") && rule["modes"].integer() != count) {
    rule["modes"].reject(fmt::format("'ratios' lists {} modes, not this many", count),
                         "remove 'modes'");
  }
  return without_lost_modes(model, count);
}

/// The same at rest, wherever the structure is linearised.
std::shared_ptr<const Modes> modes_at_rest(int count, const Settings& rule,
                                           DampingBuilder& builder) {
  if (rule.has("tail") && (rule["tail"].is_map() || rule["tail"].text() != "none")) {
    rule["tail"].reject_key("a tail needs the modes of the structure as it is linearised",
                            "remove 'tail' or 'modes_at_rest'");
  }
  Model unloaded = builder.model();
  unloaded.under_gravity.reset();
  return builder.cache().lowest(unloaded, count);
}

void add_modal(const Settings& rule, DampingBuilder& builder) {
  const std::string_view key = rule.exactly_one_of({"ratio", "ratios"});
  const int count = listed_modes(rule, builder.model());
  auto modes = modes_to_damp(count, rule[rule.has("modes") ? "modes" : key], builder);
  if (rule["modes_at_rest"].flag()) modes = modes_at_rest(count, rule, builder);
  RatioRequest request;
  request.rule = modal_type;
  request.by_mode = key == "ratio" ? Vector(count, rule[key].number()) : rule[key].numbers();
  request.by_mode.resize(count);
  damp_modes(*modes, request.by_mode, rule, builder);
  const double nominal = request.by_mode.front();
  builder.note(std::move(request), nominal);
}

constexpr const char* strain_energy_type = "strain_energy";

/// Modal damping with hᵢ = Σ hₑ·φᵢᵀKₑφᵢ / Σ φᵢᵀKₑφᵢ.
void add_strain_energy(const Settings& rule, DampingBuilder& builder) {
  const Model& model = builder.model();
  Vector by_element = stiffness_factors(rule, "ratios", model);
  const int count = counted_modes(rule, model);
  const auto modes = modes_to_damp(count, rule.has("modes") ? rule["modes"] : rule, builder);
  Vector by_mode(count);
  for (int mode = 0; mode < count; ++mode) {
    by_mode[mode] = strain_energy_mean(model, by_element, modes->shapes.column(mode));
  }
  damp_modes(*modes, by_mode, rule, builder);
  const std::optional<double> nominal = common_value(by_element);
  builder.note(flat_request(strain_energy_type, 1, std::move(by_element)), nominal);
}

}  // namespace

DampingRule modal_rule() {
  using namespace shape;
  return {
      modal_type, "An exact ratio for each of the first modes",
      record({optional("ratio", ratio(), "One damping ratio for all the listed modes"),
              optional("ratios", either({list_of(ratio()), range_of(ratio())}),
                       "A damping ratio for each mode, from mode 1"),
              optional("modes", integer(1),
                       "How many modes get 'ratio': by default all of a building's, else 12"),
              optional("modes_at_rest", flag(),
                       "Use the modes at rest, even if the structure is linearised under gravity",
                       "false"),
              tail_key()}),
      add_modal};
}

DampingRule strain_energy_rule() {
  using namespace shape;
  return {strain_energy_type,
          "Modal damping whose ratios are the elements', weighted by strain energy",
          record({optional("ratios", map_of(ratio()), "Damping ratios by element or group"),
                  optional("default", ratio(), "The ratio of every other element"),
                  optional("modes", integer(1),
                           "How many modes are damped: by default all of a building's, else 12"),
                  exclude_key(), tail_key()}),
          add_strain_energy};
}

}  // namespace gensui
