#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "gensui/analysis/superposition/modal_model.hpp"
#include "gensui/analysis/superposition/recurrence.hpp"
#include "gensui/analysis/time_history/integrator.hpp"
#include "gensui/analysis/time_history/loading.hpp"
#include "gensui/linalg/dense.hpp"

namespace gensui {
namespace {

constexpr double tolerable_lost_energy = 0.01;  // of the initial conditions

int modes_of(const TimeHistoryPlan& plan) {
  return plan.integrator.modes > 0 ? plan.integrator.modes : modes_to_superpose(plan.model());
}

/// The bells as they act on the modes in use.
LowRank bells_by_mode(const Model& model, const Damping& damping, const ModalModel& modal) {
  if (damping.bells.empty()) return {};
  LowRank bells{
      multiply(model.mass, block(modal.modes->shapes, 0, 0, model.equations, modal.count)),
      Vector(modal.count)};
  for (int mode = 0; mode < modal.count; ++mode) {
    const double omega = modal.modes->omega[mode];
    for (const Bell& bell : damping.bells) bells.weights[mode] += 2 * omega * bell.ratio_at(omega);
  }
  return bells;
}

class ModalIntegrator final : public Integrator {
 public:
  ModalIntegrator(const TimeHistoryPlan& plan, const Start& start)
      : plan_(plan),
        model_(plan.model()),
        loading_(plan),
        modal_(modal_model(plan.problem, modes_of(plan), transposed(to_dense(loading_.shapes())),
                           ResidualLoad::through_damping)),
        recovery_(modal_),
        change_(exact_step(modal_.a, modal_.b, plan.dt)),
        bells_(bells_by_mode(model_, plan.damping(), modal_)),
        rest_(start.rest_displacement),
        known_(change_.columns),
        next_(modal_.states()),
        input_(loading_.inputs()),
        input_rate_(loading_.inputs()),
        motion_(at_rest(model_)),
        state_(start.state) {
    rest_.resize(motion_.displacement.size());
    state_.damping_force.resize(model_.equations);
    for (int k = 0; k < loading_.inputs(); ++k) input_[k] = loading_.amplitude(k, 0);
    project_start();
    publish();
  }

  void advance(std::size_t step) override {
    const int states = modal_.states();
    const int inputs = loading_.inputs();
    for (int k = 0; k < inputs; ++k) {
      const double before = input_[k];
      input_[k] = loading_.amplitude(k, plan_.time(step));
      known_[states + k] = before;
      known_[states + inputs + k] = input_[k] - before;
      input_rate_[k] = (input_[k] - before) / plan_.dt;
    }
    std::copy_n(known_.begin(), states, next_.begin());
    multiply_add(change_, known_, next_);
    if (!std::isfinite(dot(next_, next_))) {
      throw AnalysisError(
          fmt::format("the response grew without bound by t = {:.6g} s: some mode "
                      "has negative damping",
                      plan_.time(step)));
    }
    std::ranges::copy(next_, known_.begin());
    publish();
  }

  [[nodiscard]] const State& state() const override { return state_; }
  [[nodiscard]] SolverCounts counts() const override { return {}; }

  void add_results(Group& results) const override {
    results.add_scalar("modes_used", "1", "number of modes superposed", modal_.count);
    if (!model_.directions.empty()) {
      Vector shares;
      for (int d = 0; d < std::ssize(model_.directions); ++d) {
        shares.push_back(captured_mass(modal_, model_, d));
      }
      if (results.find_axis("direction") == nullptr) {
        results.add_labels("direction", "direction of ground motion", model_.directions);
      }
      results.add("captured_mass_ratio", {"direction"}, "1",
                  "share of the mass in the modes superposed", std::move(shares));
    }
    for (const GroundInput& ground : plan_.ground) {
      warn_of_missing_mass(modal_, model_, ground.direction, results);
    }
    if (lost_energy_ > tolerable_lost_energy) {
      results.warnings.push_back(fmt::format(
          "{:.1f} % of the energy of the initial conditions lies outside the modes in use. Raise "
          "'modes', or use the newmark integrator",
          100 * lost_energy_));
    }
  }

 private:
  void project_start() {
    const auto size = static_cast<std::size_t>(model_.equations);
    Vector displacement(size);
    for (std::size_t i = 0; i < size; ++i) displacement[i] = state_.displacement[i] - rest_[i];
    const auto velocity = std::span<const double>(state_.velocity).first(size);
    const Vector offset = multiply(model_.mass, displacement);
    const Vector momentum = multiply(model_.mass, velocity);
    const Vector force = multiply(model_.stiffness, displacement);
    double kept = 0;
    for (int mode = 0; mode < modal_.count; ++mode) {
      const double q = dot(modal_.modes->shapes.column(mode), offset);
      const double rate = dot(modal_.modes->shapes.column(mode), momentum);
      known_[mode] = modal_.scale(mode) * q;
      known_[modal_.coordinates() + mode] = rate;
      kept += std::pow(modal_.modes->omega[mode] * q, 2) + rate * rate;
    }
    for (int k = modal_.count; k < modal_.coordinates(); ++k) {
      known_[k] = dot(modal_.shapes.column(k).first(size), force);
      // The static correction stands for stiff modes, which follow the first load at once.
      for (int input = 0; input < loading_.inputs() && !modal_.is_complete; ++input) {
        known_[k] -= modal_.b(k, input) / modal_.a(k, k) * input_[input];
      }
    }
    const double whole = dot(displacement, force) + dot(velocity, momentum);
    if (whole > 0 && !modal_.is_complete) lost_energy_ = 1 - kept / whole;
  }

  void publish() {
    recovery_.recover(std::span(known_).first(next_.size()), input_, input_rate_, motion_);
    add_scaled(1, rest_, motion_.displacement);
    linear_spring_forces(model_, motion_, state_.spring_force);
    std::copy_n(motion_.displacement.begin(), model_.equations, state_.displacement.begin());
    std::copy_n(motion_.velocity.begin(), model_.equations, state_.velocity.begin());
    std::copy_n(motion_.acceleration.begin(), model_.equations, state_.acceleration.begin());

    const auto velocity = std::span<const double>(motion_.velocity).first(model_.equations);
    const auto force = std::span(state_.damping_force).first(model_.equations);
    std::ranges::fill(force, 0.0);
    multiply_add(plan_.damping().matrix, velocity, force);
    multiply_add(plan_.damping().modal, velocity, force);
    multiply_add(bells_, velocity, force);
  }

  const TimeHistoryPlan& plan_;
  const Model& model_;
  Loading loading_;
  ModalModel modal_;
  Recovery recovery_;
  SparseMatrix change_;
  LowRank bells_;
  Vector rest_;   // the displacement under gravity
  Vector known_;  // what exact_step() multiplies, starting with the state
  Vector next_;
  Vector input_;
  Vector input_rate_;
  Kinematics motion_;
  State state_;
  double lost_energy_ = 0;
};

}  // namespace

std::unique_ptr<Integrator> make_modal_integrator(const TimeHistoryPlan& plan, const Start& start) {
  return std::make_unique<ModalIntegrator>(plan, start);
}

void check_modal_integrator(const TimeHistoryPlan& plan, const Settings& blamed) {
  for (const Spring& spring : plan.model().springs) {
    if (spring.law.is_linear || (has_stretch(spring) && spring.law.linearisation.empty())) continue;
    blamed.reject(fmt::format("the modal integrator needs a linear structure, and the {} law of {} "
                              "is not linear",
                              spring.law.type, spring.name),
                  "use the newmark integrator, or give the element a linear law");
  }
  require_modes(plan.model(), plan.integrator.modes, blamed);
}

}  // namespace gensui
