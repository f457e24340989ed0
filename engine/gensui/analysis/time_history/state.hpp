#pragma once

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
inline std::vector<int> state_offsets(const Model& model) {
  std::vector<int> offsets{0};
  for (const Spring& spring : model.springs) {
    offsets.push_back(offsets.back() + spring.law.state_size);
  }
  return offsets;
}

}  // namespace gensui
