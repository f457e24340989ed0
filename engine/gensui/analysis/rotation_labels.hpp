#pragma once

#include "gensui/model/model.hpp"
#include "gensui/results/group.hpp"

namespace gensui {

/// True if the spring's deformation is an angle and its force a moment.
bool is_rotational(const Spring& spring, const Model& model);

/// Sets the attribute that Rotations reads, if the model has rotational springs.
void list_rotational_springs(const Model& model, Group& group);

/// Does that too, and adds the unit of rotations or moments to the long name of each array that
/// holds any. An array by spring or device that holds nothing else takes it as its `units`.
void label_rotations(const Model& model, Group& group);

}  // namespace gensui
