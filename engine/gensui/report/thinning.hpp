#pragma once

#include <cstddef>
#include <functional>

#include "gensui/report/document.hpp"

namespace gensui::report {

/// Leaves at most `most` points, 16 at the least, in their order. The extremes of x and y stay.
/// Where x only rises, each of many short stretches keeps its highest and lowest point; a loop
/// keeps its corners.
void thin(Series& series, std::size_t most);

/// Gives `count` values from the index `first`.
using Source = std::function<Numbers(std::size_t first, std::size_t count)>;

/// A series of `size` points, read and thinned a block at a time.
Series read_series(const Source& x, const Source& y, std::size_t size);

}  // namespace gensui::report
