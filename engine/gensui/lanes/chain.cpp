#include "gensui/lanes/chain.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "gensui/linalg/symmetric_factor.hpp"
#include "gensui/solve/integrator.hpp"

namespace gensui {
namespace {

/// Above this rank the general stepper's factor updates beat refactoring the lanes.
constexpr int highest_rank = 64;

bool suits_lanes(const TimeHistoryPlan& plan) {
  const IntegratorChoice& integrator = plan.integrator;
  return integrator.method == IntegratorChoice::Method::newmark && integrator.beta > 0 &&
         integrator.alpha_m == 0 && integrator.alpha_f == 0 && plan.ground.size() == 1 &&
         plan.forces.empty() && plan.initial_displacement.empty() &&
         plan.initial_velocity.empty() && plan.max_iterations >= most_lane_iterations &&
         !plan.needs_histories() && !plan.damping().tangent && is_shear_chain(plan.model());
}

/// The general stepper halves its steps while such a gap is closed.
bool has_stiff_gap(const TimeHistoryPlan& plan) {
  return std::ranges::any_of(possible_impacts(plan.model()), [&](const Impact& impact) {
    return impact.omega * plan.dt > most_impact_phase;
  });
}

/// Writes a tridiagonal matrix as links to the ground and to the floor below; false for any other.
bool split_into_links(const SparseMatrix& matrix, int floors, Vector& to_ground, Vector& to_below) {
  to_ground.assign(floors, 0.0);
  to_below.assign(floors, 0.0);
  for (int row = 0; row < matrix.rows; ++row) {
    for (int k = matrix.row_start[row]; k < matrix.row_start[row + 1]; ++k) {
      const int offset = matrix.column[k] - row;
      if (std::abs(offset) > 1) return false;
      if (offset == -1) to_below[row] = -matrix.value[k];
      to_ground[row] += matrix.value[k];
    }
  }
  return true;
}

/// Storey i's P-Delta stiffness is minus the entry that joins floors i and i − 1.
Vector p_delta_by_storey(const Model& model) {
  Vector to_ground;
  Vector by_storey;
  split_into_links(model.geometric_stiffness, model.equations, to_ground, by_storey);
  by_storey[0] = to_ground[0];
  return by_storey;
}

/// Bells made of M and K₀ are classical damping, so they equal modal damping in every mode.
LowRank bells_as_modes(const TimeHistoryPlan& plan) {
  const Model& model = plan.model();
  const auto modes = plan.problem.modes->lowest(model, model.equations);
  LowRank modal{Matrix(model.equations, model.equations), Vector(model.equations, 0.0)};
  for (int k = 0; k < model.equations; ++k) {
    multiply_add(model.mass, modes->shapes.column(k), modal.basis.column(k));
    for (const Bell& bell : plan.damping().bells) {
      modal.weights[k] += 2 * modes->omega[k] * bell.ratio_at(modes->omega[k]);
    }
  }
  return modal;
}

bool is_multiple_of(const SparseMatrix& matrix, double factor, const SparseMatrix& base) {
  return matrix.column == base.column &&
         std::ranges::equal(matrix.value, base.value, [&](double value, double unscaled) {
           return std::abs(value - factor * unscaled) <= 1e-13 * std::abs(value);
         });
}

bool has_classical_bells(const TimeHistoryPlan& plan) {
  return std::ranges::all_of(plan.damping().bells, [&](const Bell& bell) {
    return is_multiple_of(bell.mass, 4 * bell.ratio * bell.omega, plan.model().mass) &&
           is_multiple_of(bell.stiffness, 4 * bell.ratio / bell.omega, plan.model().stiffness);
  });
}

/// The sum of the parts, with each weight's size moved into its column and zero weights dropped.
LowRank with_unit_weights(int floors, std::initializer_list<const LowRank*> parts) {
  int rank = 0;
  for (const LowRank* part : parts)
    rank += part->rank() - static_cast<int>(std::ranges::count(part->weights, 0.0));
  LowRank sum{Matrix(floors, rank), {}};
  for (const LowRank* part : parts) {
    for (int k = 0; k < part->rank(); ++k) {
      const double weight = part->weights[k];
      if (weight == 0) continue;
      add_scaled(std::sqrt(std::abs(weight)), part->basis.column(k), sum.basis.column(sum.rank()));
      sum.weights.push_back(std::copysign(1.0, weight));
    }
  }
  return sum;
}

/// M q̈ = −L ü_g at rest. Only inerters make q̈ differ from −ü_g.
Vector first_acceleration(const TimeHistoryPlan& plan) {
  const Model& model = plan.model();
  const double ground = plan.ground[0].motion.at(0);
  const auto has_inertance = [](const Channel& spring) { return spring.law.linear.inertance != 0; };
  Vector acceleration(model.equations, -ground);
  if (std::ranges::any_of(model.channels, has_inertance)) {
    acceleration = multiply(model.real_mass, acceleration);
    SymmetricFactor(model.mass).solve(acceleration);
  }
  return acceleration;
}

void lay_out_springs(const Model& model, Chain& chain) {
  chain.springs.resize(model.channels.size());
  std::iota(chain.springs.begin(), chain.springs.end(), 0);
  std::ranges::stable_sort(chain.springs, {},
                           [&](int spring) { return model.channels[spring].storey; });
  chain.has_storey_springs_only =
      std::ssize(chain.springs) == model.equations && !has_p_delta(model);
  chain.layout = {model.equations, chain.modal.rank()};
  for (int place = 0; place < std::ssize(chain.springs); ++place) {
    const Channel& spring = model.channels[chain.springs[place]];
    const int kind = lane_kind(model, chain.springs[place]);
    chain.layout.insert(chain.layout.end(), {spring.storey, kind});
    const auto& tree = model.components[spring.component].spring.tree;
    if (tree && kind != linear_spring) {
      for (const LawNode& node : tree->nodes)
        chain.layout.insert(chain.layout.end(), {node.kind, node.parts});
    }
    chain.has_storey_springs_only &=
        spring.storey == place && kind != linear_spring && !spring.law.traits.uses_velocity;
  }
  const IntegratorChoice& integrator = chain.plan->integrator;
  chain.is_trapezoidal = chain.has_storey_springs_only && chain.modal.rank() == 0 &&
                         integrator.beta == 0.25 && integrator.gamma == 0.5;
  chain.layout.insert(chain.layout.end(),
                      {chain.has_storey_springs_only ? 1 : 0, chain.is_trapezoidal ? 1 : 0});
}

}  // namespace

int lane_kind(const Model& model, int channel) {
  const LawProperties& law = model.channels[channel].law;
  return law.is_linear &&
                 (law.traits.uses_velocity || law.linear.damping != 0 || law.linear.inertance != 0)
             ? linear_spring
             : model.components[model.channels[channel].component].spring.kind;
}

std::optional<Chain> as_chain(const TimeHistoryPlan& plan) {
  if (!suits_lanes(plan) || has_stiff_gap(plan) || may_ring(plan)) return std::nullopt;
  const Model& model = plan.model();
  const Damping& damping = plan.damping();
  const int floors = model.equations;
  const bool has_bells = !damping.bells.empty();
  if (damping.modal.rank() + (has_bells ? floors : 0) > highest_rank || !has_classical_bells(plan))
    return std::nullopt;

  Chain chain{.plan = &plan, .mass = model.real_mass.value};
  if (!split_into_links(damping.matrix, floors, chain.ground_damping, chain.storey_damping))
    return std::nullopt;
  try {
    const LowRank bells = has_bells ? bells_as_modes(plan) : LowRank{};
    chain.modal = with_unit_weights(floors, {&damping.modal, &bells});
  } catch (const AnalysisError&) {
    return std::nullopt;  // the general stepper needs no modes for bells
  }
  chain.p_delta_stiffness = p_delta_by_storey(model);
  chain.first_acceleration = first_acceleration(plan);
  lay_out_springs(model, chain);
  return chain;
}

}  // namespace gensui
