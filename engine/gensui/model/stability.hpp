#pragma once

#include "gensui/linalg/symmetric_factor.hpp"
#include "gensui/model/model.hpp"

namespace gensui {

/// The factor of K₀. If the structure is a mechanism or buckles, an InputError at `blamed` that
/// names the node and direction.
SymmetricFactor factorise_stable(const Model& model, const Location& blamed);

}  // namespace gensui
