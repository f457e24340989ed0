#pragma once

// Design spectra.

#include <functional>

#include "gensui/base/settings.hpp"
#include "gensui/base/shape.hpp"

namespace gensui {

/// An absolute acceleration spectrum in the scenario's units, and the periods over which it holds.
struct Target {
  std::function<double(double period)> sa;
  double ratio = 0;  ///< of damping
  double shortest = 0;
  double longest = 0;
};

ShapeRef target_shape();
Target read_target(const Settings& target);

}  // namespace gensui
