#pragma once

// A spring k in series with a dashpot of velocity w(F):  dF/dt = k·r, where r = v − w(F).
// A step is  F₁ = F₀ + k·dt·((1 − θ)·r₀ + θ·r₁) + k·(Δd − dt·(v₀ + v₁)/2).
// θ is fitted to exponential relaxation: ½, the trapezoidal rule, when the relaxation time is long,
// and rising to 1 as it falls below dt, where the trapezoidal rule would ring.

#include "gensui/laws/response.hpp"

namespace gensui {

template <class R>
struct SeriesState {
  R force, deformation, velocity;
};

/// The dashpot at the start of the step.
template <class R>
struct DashpotFlow {
  R velocity;       ///< w(F₀)
  R compliance;     ///< dw/dF
  R settled_force;  ///< the force at which it would move at v₀
};

/// The equation F₁ + weight·w(F₁) = load.
template <class R>
struct SeriesStep {
  R load, weight;
  R lead;  ///< ∂load/∂v over ∂load/∂d
};

template <class R>
GENSUI_INLINE SeriesStep<R> series_step(const R& stiffness, const SeriesState<R>& start,
                                        const DashpotFlow<R>& flow, const Strain<R>& strain) {
  const R half(0.5);
  const R impulse = stiffness * strain.dt;
  // With x = dt / relaxation time, a step damps an error by 1 / (1 + x + x²/2 + x³/6).
  const R x = impulse * flow.compliance;
  const R old_share = (R(3.0) + x) / (R(6.0) + x * (R(3.0) + x));
  const R theta = R(1.0) - old_share;
  // The old rate may carry the force up to its settled value, but not past it.
  const R room = magnitude(flow.settled_force - start.force);
  const R carried = impulse * old_share * (start.velocity - flow.velocity);
  const R lead = (theta - half) * strain.dt;
  const R stretch = strain.deformation - start.deformation + lead * strain.velocity -
                    half * strain.dt * start.velocity;
  return {start.force + with_sign(minimum(magnitude(carried), room), carried) + stiffness * stretch,
          impulse * theta, lead};
}

/// Ends the step at `force`, where `share` is ∂F₁/∂load.
template <class R>
GENSUI_INLINE Response<R> end_series_step(const R& stiffness, const SeriesStep<R>& step,
                                          const R& force, const R& share, const Strain<R>& strain,
                                          SeriesState<R>& trial) {
  trial = {force, strain.deformation, strain.velocity};
  const R tangent = stiffness * share;
  return {force, tangent, tangent * step.lead};
}

}  // namespace gensui
