#pragma once

#include "gensui/model/modes.hpp"

namespace gensui {

/// The lowest `count` modes, and after them a few Ritz vectors that stand in for all the others
/// under this load. They are orthogonal in M and K like modes, and each has its own frequency.
Modes with_ritz_vectors(const Model& model, const Modes& modes, int count,
                        const ComplexVector& load);

}  // namespace gensui
