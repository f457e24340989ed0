#pragma once

#include "gensui/base/settings.hpp"
#include "gensui/base/shape.hpp"
#include "gensui/model/model.hpp"

namespace gensui {

/// The keys of `type: matrices`.
ShapeRef imported_shape();

/// A model of one element, named "structure", from the matrices of another program.
Model build_imported(const Settings& structure);

}  // namespace gensui
