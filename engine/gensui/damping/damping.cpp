#include "gensui/damping/damping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/base/numbers.hpp"
#include "gensui/damping/elements.hpp"
#include "gensui/damping/rules.hpp"
#include "gensui/linalg/symmetric_eigen.hpp"
#include "gensui/linalg/symmetric_factor.hpp"
#include "gensui/model/linearisation.hpp"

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

bool takes(const DampingRule& rule, std::string_view key) {
  return std::ranges::any_of(rule.keys->keys, [&](const Key& own) { return own.name == key; });
}

/// Every rule knows `stiffness` and `exclude`, if only to say why they do not apply.
ShapeRef with_common_keys(const DampingRule& rule) {
  using namespace shape;
  std::vector<Key> keys = rule.keys->keys;
  if (!takes(rule, "stiffness")) {
    keys.push_back(optional("stiffness", choice({"initial", "tangent"}),
                            "Only initial: this rule cannot follow the tangent", "initial"));
  }
  if (!takes(rule, "exclude")) {
    keys.push_back(optional("exclude", element_names_shape(),
                            "Refused: this rule has no stiffness term to leave elements out of"));
  }
  return record(std::move(keys));
}

void reject_unused_keys(const DampingRule& rule, const Settings& settings) {
  if (settings.given("stiffness") && !takes(rule, "stiffness") &&
      settings["stiffness"].text() == "tangent") {
    settings["stiffness"].reject(
        fmt::format("{} damping is built once from the initial structure: it has no stiffness term "
                    "that could follow the tangent",
                    rule.type),
        "remove 'stiffness', or use stiffness_proportional, rayleigh, element_stiffness or "
        "element_rayleigh");
  }
  if (settings.has("exclude") && !takes(rule, "exclude")) {
    settings["exclude"].reject_key(
        fmt::format("'exclude' leaves elements out of a rule's stiffness term, but {} damping acts "
                    "through the masses, not element by element",
                    rule.type),
        "remove it, or use a rule that takes it: strain_energy for modal ratios without these "
        "elements, or rayleigh; element_rayleigh sets alpha for each element");
  }
}

void add_rule(const Settings& settings, DampingBuilder& builder) {
  const std::string type = settings.type();
  for (const DampingRule& rule : damping_rules()) {
    if (type != rule.type) continue;
    reject_unused_keys(rule, settings);
    rule.add(settings, builder);
  }
}

constexpr int most_modes_for_all = 300;
constexpr int modes_of_a_large_model = 50;
constexpr const char* remedy_for_negative =
    "Such motion grows without bound. Choose ratios or coefficients that keep alpha and beta "
    "positive, or use modal or wide_band damping";

bool has_negative_diagonal(const SparseMatrix& a) {
  for (int row = 0; row < a.rows; ++row) {
    for (int k = a.row_start[row]; k < a.row_start[row + 1]; ++k) {
      if (a.value[k] < 0 && a.column[k] == row) return true;
    }
  }
  return false;
}

std::vector<int> negative_modes(const Damping& damping, const Modes& modes, int count) {
  std::vector<int> negative;
  for (int mode = 0; mode < count; ++mode) {
    const auto shape = modes.shapes.column(mode);
    const double mass_term = bilinear_form(shape, damping.mass_term, shape);
    const double coefficient = bilinear_form(shape, damping.matrix, shape) +
                               modal_coefficient(damping, shape, modes.omega[mode]);
    // Mass and stiffness terms that cancel leave rounding error of either sign.
    if (coefficient < -1e-9 * (std::abs(mass_term) + modes.omega[mode])) negative.push_back(mode);
  }
  return negative;
}

/// What can be said of the modes beyond `last_omega`, which were not computed.
std::string describe_high_modes(const Model& model, const Damping& damping, double last_omega) {
  if (damping.beta >= 0) {
    return "a negative beta gives negative damping to the high modes that strain those elements";
  }
  const double crossing = std::sqrt(std::max(0.0, -damping.alpha / damping.beta));
  if (crossing * crossing >= highest_eigenvalue(linear_stiffness(model), model.mass)) return "";
  return fmt::format("the negative beta gives negative damping to every mode above {:.4g} Hz",
                     std::max(crossing, last_omega) / two_pi);
}

/// If a coefficient is negative, adds a warning that names the modes into which C feeds energy.
void warn_of_negative_damping(const Model& model, ModeCache& cache, Damping& damping) {
  const bool has_negative_beta =
      damping.beta < 0 || std::ranges::any_of(damping.element_beta, [](double b) { return b < 0; });
  if (!has_negative_beta && !has_negative_diagonal(damping.mass_term)) return;
  const int available = mode_count(model);
  if (available == 0) return;
  const int count = available <= most_modes_for_all ? available : modes_of_a_large_model;
  const auto modes = cache.lowest(model, count);

  std::vector<std::string> findings;
  if (const auto negative = negative_modes(damping, *modes, count); !negative.empty()) {
    findings.push_back("the rules give negative damping to " + name_modes(negative));
  }
  if (has_negative_beta && count < available) {
    findings.push_back(describe_high_modes(model, damping, modes->omega[count - 1]));
  }
  if (has_negative_beta && available < model.equations) {
    findings.emplace_back("a negative beta gives negative damping to the directions without mass");
  }
  std::string warning;
  for (const std::string& finding : findings) {
    if (!finding.empty()) warning += (warning.empty() ? "" : "; ") + finding;
  }
  if (!warning.empty()) damping.warnings.push_back(warning + ". " + remedy_for_negative);
}

}  // namespace

ShapeRef record_of(std::initializer_list<std::vector<Key>> lists) {
  std::vector<Key> keys;
  for (const std::vector<Key>& list : lists) keys.insert(keys.end(), list.begin(), list.end());
  return shape::record(std::move(keys));
}

ShapeRef range_of(const ShapeRef& item) { return shape::numbers(item)->children.back(); }

ShapeRef pair_of(const ShapeRef& item) {
  return shape::either({shape::list_of(item, 2, 2), range_of(item)});
}

std::array<Settings, 2> read_pair(const Settings& pair) {
  if (pair.is_list()) return {pair.at(0), pair.at(1)};
  if (pair["count"].integer() != 2) {
    pair["count"].reject(fmt::format("'{}' takes two values", pair.key()), "write 'count: 2'");
  }
  return {pair["from"], pair["to"]};
}

RatioRequest flat_request(std::string_view rule, double ratio, Vector by_element) {
  RatioRequest request;
  request.rule = rule;
  request.ratio = {ratio, ratio};
  request.by_element = std::move(by_element);
  return request;
}

RatioRequest no_request(std::string_view rule) {
  RatioRequest request;
  request.rule = rule;
  request.states_ratio = false;
  return request;
}

double RatioRequest::factor(int mode, double w) const {
  if (!by_mode.empty()) return by_mode[std::min<std::size_t>(mode, by_mode.size() - 1)];
  if (w <= omega[0]) return ratio[0];
  if (w >= omega[1]) return ratio[1];
  return ratio[0] + (ratio[1] - ratio[0]) * (w - omega[0]) / (omega[1] - omega[0]);
}

int append_bells(std::vector<Triplet>& entries, const Damping& damping, int first) {
  for (const Bell& bell : damping.bells) {
    append_scaled(entries, 1, bell.mass);
    append_scaled(entries, -1, bell.mass, 0, first);
    append_scaled(entries, -1, bell.mass, first, 0);
    append_scaled(entries, 1, bell.mass, first, first);
    append_scaled(entries, 1, bell.stiffness, first, first);
    first += bell.mass.rows;
  }
  return first;
}

LowRank modal_part(const Damping& damping, int size) {
  LowRank longer{Matrix(size, damping.modal.rank()), damping.modal.weights};
  for (int k = 0; k < longer.rank(); ++k) {
    std::ranges::copy(damping.modal.basis.column(k), longer.basis.column(k).begin());
  }
  return longer;
}

Vector Bell::own_velocity(std::span<const double> velocity) const {
  Vector y = multiply(mass, velocity);
  SymmetricFactor(combine(1, mass, 1, stiffness)).solve(y);
  return y;
}

Vector inherent_damping_force(const Damping& damping, std::span<const double> velocity) {
  Vector force = multiply(damping.matrix, velocity);
  multiply_add(damping.modal, velocity, force);
  for (const Bell& bell : damping.bells) {
    multiply_add(bell.mass, velocity, force);
    multiply_add(bell.mass, bell.own_velocity(velocity), force, -1);
  }
  return force;
}

void add_bell_coefficients(const Damping& damping, double omega, double& coefficient) {
  for (const Bell& bell : damping.bells) coefficient += 2 * omega * bell.ratio_at(omega);
}

double modal_coefficient(const Damping& damping, std::span<const double> shape, double omega) {
  double coefficient = 0;
  for (int k = 0; k < damping.modal.rank(); ++k) {
    const double share = dot(damping.modal.basis.column(k), shape);
    coefficient += damping.modal.weights[k] * share * share;
  }
  add_bell_coefficients(damping, omega, coefficient);
  return coefficient;
}

ShapeRef damping_shape() {
  static const ShapeRef rules = [] {
    std::vector<Key> variants;
    for (const DampingRule& rule : damping_rules()) {
      variants.push_back(shape::optional(rule.type, with_common_keys(rule), rule.description));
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

std::string name_modes(const std::vector<int>& indices) {
  std::string text = indices.size() == 1 ? "mode " : "modes ";
  for (std::size_t first = 0; first < indices.size();) {
    std::size_t last = first;
    while (last + 1 < indices.size() && indices[last + 1] == indices[last] + 1) ++last;
    if (last == first + 1) last = first;
    text += fmt::format("{}{}", first > 0 ? ", " : "", indices[first] + 1);
    if (last > first) text += fmt::format(" to {}", indices[last] + 1);
    first = last + 1;
  }
  return text;
}

}  // namespace gensui
