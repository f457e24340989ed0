#pragma once

#include "gensui/laws/lane_math.hpp"

namespace gensui {

/// Adds a spring in series with a friction slider to `force` and `tangent`. The spring stretches
/// by at most `forward` and shortens by at most `backward`. Gives the slider's new position.
/// A slider that was moving still counts as moving when the deformation has not changed.
template <class R>
GENSUI_INLINE R add_slider(const R& stiffness, const R& forward, const R& backward, const R& slip,
                           const R& deformation, R& force, R& tangent) {
  const R least = deformation - forward;
  const R most = deformation + backward;
  const R moved = minimum(maximum(slip, least), most);
  force = force + stiffness * (deformation - moved);
  tangent = select(both(least < slip, slip < most), tangent + stiffness, tangent);
  return moved;
}

}  // namespace gensui
