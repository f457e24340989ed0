#pragma once

#include "gensui/base/shape.hpp"

namespace gensui {

/// The top-level `study` and `optimise`.
ShapeRef study_shape();
ShapeRef optimise_shape();

}  // namespace gensui
