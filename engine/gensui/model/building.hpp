#pragma once

#include <optional>

#include "gensui/base/settings.hpp"
#include "gensui/base/shape.hpp"
#include "gensui/model/model.hpp"

namespace gensui {

/// The keys of `type: building`.
ShapeRef building_shape();

Model build_building(const Settings& structure, const std::optional<Settings>& named_laws);

}  // namespace gensui
