#pragma once

#include <optional>

#include "gensui/base/settings.hpp"
#include "gensui/base/shape.hpp"
#include "gensui/model/model.hpp"

namespace gensui {

/// The keys of `type: frame`.
ShapeRef frame_shape();

Model build_frame(const Settings& structure, const std::optional<Settings>& named_laws);

}  // namespace gensui
