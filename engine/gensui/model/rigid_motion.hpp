#pragma once

#include "gensui/model/model.hpp"

namespace gensui {

/// `motions` (equations × count) are all those that meet no stiffness. Gives -1 if the structure
/// merely floats: each motion is rigid, and it can slide as a whole in some direction. Otherwise it
/// is a mechanism, and this gives an equation that moves. Imported matrices have no geometry to
/// judge by, and are taken to float.
int find_mechanism(const Model& model, const Matrix& motions);

}  // namespace gensui
