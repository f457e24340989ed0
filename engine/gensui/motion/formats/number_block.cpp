#include "gensui/motion/formats/number_block.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include <span>

#include "gensui/base/cells.hpp"
#include "gensui/base/limits.hpp"
#include "gensui/base/numbers.hpp"
#include "gensui/base/text.hpp"
#include "gensui/motion/formats/fields.hpp"
#include "gensui/motion/formats/gaps.hpp"

namespace gensui {
namespace {

constexpr const char* skip_remedy =
    "mend the line; or, if the data start further down, set `skip_lines`";

enum class LineKind : std::uint8_t { blank, numbers, text };

/// A number, or what stands in the place of one.
bool is_value(std::string_view cell) {
  return cell.empty() || is_number(cell) || is_missing_value(cell) || is_overflow(cell);
}

/// Reads one line at a time into numbers.
class LineParser {
 public:
  explicit LineParser(const RecordText& text)
      : text_(text),
        dialect_(find_dialect(text)),
        mark_(dialect_.separator),
        column_ends_(uneven_column_ends(text, dialect_)) {}

  [[nodiscard]] const Dialect& dialect() const { return dialect_; }
  [[nodiscard]] bool is_ragged() const { return !column_ends_.empty(); }

  /// Appends the line's numbers if it has nothing else.
  LineKind parse(std::size_t index, std::vector<double>& numbers) {
    const std::string_view line = text_.line(index);
    const std::size_t before = numbers.size();
    split(index);
    if (cells_.empty()) return LineKind::blank;
    if (cells_.size() < column_ends_.size() && index > std::ranges::min(column_ends_)) {
      cells_.resize(column_ends_.size());
    }
    std::size_t column = 0;
    const auto append_cell = [&](std::string_view cell) {
      const bool has_ended = column < column_ends_.size() && index > column_ends_[column];
      ++column;
      if (has_ended && cell.empty()) {
        numbers.push_back(not_a_number);
        return true;
      }
      if (!mentions(cell, ",")) return !cell.empty() && append_numbers(cell, 0, numbers);
      return append_numbers(DecimalMark::with_point(cell), 0, numbers);
    };
    if (std::ranges::all_of(cells_, append_cell)) {
      has_commas_ = has_commas_ || (mentions(line, dialect_.separator == ',' ? "\"" : ","));
      return LineKind::numbers;
    }
    numbers.resize(before);
    if (append_numbers(line, 0, numbers)) return LineKind::numbers;  // fields of a fixed width

    const bool is_row =
        is_missing_value(cells_[0]) ||
        (cells_.size() > 1 && is_overflow(cells_[0]) && std::ranges::all_of(cells_, is_value));
    return is_comment_line(line) && !is_row ? LineKind::blank : LineKind::text;
  }

  /// True for a line of text that is likelier a row with a bad cell than a title or a trailer.
  bool is_damaged_row(std::size_t index, std::size_t width) {
    split(index);
    if (std::ranges::all_of(cells_, is_value)) return true;
    if (width == 1 || cells_.size() != width) return false;
    const bool starts_with_time = cells_[0] == "0" || cells_[0].find_first_of(".,") != nowhere;
    // "about 0.02", but not "dt = 0.02"
    const auto ends_in_number = [](std::string_view cell) {
      return cell.find_first_of("=:") == nowhere && is_number(cell.substr(cell.rfind(' ') + 1));
    };
    return (starts_with_time && is_number(cells_[0])) ||
           (std::ranges::any_of(cells_, is_number) && std::ranges::all_of(cells_, ends_in_number));
  }

  /// Once every row has been parsed: refuses numbers whose decimal mark is in doubt.
  void check_marks(std::span<const std::size_t> lines) {
    if (!has_commas_) return;
    for (const std::size_t index : lines) {
      split(index);
      for (const std::string_view cell : cells_) mark_.observe(cell);
    }
    for (const std::size_t index : lines) {
      split(index);
      for (const std::string_view cell : cells_) {
        const std::string doubt = mark_.doubt(cell);
        if (!doubt.empty()) text_.reject(index, doubt, DecimalMark::remedy);
      }
    }
  }

 private:
  /// Leaves out notes and unused cells. A number in their place stays, and makes its row too long.
  void split(std::size_t index) {
    line_ = narrow(text_.line(index));
    std::string_view rest = line_;
    take_row(rest, dialect_.separator, cells_);
    if (!dialect_.number_cells.empty()) {
      std::size_t kept = 0;
      for (std::size_t place = 0; place < cells_.size(); ++place) {
        if (std::ranges::binary_search(dialect_.number_cells, place) || is_number(cells_[place])) {
          cells_[kept++] = cells_[place];
        }
      }
      cells_.resize(kept);
    }
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  }

  const RecordText& text_;
  Dialect dialect_;
  DecimalMark mark_;
  std::vector<std::size_t> column_ends_;
  bool has_commas_ = false;
  std::string line_;
  std::vector<std::string_view> cells_;
};

/// Every line of the file, sorted into rows of numbers and text.
struct Lines {
  std::vector<double> numbers;
  std::vector<std::size_t> rows;
  std::vector<std::size_t> widths;
  std::vector<std::size_t> texts;

  void drop_rows(std::size_t count) {
    const auto drop = [](auto& list, std::size_t entries) {
      list.erase(list.begin(), list.begin() + static_cast<std::ptrdiff_t>(entries));
    };
    std::size_t values = 0;
    for (std::size_t i = 0; i < count; ++i) values += widths[i];
    drop(numbers, values);
    drop(rows, count);
    drop(widths, count);
  }
  /// Rows near the top may be a header, and the last may be short.
  [[nodiscard]] std::size_t usual_width() const {
    return widths[widths.size() < 3 ? 0 : widths.size() / 2];
  }
};

Lines sort_lines(const RecordText& text, LineParser& parser) {
  Lines lines;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::size_t before = lines.numbers.size();
    const LineKind kind = parser.parse(i, lines.numbers);
    if (kind == LineKind::text) lines.texts.push_back(i);
    if (kind != LineKind::numbers) continue;
    lines.rows.push_back(i);
    lines.widths.push_back(lines.numbers.size() - before);
    if (lines.numbers.size() > limits::samples) {
      text.reject(i, fmt::format("the file has over {} numbers", limits::samples),
                  "keep the part that matters");
    }
  }
  if (lines.rows.empty()) {
    text.reject(0, "the file is in no known record format and has no rows of numbers",
                "use PEER AT2, K-NET, KiK-net, JMA CSV, CSMIP V2, COSMOS V2c, USGS SMC, ESM ASCII, "
                "or plain numbers with time in seconds");
  }
  return lines;
}

/// Rows above a line of text belong to the title if none has the shape of the data.
void drop_title_rows(const RecordText& text, Lines& lines) {
  const std::size_t width = lines.usual_width();
  const auto first_like_data =
      static_cast<std::size_t>(std::ranges::find(lines.widths, width) - lines.widths.begin());
  const auto below = std::ranges::upper_bound(lines.texts, lines.rows[first_like_data]);
  if (below != lines.texts.begin()) {
    const auto first = std::ranges::upper_bound(lines.rows, *(below - 1));
    constexpr std::ptrdiff_t most_title_rows = 5;
    if (first - lines.rows.begin() <= most_title_rows) {
      lines.drop_rows(static_cast<std::size_t>(first - lines.rows.begin()));
    }
  }
  const auto inside = std::ranges::upper_bound(lines.texts, lines.rows.front());
  if (inside != lines.texts.end() && *inside < lines.rows.back()) {
    text.reject(*inside,
                "this line, between rows of numbers, has a value that is missing or is "
                "not a finite number without thousands separators",
                skip_remedy);
  }
}

/// Many programs write the count, or the count and the step, above the samples. Returns the step.
double drop_count_row(const RecordText& text, Lines& lines) {
  const std::size_t own = lines.widths.front();
  const double count = lines.numbers.front();
  if (own > 2 || lines.rows.size() < 3 || count < 2 || count != std::floor(count)) return 0;
  const std::span<const double> rest = std::span(lines.numbers).subspan(own);
  const bool matches = count == static_cast<double>(rest.size()) ||
                       count == static_cast<double>(lines.rows.size() - 1);
  const bool has_own_shape = own != lines.usual_width();
  double peak = 0;
  for (const double value : rest) peak = std::max(peak, std::abs(value));
  const bool stands_out = rest.size() >= 20 && peak > 0 && count > 50 * peak;
  const bool is_whole = text.line(lines.rows.front()).find_first_of(".eE") == nowhere;
  const bool may_be_count =
      has_own_shape || (own == 1 ? is_whole && rest.size() >= 20 : count > rest.front());
  if (!may_be_count || !(matches || has_own_shape || stands_out)) return 0;
  if (!matches) {
    text.reject(
        lines.rows.front(),
        fmt::format("this line seems to state {} samples, but {} rows with {} numbers "
                    "follow",
                    count, lines.rows.size() - 1, rest.size()),
        "if the record is truncated, get a fresh copy; else pass the line with `skip_lines`");
  }
  const double dt = own == 2 && lines.numbers[1] < 1 ? std::max(lines.numbers[1], 0.0) : 0;
  lines.drop_rows(1);
  return dt;
}

void check_rows(const RecordText& text, const Lines& lines, LineParser& parser) {
  const std::size_t width = lines.usual_width();
  for (std::size_t i = 0; i < lines.rows.size(); ++i) {
    const std::size_t own = lines.widths[i];
    if (own == width || (own < width && i + 1 == lines.rows.size())) continue;
    text.reject(lines.rows[i],
                fmt::format("this line has {} numbers where the others have {}", own, width),
                skip_remedy);
  }
  for (const std::size_t index : lines.texts) {
    const bool is_below = index > lines.rows.back();
    if (index + 1 != lines.rows.front() && !is_below) continue;
    const bool is_cut =
        index == lines.rows.back() + 1 && has_only_number_characters(text.line(index));
    if (is_cut || parser.is_damaged_row(index, width)) {
      text.reject(index, "this row has a value that is missing or is not a finite number",
                  is_below ? "mend or remove the line" : skip_remedy);
    }
  }
  parser.check_marks(lines.rows);
}

}  // namespace

std::vector<double> NumberBlock::column(std::size_t index) const {
  std::vector<double> values(full_rows());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = numbers[row * width + index];
  while (!values.empty() && std::isnan(values.back())) values.pop_back();
  return values;
}

NumberBlock read_number_block(const RecordText& text) {
  LineParser parser(text);
  Lines lines = sort_lines(text, parser);
  drop_title_rows(text, lines);
  const double stated_dt = drop_count_row(text, lines);
  check_rows(text, lines, parser);
  const std::size_t width = lines.usual_width();
  return {std::move(lines.numbers), width,     std::move(lines.rows),
          parser.dialect(),         stated_dt, parser.is_ragged()};
}

}  // namespace gensui
