#include "gensui/base/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "gensui/base/cells.hpp"
#include "gensui/base/text.hpp"
#include "gensui/base/units.hpp"

namespace gensui {
namespace {

using Cells = std::vector<std::string_view>;
using Row = std::vector<Table::Cell>;

constexpr int most_title_rows = 100;
constexpr std::size_t most_columns = 16'384;  // a spreadsheet's own limit
constexpr std::size_t most_cells = 50'000'000;

std::string key_of(std::string_view heading) {
  std::string key;
  for (const char c : folded(heading)) {
    const bool is_gap = c == ' ' || c == '-';
    if (!is_gap || !key.ends_with('_')) key += is_gap ? '_' : c;
  }
  return key;
}

/// A row that starts "#3," or "#DIV/0!" is data, and must not vanish as a comment.
bool is_blank_or_comment(const Cells& cells) {
  const auto is_rule = [](std::string_view cell) {
    return cell.find_first_not_of('-') == std::string_view::npos;
  };
  if (std::ranges::all_of(cells, is_rule)) return true;
  const std::string_view first = cells.front();
  if (!first.starts_with('#') || is_missing_value(first)) return false;
  return first == "#" || first.starts_with("# ") ||
         std::all_of(cells.begin() + 1, cells.end(), is_rule);
}

/// A row that may hold the headings. The best has the most known keys, then the most names.
struct HeadingRow {
  std::string_view text;  ///< the file from that row on
  char separator = ',';
  std::size_t known = 0;
  std::size_t names = 0;

  [[nodiscard]] bool beats(const HeadingRow& other) const {
    if (known != other.known) return known > other.known;
    if (text.size() == other.text.size()) return separator != ' ' && names > other.names;
    // Of two rows with the same known keys, the lower may be a repeat with data above it.
    const bool is_higher = text.size() > other.text.size();
    return names > other.names || (names == other.names && is_higher);
  }
};

HeadingRow rate_row(std::string_view text, char separator, const Cells& cells,
                    const std::set<std::string>& known_keys) {
  HeadingRow row{text, separator};
  for (std::string_view cell : cells) {
    if (cell.starts_with('#')) cell.remove_prefix(1);
    if (is_number(cell)) return {};
    row.names += cell.empty() ? 0 : 1;
    row.known += known_keys.count(key_of(split_heading(cell).name));
  }
  // Blanks and comments are everywhere in prose, so they count only if every word is a key.
  const bool may_be_prose = separator == ' ' || (!cells.empty() && cells[0].starts_with('#'));
  return may_be_prose && row.known < row.names ? HeadingRow{} : row;
}

HeadingRow find_headings(const SourceFile& file, const std::vector<std::string>& known_keys) {
  std::set<std::string> keys;
  for (const std::string& key : known_keys) keys.insert(key_of(key));
  HeadingRow best;
  Cells cells;
  // The comma follows the others so that a single column may have decimal commas.
  for (const char separator : {'\t', ';', ',', '|', ' '}) {
    std::string_view rest = file.text;
    for (int i = 0; i < most_title_rows && !rest.empty(); ++i) {
      const std::string_view start = rest;
      take_row(rest, separator, cells);
      if (cells.size() > most_columns) continue;
      const HeadingRow row = rate_row(start, separator, cells, keys);
      if (row.names > 0 && (best.names == 0 || row.beats(best))) best = row;
    }
  }
  if (best.names == 0) {
    throw InputError({&file, 1, 0}, "the table has no row of headings",
                     "name the columns in a row above the values, from: " + join(known_keys, ", "));
  }
  return best;
}

/// Gives the rows of a file one by one, with the place of each cell.
class RowReader {
 public:
  RowReader(const SourceFile& file, const HeadingRow& headings)
      : file_(file),
        rest_(headings.text),
        separator_(headings.separator),
        line_(locate(file, rest_).line) {}

  [[nodiscard]] bool at_end() const { return rest_.empty(); }

  /// Empty for a blank row or, if they are skipped, a comment.
  Row next(bool skips_comments = true) {
    const char* const start = rest_.data();
    take_row(rest_, separator_, cells_);
    Row row;
    if (!skips_comments || !is_blank_or_comment(cells_)) {
      row.reserve(cells_.size());
      for (const std::string_view cell : cells_) {
        row.push_back(
            {unescaped(cell), {&file_, line_, static_cast<int>(cell.data() - start) + 1}});
      }
    }
    line_ += static_cast<int>(std::count(start, rest_.data(), '\n'));
    return row;
  }

 private:
  static std::string unescaped(std::string_view cell) {
    std::string text;
    for (std::size_t i = 0; i < cell.size(); ++i) {
      text += cell[i];
      if (cell.substr(i).starts_with("\"\"")) ++i;
    }
    return text;
  }

  const SourceFile& file_;
  std::string_view rest_;
  char separator_;
  int line_;
  Cells cells_;
};

std::vector<Table::Column> columns_of(const Row& headings) {
  std::vector<Table::Column> columns;
  std::set<std::string> seen;
  for (const Table::Cell& cell : headings) {
    Heading heading = split_heading(cell.text.substr(cell.text.starts_with('#') ? 1 : 0));
    if (heading.unit == "-") heading.unit.clear();
    if (!heading.name.empty() && !seen.insert(heading.name).second) {
      throw InputError(cell.where, fmt::format("two columns are headed '{}'", heading.name),
                       "remove or rename one");
    }
    columns.push_back({heading.name, key_of(heading.name), heading.unit, cell.where});
  }
  return columns;
}

/// Keeps one cell for each heading. Spreadsheets save unused columns, and people leave out the
/// empty cells at the end of a row.
Row fitted(Row row, const std::vector<Table::Column>& columns) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (row[i].text.empty() || (i < columns.size() && !columns[i].heading.empty())) continue;
    throw InputError(row[i].where, fmt::format("'{}' stands under no heading", row[i].text),
                     "give its column a heading; or, if a comma inside a number has split it in "
                     "two, write the number with a point and no thousands separator");
  }
  const Location row_start{row[0].where.file, row[0].where.line, 0};
  row.resize(columns.size(), {"", row_start});
  std::size_t kept = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!columns[i].heading.empty()) std::swap(row[kept++], row[i]);
  }
  row.resize(kept);
  return row;
}

/// Moves a row of units under the headings, if there is one, into the columns.
void take_unit_row(Table& table) {
  if (table.rows.size() < 2) return;
  std::vector<std::string> units;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const Heading cell = split_heading(table.rows[0][i].text);
    std::string unit = cell.name.empty() ? cell.unit : table.rows[0][i].text;
    if (unit == "-") unit.clear();
    const std::string& below = table.rows[1][i].text;
    const std::string& own = table.columns[i].unit;
    const bool fits = (own.empty() || own == unit) && (below.empty() || is_number(below));
    if (!unit.empty() && (!fits || is_number(unit) || !parse_unit(unit))) return;
    units.push_back(std::move(unit));
  }
  if (std::ranges::all_of(units, &std::string::empty)) return;
  for (std::size_t i = 0; i < units.size(); ++i) {
    if (!units[i].empty()) table.columns[i].unit = units[i];
  }
  table.rows.erase(table.rows.begin());
}

void settle_numbers(Table& table, char separator) {
  DecimalMark mark(separator);
  for (const Row& row : table.rows) {
    for (const Table::Cell& cell : row) mark.observe(narrow(cell.text));
  }
  for (Row& row : table.rows) {
    for (Table::Cell& cell : row) {
      const std::string text = narrow(cell.text);
      if (const std::string doubt = mark.doubt(text); !doubt.empty()) {
        throw InputError(cell.where, doubt, DecimalMark::remedy);
      }
      std::string number = DecimalMark::with_point(text);
      if (number != text || parse_number(number)) cell.text = std::move(number);
    }
  }
}

}  // namespace

Table read_table(const SourceFile& file, const std::vector<std::string>& known_keys) {
  const HeadingRow headings = find_headings(file, known_keys);
  RowReader reader(file, headings);
  Table table;
  table.columns = columns_of(reader.next(false));
  while (!reader.at_end()) {
    Row row = reader.next();
    if (row.empty()) continue;
    if ((table.rows.size() + 1) * table.columns.size() > most_cells) {
      throw InputError(row[0].where, fmt::format("the table has over {} cells", most_cells),
                       "split it into several");
    }
    table.rows.push_back(fitted(std::move(row), table.columns));
  }
  std::erase_if(table.columns, [](const Table::Column& column) { return column.heading.empty(); });
  if (table.rows.empty() || table.columns.empty()) {
    throw InputError(locate(file, headings.text), "the table has no values under its headings",
                     "add a row for each entry");
  }
  take_unit_row(table);
  settle_numbers(table, headings.separator);
  return table;
}

}  // namespace gensui
