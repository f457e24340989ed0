// A link r times as stiff as the rest costs r·10⁻¹⁶ in rounding, and taking it as rigid costs 1/r.
// The two meet near r = 10⁸. A ratio alone would take a whole structure for rigid beside a token
// spring, so a link must also be stiffer than any real part.
//
// A link's force follows from equilibrium. Let d be the motion in which that link alone stretches
// by one. With the load P and the forces f of members, springs and P-Delta, virtual work gives
//
//   force = dᵀ(P − f − M T z̈).
//
// Any motion T y may be added to d. The one that makes dᵀM T zero removes the acceleration, and
// with it all damping that is proportional to mass or modal. So the force is linear in the state
// and the load, and like a member's it holds no inherent damping. Links that hold the same motion
// share the force by their stiffnesses.

#include "gensui/model/rigid_links.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "gensui/base/error.hpp"
#include "gensui/base/text.hpp"
#include "gensui/linalg/dense.hpp"
#include "gensui/linalg/elimination.hpp"
#include "gensui/linalg/mass_root.hpp"
#include "gensui/linalg/sparse_product.hpp"
#include "gensui/linalg/symmetric_factor.hpp"
#include "gensui/model/modes.hpp"
#include "gensui/model/probe_list.hpp"

namespace gensui {
namespace {

// No real part holds the whole mass at 5 kHz, unless it is a very light one.
constexpr double unreal_omega_squared = 1e9;
constexpr double unreal_with_mass = 1e11;     // N/m, at least
constexpr double unreal_without_mass = 1e14;  // N/m
/// A spring below this share of the unreal stiffness only stands for a pin or a slide.
constexpr double token_spring = 1e-12;

// Ratios to the ordinary stiffness.
constexpr double rigid_ratio = 1e7;
constexpr double least_rigid_ratio = 1e5;
constexpr double most_elastic_ratio = 1e10;
constexpr double penalty_ratio = 1e8;

/// If links are r times as stiff as the next member, their share of a load is off by about 1/r.
constexpr double clear_gap = 1e4;

/// A link must be this much stiffer than the rest in the motion that it holds.
constexpr double firm_hold = 1e4;

/// Internal unknowns go first, so that they stay without mass. Rotations go last, so that a rigid
/// body is described as a diaphragm is.
std::vector<Elimination::Unknown> describe_unknowns(const Model& model, int nodal, double length) {
  std::vector<Elimination::Unknown> unknowns(model.equations);
  for (int i = 0; i < model.equations; ++i) {
    if (is_rotation(model.equation_directions[i])) unknowns[i] = {1 / length, 0.05};
    if (i >= nodal) unknowns[i].preference = 1e6;
  }
  return unknowns;
}

void warn_of_links(const std::vector<RigidLink>& links, Model& model) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < links.size(); ++k) {
    if (k > 0 && links[k].name == links[k - 1].name) continue;
    names.push_back(links[k].name);
  }
  const bool is_one = names.size() == 1;
  model.warnings.push_back(fmt::format(
      "{} {} treated as rigid where {} stiffness dwarfs the rest of the structure's: as a "
      "constraint, with no mode or damping of its own, and with its force from equilibrium",
      list_some(names), is_one ? "is" : "are", is_one ? "its" : "their"));
}

void warn_of_held_mass(const Model& before, Model& model) {
  constexpr double notable_share = 1e-3;
  std::vector<std::string> shares;
  for (std::size_t i = 0; i < model.directions.size(); ++i) {
    const double held = before.total_mass[i] - model.total_mass[i];
    if (held <= notable_share * before.total_mass[i]) continue;
    shares.push_back(fmt::format("{:.3g} % of the mass in {}", 100 * held / before.total_mass[i],
                                 model.directions[i]));
  }
  if (shares.empty()) return;
  model.warnings.push_back(fmt::format(
      "rigid links hold {} to the ground: that mass is in no mode, and not in total_mass",
      join(shares, " and ")));
}

/// Puts the links' forces into probes.
class ForceRecovery {
 public:
  ForceRecovery(const Model& model, const SparseMatrix& basis, SparseMatrix influence)
      : basis_(basis),
        influence_(std::move(influence)),
        gravity_(model.gravity_load),
        member_forces_(product(member_stiffness(model), basis)) {
    channel_rows_.columns = model.equations;
    for (const Channel& channel : model.channels) append_row(channel_rows_, channel.deformation);
    channel_rows_ = transposed(channel_rows_);
    std::vector<Triplet> entries;
    for (int direction = 0; direction < model.ground_inertia.columns(); ++direction) {
      for (int i = 0; i < model.equations; ++i) {
        entries.push_back({i, direction, -model.ground_inertia(i, direction)});
      }
    }
    ground_load_ = SparseMatrix(model.equations, model.ground_inertia.columns(), entries);
  }

  void apply(Probes& probes) const {
    SparseMatrix of_load = product(probes.of_displacement, influence_);
    probes.of_displacement = product(probes.of_displacement, basis_);
    if (of_load.empty()) return;
    probes.of_displacement =
        combine(1, probes.of_displacement, -1, product(of_load, member_forces_));
    probes.of_channel_force =
        combine(1, probes.of_channel_force, -1, product(of_load, channel_rows_));
    if (!gravity_.empty()) {
      probes.of_gravity.resize(probes.size());
      multiply_add(of_load, gravity_, probes.of_gravity);
    }
    probes.of_ground = product(of_load, ground_load_, 1e-10);
    probes.of_load = std::move(of_load);
  }

 private:
  const SparseMatrix& basis_;
  SparseMatrix influence_;
  Vector gravity_;
  SparseMatrix member_forces_;  // unknowns × z
  SparseMatrix channel_rows_;   // unknowns × channels
  SparseMatrix ground_load_;    // unknowns × directions: −L
};

/// `kept` gives the model's equation for each row of `stiffness`, unless it is empty.
SymmetricFactor factorise_or_refuse(const SparseMatrix& stiffness, std::span<const int> kept,
                                    const Model& model, const Location& blamed) {
  int equation = -1;
  try {
    SymmetricFactor factor(stiffness);
    equation = factor.negative_equation();
    if (equation < 0) return factor;
  } catch (const ZeroPivot& pivot) {
    equation = pivot.equation();
  }
  throw Unrunnable(blamed, describe_instability(model, kept.empty() ? equation : kept[equation]),
                   "P-Delta needs a structure that stands under its gravity load");
}

}  // namespace

StiffnessSurvey::StiffnessSurvey(double length, double mass, const Units& units)
    : rigidity_{.length = length},
      unreal_(std::max(
          unreal_omega_squared * mass,
          (mass > 0 ? unreal_with_mass : unreal_without_mass) * units.metres / units.newtons)) {}

void StiffnessSurvey::add(double stiffness, bool is_rotational) {
  const double level = rigidity_.level(stiffness, is_rotational);
  if (level > 0 && std::isfinite(level)) elastic_.push_back(level);
}

bool StiffnessSurvey::add_nonlinear(const LawProperties& law, bool is_rotational) {
  const double level = rigidity_.level(law.linear.stiffness, is_rotational);
  if (level > 0) nonlinear_.push_back(level);
  if (level < unreal_ || level <= most_nonlinear_) return false;
  most_nonlinear_ = level;
  return true;
}

/// The lower quintile of the real stiffnesses, since stiff joint panels and offsets may outnumber
/// the members. The lowest stiffness, if none is real.
double StiffnessSurvey::ordinary_level() const {
  std::vector<double> levels = elastic_;
  levels.insert(levels.end(), nonlinear_.begin(), nonlinear_.end());
  std::ranges::sort(levels);
  const auto first = std::ranges::lower_bound(levels, token_spring * unreal_);
  const auto end = std::ranges::lower_bound(levels, unreal_);
  return first == end ? levels.front() : first[(end - first) / 5];
}

// Members of like stiffness must be all rigid or all elastic, or the rigid ones would take the
// others' load. So the cut moves down to the lowest clear gap, or else up to one.
void StiffnessSurvey::cut_at_gap(std::vector<std::string>& warnings) {
  const double ordinary = rigidity_.ordinary;
  std::ranges::sort(elastic_);
  const auto first_of = [&](double level) {
    return static_cast<int>(std::ranges::lower_bound(elastic_, level) - elastic_.begin());
  };
  const int count = static_cast<int>(elastic_.size());
  const int usual = first_of(std::max(unreal_, rigid_ratio * ordinary));
  if (usual == count) return;
  const int lowest = first_of(std::max(unreal_ / 100, least_rigid_ratio * ordinary));
  const int highest = std::max(usual, first_of(most_elastic_ratio * ordinary));
  const auto gap = [&](int i) {
    return i == count ? HUGE_VAL : elastic_[i] / (i > 0 ? elastic_[i - 1] : ordinary);
  };
  int cut = usual;
  const auto consider = [&](int i) {
    if (gap(cut) < clear_gap && gap(i) > gap(cut)) cut = i;
  };
  for (int i = usual - 1; i >= lowest; --i) {
    if (gap(i) >= clear_gap) cut = i;
    consider(i);
  }
  for (int i = usual + 1; i <= highest; ++i) consider(i);
  if (cut == count) return;
  rigidity_.least = elastic_[cut] / std::sqrt(gap(cut));
  if (gap(cut) >= clear_gap / 10) return;
  warnings.push_back(fmt::format(
      "some members are rigid and others only {:.2g} times softer: where they share a load, the "
      "rigid ones take too much of it. Give all rigid members one stiffness",
      gap(cut)));
}

Rigidity StiffnessSurvey::finish(std::vector<std::string>& warnings) {
  const auto is_unreal = [&](double level) { return level >= unreal_; };
  if (most_nonlinear_ == 0 && std::ranges::none_of(elastic_, is_unreal)) return rigidity_;
  rigidity_.ordinary = ordinary_level();
  rigidity_.penalty = std::max(unreal_, penalty_ratio * rigidity_.ordinary);
  cut_at_gap(warnings);
  if (const double ratio = most_nonlinear_ / rigidity_.ordinary; ratio >= most_elastic_ratio) {
    warnings.push_back(fmt::format(
        "'{}' is {:.1g} times as stiff as the rest of the structure, so rounding may spoil every "
        "result. Only what is elastic can be treated as rigid: make it elastic, or lower its "
        "stiffness to a million times the rest's",
        stiffest_nonlinear_, ratio));
  }
  return rigidity_;
}

std::string list_some(const std::vector<std::string>& names) {
  constexpr std::size_t most = 4;
  const std::size_t shown = names.size() > most ? most - 1 : names.size();
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) {
    text += fmt::format("{}'{}'", i == 0 ? "" : i + 1 == names.size() ? " and " : ", ", names[i]);
  }
  return shown == names.size() ? text : fmt::format("{} and {} more", text, names.size() - shown);
}

Linkage::Linkage(std::vector<RigidLink> links, const Rigidity& rigidity, int nodal, Model& model)
    : links_(std::move(links)) {
  warn_of_links(links_, model);
  const std::vector<Elimination::Unknown> unknowns =
      describe_unknowns(model, nodal, rigidity.length);
  // Stiffest first, in steps of 2⁸. Redundant links are then the softest, and their shares of a
  // force are well conditioned.
  std::ranges::stable_sort(links_, std::greater{}, [&](const RigidLink& link) {
    return std::ilogb(
               rigidity.level(link.stiffness, is_rotation(model.equation_directions[link.force]))) /
           8;
  });
  Elimination elimination(unknowns, 2 * static_cast<int>(links_.size()));
  const RigidLink* loose = nullptr;  // one that is nearly, but not quite, redundant
  for (const RigidLink& link : links_) {
    const double hold = elimination.add(link.deformation);
    if (hold > 0 && link.stiffness * hold * hold < firm_hold * rigidity.ordinary) {
      loose = &link;
    }
  }
  dependence_ = elimination.dependence();
  offsets_ = transposed(elimination.offsets());
  for (const RigidLink& link : links_) elimination.add({{link.force, 1}});
  basis_ = elimination.basis(kept_);
  if (loose == nullptr) return;
  model.warnings.push_back(fmt::format(
      "'{}' is almost, but not exactly, in line with other rigid members or supports, so as a "
      "constraint it holds a motion that the real member hardly resists, and the results may be "
      "far off: give the coordinates more digits, or the member a realistic stiffness",
      loose->name));
}

SparseMatrix Linkage::influence_lines(const SparseMatrix& mass) const {
  const int count = static_cast<int>(links_.size());
  const int size = basis_.rows;
  std::vector<Triplet> entries;
  for (int k = 0; k < count; ++k) {
    append_outer(entries, links_[k].stiffness, dependence_[k]);
    const bool is_implied = offsets_.row_start[k] == offsets_.row_start[k + 1];
    if (is_implied) entries.push_back({k, k, 1});
  }
  SymmetricFactor link_stiffness(SparseMatrix(count, count, entries));
  const SparseMatrix inertia = product(mass, basis_);
  const SparseMatrix linked_mass = congruence(mass, basis_);
  std::optional<Ldlt<double>> mass_factor;
  if (!linked_mass.empty()) mass_factor = semidefinite_factor(linked_mass);

  entries.clear();
  for (int k = 0; k < count; ++k) {
    Vector stretch(count);
    add_scaled(links_[k].stiffness, dependence_[k], stretch);
    link_stiffness.solve(stretch);
    Vector line(size);
    Vector drag(basis_.columns);
    const auto add_row = [](double scale, const SparseMatrix& a, int row, Vector& sum) {
      if (scale == 0) return;
      for (int i = a.row_start[row]; i < a.row_start[row + 1]; ++i) {
        sum[a.column[i]] += scale * a.value[i];
      }
    };
    for (int j = 0; j < count; ++j) add_row(stretch[j], offsets_, j, line);
    double largest = 0;
    for (int i = 0; i < size; ++i) {
      largest = std::max(largest, std::abs(line[i]));
      add_row(line[i], inertia, i, drag);
    }
    if (mass_factor) mass_factor->solve(drag);
    multiply_add(basis_, drag, line, -1);
    for (int i = 0; i < size; ++i) {
      if (std::abs(line[i]) > 1e-13 * largest) entries.push_back({links_[k].force, i, line[i]});
    }
  }
  return {size, size, entries};
}

void Linkage::add_forces(const Model& model, Vector load, Vector& solution) const {
  multiply_add(model.stiffness, solution, load, -1);
  multiply_add(influence_lines(SparseMatrix(model.equations, model.equations)), load, solution);
}

Model Linkage::impose(Model model) const {
  const auto before = std::make_shared<const Model>(model);
  const ForceRecovery recovery(model, basis_, influence_lines(model.real_mass));
  for (Probes* probes : {&model.storey_shear, &model.direction_shear, &model.element_force,
                         &model.element_deformation, &model.end_forces, &model.reactions}) {
    recovery.apply(*probes);
  }

  model.equations = basis_.columns;
  model.equation_labels.clear();
  model.equation_directions.clear();
  for (const int unknown : kept_) {
    model.equation_labels.push_back(before->equation_labels[unknown]);
    model.equation_directions.push_back(before->equation_directions[unknown]);
  }
  model.dof_map = product(model.dof_map, basis_);
  for (SparseMatrix* matrix :
       {&model.mass, &model.real_mass, &model.elastic_stiffness, &model.geometric_stiffness,
        &model.stiffness, &model.imported_damping}) {
    *matrix = congruence(*matrix, basis_);
  }
  model.nodal_mass = congruence(model.nodal_mass, basis_);
  for (Element& element : model.elements) {
    element.stiffness = congruence(element.stiffness, basis_);
    element.mass = congruence(element.mass, basis_);
  }
  const SparseMatrix gather = transposed(basis_);
  if (!model.gravity_load.empty()) model.gravity_load = multiply(gather, model.gravity_load);
  model.ground_inertia = multiply(gather, model.ground_inertia);
  model.total_mass = total_mass(model.mass, model.ground_inertia,
                                Matrix(model.equations, model.ground_inertia.columns()));
  warn_of_held_mass(*before, model);

  SparseSum sum(model.equations);
  const auto substitute = [&](Row& row) {
    for (const Term& term : row) sum.add(term.weight, basis_, term.index);
    row = sum.take(1e-12);
  };
  for (Channel& channel : model.channels) substitute(channel.deformation);
  for (auto* storeys : {&model.storeys, &model.line_storeys, &model.direction_storeys}) {
    for (Storey& storey : *storeys) {
      for (Row* row : {&storey.drift, &storey.bending_drift, &storey.overturning.rotary_inertia,
                       &storey.overturning.p_delta}) {
        substitute(*row);
      }
    }
  }
  model.lost_modes += mode_count(*before) - mode_count(model);
  model.before_links = before;
  model.link_basis = basis_;
  return model;
}

SymmetricFactor factorise_stable(const Model& model, const Location& blamed) {
  return factorise_or_refuse(model.stiffness, {}, model, blamed);
}

Vector solve_gravity(const Model& model, const Linkage* linkage, const Location& blamed) {
  Vector solution = model.gravity_load;
  if (linkage == nullptr) {
    factorise_stable(model, blamed).solve(solution);
    return solution;
  }
  const SparseMatrix& basis = linkage->basis();
  solution = multiply(transposed(basis), solution);
  factorise_or_refuse(congruence(model.stiffness, basis), linkage->kept(), model, blamed)
      .solve(solution);
  solution = multiply(basis, solution);
  linkage->add_forces(model, model.gravity_load, solution);
  return solution;
}

}  // namespace gensui
