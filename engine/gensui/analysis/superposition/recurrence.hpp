#pragma once

#include "gensui/linalg/sparse.hpp"

namespace gensui {

/// The exact step of ẏ = A y + B u for an input that is linear over it:
///   yₙ₊₁ = yₙ + change · (yₙ, uₙ, uₙ₊₁ − uₙ)
/// States that A does not couple are treated apart, so classical modes cost little each.
SparseMatrix exact_step(const Matrix& a, const Matrix& b, double dt);

}  // namespace gensui
