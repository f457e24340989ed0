#pragma once

// The skeleton as respond() sees it, for the laws that remember their peaks. Each works on the
// direction in which it is loaded, mirrored so that deformation and force are positive there.

#include "gensui/laws/skeleton.hpp"

namespace gensui {

template <class R>
struct Envelope {
  R stiffness;
  R crack_deformation, post_crack_stiffness;
  R yield_deformation, yield_force, post_yield_stiffness;

  GENSUI_INLINE R force(const R& x) const {
    const R below_yield =
        select(x <= crack_deformation, stiffness * x,
               stiffness * crack_deformation + post_crack_stiffness * (x - crack_deformation));
    return select(x <= yield_deformation, below_yield,
                  yield_force + post_yield_stiffness * (x - yield_deformation));
  }

  GENSUI_INLINE R slope(const R& x) const {
    return select(x <= crack_deformation, stiffness,
                  select(x <= yield_deformation, post_crack_stiffness, post_yield_stiffness));
  }
};

template <class R>
GENSUI_INLINE Envelope<R> choose(const MaskOf<R>& mask, const Envelope<R>& yes,
                                 const Envelope<R>& no) {
  return {yes.stiffness,
          select(mask, yes.crack_deformation, no.crack_deformation),
          select(mask, yes.post_crack_stiffness, no.post_crack_stiffness),
          select(mask, yes.yield_deformation, no.yield_deformation),
          select(mask, yes.yield_force, no.yield_force),
          select(mask, yes.post_yield_stiffness, no.post_yield_stiffness)};
}

inline Envelope<double> envelope_of(const Skeleton& skeleton, int direction) {
  const Backbone& side = skeleton.sides[direction];
  return {skeleton.stiffness,     side.crack_deformation, side.post_crack_stiffness,
          side.yield_deformation, side.yield_force,       side.post_yield_stiffness};
}

}  // namespace gensui
