#pragma once

// What every law is. A law is a struct in its own header, listed in catalogue.hpp:
//
//   template <class R> struct Parameters { R …; };   // R's only, or structs of them
//   template <class R> struct State { R …; };        // likewise; all zero at rest
//   template <class R> GENSUI_INLINE static Response<R> respond(
//       const Parameters<R>&, const State<R>& committed, State<R>& trial, const Strain<R>&);
//
// respond() goes from the committed state straight to the given deformation and writes every
// member of `trial`, which is a different object from `committed`.

#include "gensui/laws/lane_math.hpp"

namespace gensui {

/// The end of a trial step.
template <class R>
struct Strain {
  R deformation;
  R velocity;
  R dt;  ///< s; 0 asks for the instantaneous response, in which dashpots do not move
  /// The force that Newton's last linearisation gives here, or NaN. A law with a near-vertical
  /// tangent may linearise at that force rather than at this velocity, and answer from that line.
  R predicted_force;
};

template <class R>
struct Response {
  R force;
  R stiffness;  ///< ∂force/∂deformation, consistent with the step
  R damping;    ///< ∂force/∂velocity
};

}  // namespace gensui
