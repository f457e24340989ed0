#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "gensui/motion/formats/record_text.hpp"

namespace gensui {

/// How the rows of a plain-text record divide into cells.
struct Dialect {
  char separator = ' ';  ///< ' ' for any run of blanks
  /// The places, rising, of the cells that hold numbers; others are notes or unused. Empty if
  /// blanks separate the cells.
  std::vector<std::size_t> number_cells;
};

Dialect find_dialect(const RecordText& text);

bool has_only_number_characters(std::string_view line);

}  // namespace gensui
