#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "gensui/results/group.hpp"
#include "gensui/solve/plan.hpp"
#include "gensui/solve/state.hpp"

namespace gensui {

/// Newton's method found no equilibrium, even in the shortest step.
struct NoEquilibrium : AnalysisError {
  using AnalysisError::AnalysisError;
  Vector last_trial;           ///< q at its last iteration
  bool goes_downhill = false;  ///< every iteration lowered the energy, and no force was applied
};

/// Takes a structure through the steps of a plan, which must outlive it. It starts at time 0.
class Integrator {
 public:
  virtual ~Integrator() = default;

  /// Goes from plan.time(step − 1) to plan.time(step), for step = 1, 2, …, and allocates nothing.
  /// If it cannot, it throws an AnalysisError that names the time, and is not used again.
  virtual void advance(std::size_t step) = 0;
  /// Valid until the next advance().
  [[nodiscard]] virtual const State& state() const = 0;
  [[nodiscard]] virtual SolverCounts counts() const = 0;
  /// Adds the method's own results and warnings, such as the mass that its modes captured.
  virtual void add_results(Group& /*results*/) const {}
};

/// A run's state at time 0, in equilibrium with gravity, the initial conditions and the first load.
struct Start {
  State state;
  Vector rest_displacement;  ///< by equation: under gravity alone
  double rest_energy = 0;    ///< strain_energy() there
  /// By channel: a law is given bᵀq minus this. Dashpots start relaxed, so for them
  /// it is the deformation at time 0, and otherwise 0.
  Vector channel_origin;
};

/// Throws AnalysisError if the structure cannot carry its gravity load.
Start find_start(const IntegrationPlan& plan);

std::unique_ptr<Integrator> make_newmark_integrator(const IntegrationPlan& plan,
                                                    const Start& start);
std::unique_ptr<Integrator> make_odeint_integrator(const IntegrationPlan& plan, const Start& start);
std::unique_ptr<Integrator> make_modal_integrator(const IntegrationPlan& plan, const Start& start);

/// True if some mass is so light for its stiffness or its dashpot that, under Newmark's method, its
/// acceleration may change sign at every step.
bool may_ring(const IntegrationPlan& plan);

// Each throws an InputError at `blamed` for a plan that its method cannot run.
void check_newmark_integrator(const IntegrationPlan& plan, const Settings& blamed);
void check_odeint_integrator(const IntegrationPlan& plan, const Settings& blamed);
void check_modal_integrator(const IntegrationPlan& plan, const Settings& blamed);

// Newmark's rule takes a force to vary linearly over a step. A stiff gap that closes part-way
// through one breaks that so badly that each impact adds energy. So steps are halved while a gap is
// closed, and the energy balance takes a gap's work from its state, not from the same assumption.

/// The largest ω·h of a step in which a gap is closed.
inline constexpr double most_impact_phase = 0.25;

inline bool is_gap(const LawProperties& law) { return law.traits.impacts && !law.is_linear; }

struct Impact {
  int channel;
  double omega;  ///< rad/s: of the masses at the gap's two ends, on its stiffness alone
};

/// One for each gap.
std::vector<Impact> possible_impacts(const Model& model);

}  // namespace gensui
