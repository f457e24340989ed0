#include "gensui/motion/formats/dialect.hpp"

#include <algorithm>
#include <functional>
#include <string>

#include "gensui/base/cells.hpp"
#include "gensui/base/text.hpp"
#include "gensui/motion/formats/fields.hpp"

namespace gensui {
namespace {

constexpr std::size_t most_sampled = 5000;  // lines

/// What the commas of a line of numbers say about their job.
struct Commas {
  bool present = false;   ///< outside quotes
  bool separate = false;  ///< one of them cannot be a decimal mark
  bool has_gap = false;   ///< blanks part the numbers, so the commas need not
};

Commas commas_of(std::string_view line) {
  Commas commas;
  bool is_quoted = false;
  bool is_after_comma = false;  // within the same word
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    if (c == '"') is_quoted = !is_quoted;
    if (is_quoted) continue;
    if (c == ' ' || c == '\t') {
      commas.has_gap = true;
      is_after_comma = false;
    }
    if (c != ',') continue;
    const bool joins =
        i > 0 && i + 1 < line.size() && is_digit(line[i - 1]) && is_digit(line[i + 1]);
    commas.present = true;
    commas.separate = commas.separate || !joins || is_after_comma;
    is_after_comma = true;
  }
  if (commas.present && !commas.has_gap && mentions(line, ".")) commas.separate = true;
  return commas;
}

/// Some lines of numbers from the end of the file, where no header is.
std::vector<std::string> sample_lines(const RecordText& text) {
  std::vector<std::string> sample;
  for (std::size_t i = text.size(); i-- > 0 && sample.size() < most_sampled;) {
    std::string line = narrow(trim(text.line(i)));
    if (has_only_number_characters(line)) sample.push_back(std::move(line));
  }
  if (sample.size() > 6) sample.resize(sample.size() - 2);
  return sample;
}

/// "0,5", "1,7", "2,3" are decimals, unless what precedes the commas counts the rows.
bool counts_before_commas(const std::vector<std::string>& sample) {
  std::vector<double> firsts;
  for (const std::string& line : sample) {
    if (!mentions(line, ",")) return false;
    firsts.push_back(parse_number(line.substr(0, line.find(','))).value_or(0));
  }
  return firsts.size() > 2 && std::ranges::adjacent_find(firsts, std::less_equal()) == firsts.end();
}

/// For each place in a row, how many of a sample of the lines from `first` on have a number there.
std::vector<std::size_t> count_numbers(const RecordText& text, char separator, std::size_t first) {
  std::vector<std::size_t> counts;
  std::vector<std::string_view> cells;
  std::vector<double> numbers;
  const std::size_t stride =
      (text.size() - first) / most_sampled | 1U;  // odd, as blank lines may alternate
  for (std::size_t i = first; i < text.size(); i += stride) {
    const std::string line = narrow(text.line(i));
    std::string_view rest = line;
    take_row(rest, separator, cells);
    counts.resize(std::max(counts.size(), cells.size()));
    for (std::size_t place = 0; place < cells.size(); ++place) {
      numbers.clear();
      append_numbers(DecimalMark::with_point(cells[place]), 0, numbers);
      counts[place] += numbers.empty() ? 0 : 1;
    }
  }
  return counts;
}

/// For rows that also hold text: the first separator that frees numbers in most of them, or 0.
char separator_among_text(const RecordText& text) {
  const std::size_t lines = std::min(text.size(), most_sampled);
  for (const char separator : {';', '\t', '|', ','}) {
    const std::vector<std::size_t> counts = count_numbers(text, separator, text.size() - lines);
    if (!counts.empty() && 3 * std::ranges::max(counts) > lines) return separator;
  }
  return 0;
}

char find_separator(const RecordText& text) {
  const std::vector<std::string> sample = sample_lines(text);
  if (10 * sample.size() < std::min(text.size(), most_sampled)) {
    if (const char separator = separator_among_text(text)) return separator;
  }
  const auto most_have = [&](const char* separator) {
    const auto has_it = [&](const std::string& line) { return mentions(line, separator); };
    return 2 * static_cast<std::size_t>(std::ranges::count_if(sample, has_it)) > sample.size();
  };
  if (most_have(";")) return ';';
  if (most_have("|")) return '|';
  std::size_t with_commas = 0;
  Commas all;
  for (const std::string& line : sample) {
    const Commas commas = commas_of(line);
    with_commas += commas.present || mentions(line, "\",") ? 1 : 0;
    all.separate = all.separate || commas.separate;
    all.has_gap = all.has_gap || commas.has_gap;
  }
  const bool commas_separate = all.separate || (!all.has_gap && counts_before_commas(sample));
  if (2 * with_commas > sample.size() && commas_separate) return ',';
  return most_have("\t") ? '\t' : ' ';
}

}  // namespace

bool has_only_number_characters(std::string_view line) {
  return line.find_first_not_of("0123456789+-.eEdD,;|\" \t") == std::string_view::npos &&
         std::ranges::any_of(line, is_digit);
}

Dialect find_dialect(const RecordText& text) {
  Dialect dialect{find_separator(text)};
  if (dialect.separator == ' ') return dialect;
  const std::vector<std::size_t> counts = count_numbers(text, dialect.separator, 0);
  const std::size_t rows = counts.empty() ? 0 : std::ranges::max(counts);
  for (std::size_t place = 0; place < counts.size(); ++place) {
    if (4 * counts[place] > rows) dialect.number_cells.push_back(place);
  }
  return dialect;
}

}  // namespace gensui
