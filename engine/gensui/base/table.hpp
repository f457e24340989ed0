#pragma once

#include <string>
#include <vector>

#include "gensui/base/error.hpp"

namespace gensui {

/// A table with headings, as a spreadsheet saves it.
struct Table {
  struct Column {
    std::string heading;  ///< as written, trimmed, without its unit
    std::string key;      ///< folded, with spaces and hyphens as "_": "Yield Force" is yield_force
    std::string unit;     ///< from "weight (kN)" or "weight [kN]"; empty if none
    Location where;
  };
  struct Cell {
    std::string text;  ///< trimmed and unquoted; a number is in the form that parse_number reads
    Location where;
  };
  std::vector<Column> columns;
  std::vector<std::vector<Cell>> rows;  ///< none is blank, and each has one cell a column
};

/// Finds the separator and the heading row, which may stand under a title. `known_keys` helps to
/// tell that row from the title. An ambiguous number is an InputError.
Table read_table(const SourceFile& file, const std::vector<std::string>& known_keys);

}  // namespace gensui
