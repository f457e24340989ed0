#pragma once

#include <span>

namespace gensui {

/// Sets the negative eigenvalues of a small symmetric matrix to zero, which gives the nearest
/// positive semidefinite one. If there are none beyond rounding, it changes nothing and gives
/// false. `a` is size × size, and `scratch` has twice as many entries. It allocates nothing.
bool drop_negative_eigenvalues(std::span<double> a, int size, std::span<double> scratch);

}  // namespace gensui
