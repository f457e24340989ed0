#pragma once

// Orders of elimination that keep a factor sparse. Each lists the first `size` equations of a
// symmetric pattern, and takes no notice of the others.

#include <vector>

#include "gensui/linalg/sparse.hpp"

namespace gensui {

std::vector<int> minimum_degree_order(const SparseMatrix& pattern, int size);

/// Keeps each `group` consecutive equations together. Empty in a build without METIS.
std::vector<int> nested_dissection_order(const SparseMatrix& pattern, int size, int group);

}  // namespace gensui
