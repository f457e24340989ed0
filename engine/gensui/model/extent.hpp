#pragma once

#include <algorithm>

#include "gensui/model/model.hpp"

namespace gensui {

/// The largest distance along an axis between two nodes; 0 without nodes.
inline double extent_of(const Geometry& geometry) {
  double extent = 0;
  for (int axis = 0; axis < 3 && !geometry.coordinates.empty(); ++axis) {
    const auto [low, high] = std::ranges::minmax(geometry.coordinates, {},
                                                 [&](const auto& point) { return point[axis]; });
    extent = std::max(extent, high[axis] - low[axis]);
  }
  return extent;
}

}  // namespace gensui
