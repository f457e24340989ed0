#include "gensui/damping/builder.hpp"

#include <algorithm>
#include <cassert>

#include "gensui/linalg/sparse_product.hpp"
#include "gensui/model/linearisation.hpp"

namespace gensui {
namespace {

SparseMatrix scaled(double scale, const SparseMatrix& a) {
  if (scale == 0) return {a.rows, a.columns};
  SparseMatrix result = a;
  for (double& value : result.value) value *= scale;
  return result;
}

SparseMatrix sum(const SparseMatrix& first, const SparseMatrix& second) {
  if (second.empty()) return first;
  return first.empty() ? second : combine(1, first, 1, second);
}

void append(std::vector<Triplet>& entries, double scale, const std::vector<Triplet>& part) {
  if (scale == 0) return;
  for (const Triplet& entry : part) {
    entries.push_back({entry.row, entry.column, scale * entry.value});
  }
}

/// True if K₀ is Σ Kₑ, or is imported and so cannot be taken apart.
bool stiffness_is_sum_of_elements(const Model& model) {
  return !has_p_delta(model) && !model.has_undamped_penalty &&
         std::ranges::none_of(model.channels, &Channel::is_internal);
}

/// The variant that `rule` asks for; absent for initial stiffness.
std::optional<TangentDamping> read_tangent(const Settings& rule) {
  if (rule["stiffness"].text() == "tangent") {
    TangentDamping tangent;
    tangent.holds_ratio = rule["hold"].text() == "ratio";
    tangent.is_incremental = rule["force"].text() == "incremental";
    return tangent;
  }
  for (const char* key : {"hold", "force"}) {
    if (!rule.given(key)) continue;
    rule[key].reject_key(std::string("'") + key + "' has no effect while C is frozen",
                         "add 'stiffness: tangent', or remove it");
  }
  return std::nullopt;
}

}  // namespace

std::vector<Key> tangent_keys() {
  using namespace shape;
  return {
      optional("stiffness", choice({"initial", "tangent"}),
               "initial keeps C frozen; tangent rebuilds it from the last step's stiffness",
               "initial"),
      optional("hold", choice({"coefficient", "ratio"}),
               "With tangent stiffness: keep beta, or rescale it to keep the first mode's ratio",
               "coefficient"),
      optional("force", choice({"total", "incremental"}),
               "With tangent stiffness: the force is C v, or the sum of C times each change in v",
               "total")};
}

void DampingBuilder::Coefficients::add(double scale, const Vector& share) {
  if (share.empty()) {
    uniform += scale;
    return;
  }
  by_element.resize(share.size());
  add_scaled(scale, share, by_element);
}

DampingBuilder::DampingBuilder(const Model& model, ModeCache& cache)
    : model_(model), cache_(cache) {}

std::shared_ptr<const Modes> DampingBuilder::modes(int count) {
  damping_.modes_used = std::max(damping_.modes_used, count);
  return cache_.lowest(model_, count);
}

void DampingBuilder::add_mass(double alpha) {
  damping_.alpha += alpha;
  alpha_.uniform += alpha;
}

void DampingBuilder::add_element_mass(const Vector& alpha, double nodal_alpha) {
  alpha_.add(1, alpha);
  nodal_alpha_ += nodal_alpha;
}

void DampingBuilder::add_dof_dashpot(int dof, double coefficient) {
  append_outer(dof_dashpots_, coefficient, multiply(Row{{dof, 1}}, model_.dof_map));
}

void DampingBuilder::add_stiffness(double beta, const Vector& share, const Settings& rule) {
  damping_.beta += beta;
  add_to_stiffness_term(beta, share, rule);
}

void DampingBuilder::add_element_stiffness(const Vector& beta, const Settings& rule) {
  add_to_stiffness_term(1, beta, rule);
}

void DampingBuilder::add_to_stiffness_term(double scale, const Vector& share,
                                           const Settings& rule) {
  beta_.add(scale, share);
  const std::optional<TangentDamping> tangent = read_tangent(rule);
  if (!tangent) return;
  if (damping_.tangent && (damping_.tangent->holds_ratio != tangent->holds_ratio ||
                           damping_.tangent->is_incremental != tangent->is_incremental)) {
    rule["stiffness"].reject("this rule follows the tangent in another way than an earlier one",
                             "give all tangent rules the same 'hold' and 'force'");
  }
  damping_.tangent = tangent;
  tangent_beta_.add(scale, share);
}

void DampingBuilder::add_classical_stiffness(double beta) {
  damping_.beta += beta;
  beta_.uniform += beta;
  geometric_beta_ += beta;
}

void DampingBuilder::add_modal(const Modes& modes, const Vector& coefficients) {
  assert(std::ssize(coefficients) <= modes.count());
  LowRank& modal = damping_.modal;
  const auto added = std::ranges::count_if(coefficients, [](double c) { return c != 0; });
  Matrix basis(model_.equations, modal.rank() + static_cast<int>(added));
  std::ranges::copy(modal.basis.values(), basis.values().begin());
  for (std::size_t mode = 0; mode < coefficients.size(); ++mode) {
    if (coefficients[mode] == 0) continue;
    multiply_add(model_.mass, modes.shapes.column(static_cast<int>(mode)),
                 basis.column(modal.rank()));
    modal.weights.push_back(coefficients[mode]);
  }
  modal.basis = std::move(basis);
}

void DampingBuilder::add_bell(double omega, double ratio) {
  damping_.bells.push_back({scaled(4 * ratio * omega, model_.mass),
                            scaled(4 * ratio / omega, linear_stiffness(model_)), omega, ratio});
}

void DampingBuilder::add_loss(double factor, const Vector& share) { loss_.add(factor, share); }

void DampingBuilder::note(RatioRequest request, std::optional<double> nominal) {
  damping_.requests.push_back(std::move(request));
  has_nominal_ratio_ = has_nominal_ratio_ && nominal;
  damping_.nominal_ratio = has_nominal_ratio_
                               ? std::optional(damping_.nominal_ratio.value_or(0) + *nominal)
                               : std::nullopt;
}

Vector DampingBuilder::of_each_element(const Coefficients& coefficients) const {
  Vector values(model_.elements.size());
  for (std::size_t e = 0; e < values.size(); ++e) values[e] = coefficients.of(e);
  return values;
}

SparseMatrix DampingBuilder::assemble_mass() const {
  if (alpha_.by_element.empty()) return scaled(alpha_.uniform, model_.real_mass);
  std::vector<Triplet> entries = dof_dashpots_;
  append(entries, alpha_.uniform + nodal_alpha_, model_.nodal_mass);
  for (std::size_t e = 0; e < model_.elements.size(); ++e) {
    append(entries, alpha_.of(e), model_.elements[e].mass);
  }
  return {model_.equations, model_.equations, entries};
}

SparseMatrix DampingBuilder::assemble_stiffness(const Coefficients& coefficients) const {
  if (coefficients.by_element.empty() &&
      (coefficients.uniform == 0 || stiffness_is_sum_of_elements(model_))) {
    return scaled(coefficients.uniform, model_.stiffness);
  }
  std::vector<Triplet> entries;
  entries.reserve(4 * model_.elements.size());
  for (std::size_t e = 0; e < model_.elements.size(); ++e) {
    append(entries, coefficients.of(e), model_.elements[e].stiffness);
  }
  return {model_.equations, model_.equations, entries};
}

Damping DampingBuilder::finish() && {
  damping_.mass_term = assemble_mass();
  damping_.stiffness_term = assemble_stiffness(beta_);
  if (geometric_beta_ != 0) {
    damping_.stiffness_term =
        sum(damping_.stiffness_term, scaled(geometric_beta_, model_.geometric_stiffness));
    // Gravity turns a penalty. Without the penalty itself, that change would be indefinite.
    if (model_.under_gravity && !model_.has_undamped_penalty) {
      damping_.stiffness_term =
          sum(damping_.stiffness_term, scaled(geometric_beta_, condensed_change(model_)));
    }
  }
  damping_.matrix = sum(damping_.mass_term, damping_.stiffness_term);
  if (!model_.imported_damping.empty()) {
    damping_.matrix = sum(damping_.matrix, model_.imported_damping);
  }
  damping_.element_beta = of_each_element(beta_);
  damping_.loss_stiffness = assemble_stiffness(loss_);
  if (damping_.modal.rank() == 0) damping_.modal.basis = Matrix(model_.equations, 0);
  if (damping_.tangent) {
    damping_.tangent->element_beta = of_each_element(tangent_beta_);
    damping_.tangent->initial = assemble_stiffness(tangent_beta_);
  }
  return std::move(damping_);
}

}  // namespace gensui
