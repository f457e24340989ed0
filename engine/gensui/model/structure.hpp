#pragma once

#include <optional>

#include "gensui/base/settings.hpp"
#include "gensui/base/shape.hpp"
#include "gensui/model/model.hpp"

namespace gensui {

/// The top-level `structure`: a building, a frame or matrices.
ShapeRef structure_shape();

Model build_model(const Settings& structure, const std::optional<Settings>& named_laws);

}  // namespace gensui
