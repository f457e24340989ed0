#pragma once

#include <span>
#include <vector>

#include "gensui/model/model.hpp"

namespace gensui {

/// The structure at one instant. Motions are relative to the ground and include the deflection
/// under gravity. Arrays by equation may go on with an integrator's own unknowns.
struct State {
  Vector displacement;   ///< q, by equation
  Vector velocity;       ///< by equation
  Vector acceleration;   ///< by equation
  Vector damping_force;  ///< by equation: the force of the inherent damping, without any spring's
  Vector spring_force;   ///< by spring: its whole force, with inertance · bᵀq̈
  Vector spring_state;   ///< the committed state of every law, placed by state_offsets()
  /// By spring, and only under tangent damping: the force of the stiffness term beside it.
  Vector spring_damping_force;
};

/// Where each spring's state starts in State::spring_state; one more entry gives the total size.
std::vector<int> state_offsets(const Model& model);

/// At rest, unloaded and undeformed.
State virgin_state(const Model& model);

/// The energy that a spring would give back. `law_state` points at its own part of spring_state.
inline double stored_energy(const Law& law, const double* law_state, double force,
                            double deformation) {
  return law.is_linear ? 0.5 * law.linear.stiffness * deformation * deformation
                       : law.stored_energy(law.parameters.data(), law_state, force);
}

/// ½qᵀ(K_elastic + K_geometric)q − gravityᵀq: the potential of all but the springs.
double member_energy(const Model& model, std::span<const double> displacement);
/// member_energy() and the stored energy of every spring that is no device.
double strain_energy(const Model& model, const State& state);
/// ½q̇ᵀM_real q̇: inerters count as devices.
double kinetic_energy(const Model& model, std::span<const double> velocity);

}  // namespace gensui
