#pragma once

#include <cstddef>

namespace gensui {

/// Every `count`-th case from `offset`. Neighbouring cases cost about the same, so shards do too.
struct Shard {
  std::size_t offset = 0;
  std::size_t count = 1;

  [[nodiscard]] std::size_t size(std::size_t cases) const {
    return (cases + count - 1 - offset) / count;
  }
  /// The index in the whole study of this shard's case `row`.
  [[nodiscard]] std::size_t index(std::size_t row) const { return row * count + offset; }
};

}  // namespace gensui
