#pragma once

#include <cstddef>
#include <memory>

#include "gensui/analysis/time_history/plan.hpp"
#include "gensui/analysis/time_history/solver_counts.hpp"
#include "gensui/analysis/time_history/state.hpp"

namespace gensui {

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
  /// By spring: a law is given bᵀq minus this. Dashpots start relaxed, so for a rate-dependent law
  /// it is the deformation at time 0, and otherwise 0.
  Vector spring_origin;
};

/// Throws AnalysisError if the structure cannot carry its gravity load.
Start find_start(const TimeHistoryPlan& plan);

std::unique_ptr<Integrator> make_newmark_integrator(const TimeHistoryPlan& plan,
                                                    const Start& start);
std::unique_ptr<Integrator> make_odeint_integrator(const TimeHistoryPlan& plan, const Start& start);
std::unique_ptr<Integrator> make_modal_integrator(const TimeHistoryPlan& plan, const Start& start);

// Each throws an InputError at `blamed` for a plan that its method cannot run.
void check_newmark_integrator(const TimeHistoryPlan& plan, const Settings& blamed);
void check_odeint_integrator(const TimeHistoryPlan& plan, const Settings& blamed);
void check_modal_integrator(const TimeHistoryPlan& plan, const Settings& blamed);

}  // namespace gensui
