#include "gensui/motion/formats/gaps.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "gensui/base/cells.hpp"
#include "gensui/base/text.hpp"
#include "gensui/motion/formats/fields.hpp"

namespace gensui {
namespace {

bool is_hash_line(const RecordText& text, std::size_t index) {
  const std::string_view line = trim(text.line(index));
  return is_overflow(line.substr(0, line.find_last_not_of(",;") + 1));
}

[[noreturn]] void refuse_hash_line(const RecordText& text, std::size_t index) {
  text.reject(index, "a spreadsheet has written '#' signs in place of this sample",
              "widen the column and save the file again; if the line is only a rule, remove it");
}

/// Hash signs next to the first or last row are a rule only if they belong to a comment or a box.
/// `beyond(n)` is the nth line away from the rows.
template <class Beyond>
void check_edge(const RecordText& text, const Beyond& beyond) {
  std::size_t count = 0;
  while (is_hash_line(text, beyond(count + 1))) ++count;
  if (count == 0 || is_comment_line(text.line(beyond(count + 1))) ||
      is_hash_line(text, beyond(count + 2))) {
    return;
  }
  refuse_hash_line(text, beyond(1));
}

}  // namespace

bool is_comment_line(std::string_view line) {
  return trim(line).find_first_of("#%!") == 0 || trim(line).starts_with("//");
}

std::vector<std::size_t> uneven_column_ends(const RecordText& text, const Dialect& dialect) {
  const std::vector<std::size_t>& places = dialect.number_cells;
  std::vector<std::size_t> ends(places.size(), nowhere);
  std::vector<std::string_view> cells;
  std::size_t short_rows = 0;
  for (std::size_t index = text.size(); index-- > 0 && places.size() > 1;) {
    const std::string line = narrow(text.line(index));
    std::string_view rest = line;
    take_row(rest, dialect.separator, cells);
    bool has_number = false;
    for (std::size_t i = 0; i < places.size() && places[i] < cells.size(); ++i) {
      if (!is_number(cells[places[i]])) continue;
      has_number = true;
      if (ends[i] == nowhere) ends[i] = index;
    }
    if (std::ranges::count(ends, nowhere) == 0) {
      return short_rows > 1 ? ends : std::vector<std::size_t>();
    }
    if (!has_number && short_rows > 0) break;
    short_rows += has_number ? 1 : 0;
  }
  return {};
}

std::vector<std::string> check_gaps(const RecordText& text, const NumberBlock& block) {
  const std::vector<std::size_t>& rows = block.lines;
  const bool is_one_column = block.width == 1;
  if (is_one_column) {
    // An index that wraps below 0 is beyond the end, where lines are empty.
    check_edge(text, [&](std::size_t n) { return rows.front() - n; });
    check_edge(text, [&](std::size_t n) { return rows.back() + n; });
  }
  std::size_t spacing = nowhere;  // more than 1 in a file with a blank line after every row
  for (std::size_t i = 1; i < rows.size(); ++i) spacing = std::min(spacing, rows[i] - rows[i - 1]);
  std::vector<std::string> warnings;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    bool is_blank_gap = rows[i] - rows[i - 1] > spacing;
    for (std::size_t index = rows[i - 1] + 1; index < rows[i]; ++index) {
      if (trim(text.line(index)).empty()) continue;
      is_blank_gap = false;
      if (is_one_column && is_hash_line(text, index)) refuse_hash_line(text, index);
      if (is_comment_line(text.line(index))) continue;
      text.reject(index, "this row has an empty cell in place of a sample",
                  "fill it in; or, if no sample is missing, remove the row");
    }
    if (is_blank_gap && is_one_column && warnings.empty()) {
      warnings.push_back(fmt::format(
          "line {} is blank: if it is an empty cell, the samples after it come too early",
          text.where(rows[i - 1] + 1).line));
    }
  }
  return warnings;
}

}  // namespace gensui
