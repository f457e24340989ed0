#pragma once

#include <cstddef>
#include <vector>

#include "gensui/motion/formats/dialect.hpp"
#include "gensui/motion/formats/record_text.hpp"

namespace gensui {

/// The rows of numbers in plain text, without the title above them and any trailer below.
struct NumberBlock {
  std::vector<double> numbers;     ///< in reading order
  std::size_t width = 0;           ///< numbers a row; the last row may have fewer
  std::vector<std::size_t> lines;  ///< of each row
  Dialect dialect;
  double stated_dt = 0;    ///< from a line "count step" above the rows; else 0
  bool is_ragged = false;  ///< some columns end before others, and are filled up with NaN

  [[nodiscard]] std::size_t full_rows() const { return numbers.size() / width; }
  [[nodiscard]] bool has_short_row() const { return numbers.size() % width != 0; }
  /// The entries of the full rows, down to where the column ends.
  [[nodiscard]] std::vector<double> column(std::size_t index) const;
};

/// Anything that might be a damaged row, not a title or a trailer, is an InputError.
NumberBlock read_number_block(const RecordText& text);

}  // namespace gensui
