#pragma once

#include "gensui/base/shape.hpp"

namespace gensui {

inline constexpr int scenario_format_version = 1;

/// The shape of one top-level key. `units`, `gravity` and `parameters` are read before the rest,
/// which refers to them.
const ShapeRef& top_level_shape(std::string_view key);

}  // namespace gensui
