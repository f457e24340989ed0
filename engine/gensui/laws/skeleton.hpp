#pragma once

#include <array>
#include <cstdint>

#include "gensui/laws/reading.hpp"

namespace gensui {

/// One direction of a skeleton, in magnitudes. A bilinear one cracks and yields at the same point.
struct Backbone {
  double crack_deformation = 0;
  double crack_force = 0;
  double yield_deformation = 0;
  double yield_force = 0;
  double post_crack_stiffness = 0;
  double post_yield_stiffness = 0;
};

/// The force under a deformation that only grows. Its slopes never rise and are never negative.
struct Skeleton {
  double stiffness = 0;
  std::array<Backbone, 2> sides;  ///< positive, negative
};

enum class Segments : std::uint8_t { two, three, two_or_three };

std::vector<Key> skeleton_keys(Segments segments);

/// Also fills in the law's initial stiffness and yield points.
Skeleton read_skeleton(const LawInput& input, Segments segments, Law& law);

}  // namespace gensui
