#include "gensui/motion/formats/plain_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <initializer_list>
#include <set>

#include "gensui/base/text.hpp"
#include "gensui/base/units.hpp"
#include "gensui/motion/formats/fields.hpp"

namespace gensui {
namespace {

std::string_view uncommented(std::string_view line) {
  line = trim(line);
  if (line.starts_with("//")) line.remove_prefix(2);
  return trim(line.substr(std::min(line.find_first_not_of("#%!"), line.size())));
}

bool is_blank(std::string_view line) {
  return uncommented(line).find_first_not_of(" \t,;|\"-=") == nowhere;
}

bool has_dimension(std::string_view text, Dimension wanted) {
  const auto unit = parse_unit(text);
  return unit && unit->dimension == wanted;
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool resembles_time_unit(std::string_view text) {
  return has_dimension(text, dimension::time) ||
         is_one_of(folded(text), {"min", "mins", "minute", "minutes", "hr", "hour", "hours", "us",
                                  "µs", "μs", "usec", "microseconds"});
}

bool is_time_word(std::string_view name) {
  return is_one_of(folded(name), {"t", "time", "times", "sec", "seconds", "時間", "時刻", "秒"});
}

/// Takes the unit from "time_s", "Time/ms" and "time in ms".
std::optional<Heading> time_heading_of(const std::string& name) {
  const std::size_t gap = name.find_last_of("_ /");
  if (gap == nowhere || !resembles_time_unit(name.substr(gap + 1))) return std::nullopt;
  const std::string word = name.substr(0, name.find_first_of("_ /"));
  if (!is_time_word(word)) return std::nullopt;
  return Heading{word, name.substr(gap + 1)};
}

bool names_spectrum(const std::vector<Heading>& headings) {
  for (std::size_t i = 0; i < headings.size() && headings.size() > 1; ++i) {
    // Without a unit, a later word may be part of a title.
    const std::string name = folded(headings[i].name);
    const bool is_abscissa =
        is_one_of(name, {"period", "periods", "natural period", "tn", "frequency", "freq", "周期",
                         "固有周期", "周波数", "振動数"});
    if (is_abscissa && (i == 0 || !headings[i].unit.empty())) return true;
    if (i == 0 && folded(headings[i].unit) == "hz") return true;
    if (i > 0 && (is_one_of(name, {"sa", "psa"}) || name.starts_with("spectral "))) return true;
  }
  return false;
}

/// Also takes the unit from "acc_g" and "Acceleration gal". A lone "s" or "N" after a
/// blank, or a bare "G", may be part of a name.
Heading heading_of(std::string_view cell) {
  Heading heading = split_heading(cell);
  if (!heading.unit.empty()) return heading;
  if (auto time = time_heading_of(heading.name)) return std::move(*time);
  const std::size_t gap = heading.name.find_last_of("_ ");
  const std::string last = heading.name.substr(gap + 1);
  const std::string rest = gap == nowhere ? "" : heading.name.substr(0, gap);
  const bool is_plain_g = folded(last) == "g" && last != "g" && !names_acceleration(folded(rest));
  const bool is_unknown =
      last == folded(last) && !parse_unit(last) && resembles_acceleration_unit(last);
  if ((has_dimension(last, dimension::acceleration) && !is_plain_g) || is_unknown)
    return {rest, last};
  return heading;
}

/// Splits at blanks, keeping a bracketed unit with the word before it.
std::vector<std::string> split_at_blanks(std::string_view line, std::size_t least_gap) {
  std::vector<std::string> cells;
  bool is_bracketed = false;
  std::size_t gap = least_gap;
  for (const char c : line) {
    if (c == ' ' || c == '\t') {
      ++gap;
      continue;
    }
    const bool opens = c == '(' || c == '[';
    const bool is_unit = opens && !cells.empty() && cells.back().find_first_of(")]") == nowhere;
    if (gap >= least_gap && !is_bracketed && !is_unit) cells.emplace_back();
    if (gap > 0 && !cells.back().empty()) cells.back() += ' ';
    cells.back() += c;
    is_bracketed = opens || (is_bracketed && c != ')' && c != ']');
    gap = 0;
  }
  return cells;
}

/// The line as one heading for each column; empty if it cannot be that.
std::vector<Heading> headings_in(std::string_view raw, const NumberBlock& block) {
  const std::string line = narrow(uncommented(raw));
  std::vector<std::vector<std::string>> candidates;
  std::vector<std::string_view> cells;
  if (const auto& places = block.dialect.number_cells; !places.empty()) {
    const std::string whole = narrow(trim(raw).starts_with('#') ? uncommented(raw) : raw);
    std::string_view rest = whole;
    take_row(rest, block.dialect.separator, cells);
    if (places.back() < cells.size()) {
      std::vector<std::string>& names = candidates.emplace_back();
      for (const std::size_t place : places) names.emplace_back(cells[place]);
    }
  }
  for (const char separator : {'\t', ',', ';'}) {
    std::string_view rest = line;
    take_row(rest, separator, cells);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();

    candidates.emplace_back(cells.begin(), cells.end());
  }
  candidates.push_back(split_at_blanks(line, 2));
  candidates.push_back(split_at_blanks(line, 1));
  const auto is_statement = [](const std::string& cell) {
    return mentions(cell, "=") || mentions(cell, ": ") || cell.ends_with(':') ||
           parse_number(cell).has_value();
  };
  for (const std::vector<std::string>& candidate : candidates) {
    if (candidate.size() != block.width || std::ranges::any_of(candidate, is_statement)) continue;
    std::vector<Heading> headings(candidate.size());
    std::ranges::transform(candidate, headings.begin(), heading_of);
    return headings;
  }
  return {};
}

/// The units of a row such as "s, gal, gal" or "(s) (g)"; empty if it is no such row.
std::vector<std::string> units_in(const std::vector<Heading>& row) {
  std::vector<std::string> units;
  for (const Heading& cell : row) {
    const std::string& unit = cell.name.empty() ? cell.unit : cell.name;
    const bool is_unit = unit.empty() || parse_unit(unit) || resembles_time_unit(unit) ||
                         resembles_acceleration_unit(unit);
    if (!is_unit || (!cell.name.empty() && !cell.unit.empty())) return {};
    units.push_back(unit == "-" ? "" : unit);
  }
  return units;
}

/// A component that has lost its numbers would shift the numbering of the others.
void refuse_lost_columns(const RecordText& text, const Dialect& dialect, std::size_t index) {
  if (dialect.number_cells.empty()) return;
  const std::string line = narrow(text.line(index));
  std::string_view rest = line;
  std::vector<std::string_view> cells;
  take_row(rest, dialect.separator, cells);
  for (std::size_t place = 0; place < cells.size(); ++place) {
    if (std::ranges::binary_search(dialect.number_cells, place)) continue;
    if (!names_component(heading_of(cells[place]))) continue;
    text.reject(index, fmt::format("the column '{}' is empty or holds text", cells[place]),
                "fill it with plain numbers, or remove it");
  }
}

/// `lines` are those above the numbers that are not blank. Removes the ones that it uses.
void take_headings(const RecordText& text, const NumberBlock& block,
                   std::vector<std::size_t>& lines, PlainHeader& header) {
  if (lines.empty()) return;
  header.headings = headings_in(text.line(lines.back()), block);
  header.headings_line = lines.back();
  if (header.headings.empty()) return;
  refuse_lost_columns(text, block.dialect, lines.back());
  const std::vector<std::string> units = units_in(header.headings);
  // A line that names neither time nor a component may as well be a title with statements in it.
  const bool is_certain = std::ranges::any_of(header.headings, is_time_heading) ||
                          std::ranges::any_of(header.headings, names_component);
  if ((block.width > 1 && is_certain) || !units.empty()) lines.pop_back();
  if (units.empty() || lines.empty()) return;
  std::vector<Heading> names = headings_in(text.line(lines.back()), block);
  if (names.empty()) return;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!units[i].empty()) names[i].unit = units[i];
  }
  header.headings = std::move(names);
}

/// The number stated after one of `keys`, with the unit before or after it.
struct Statement {
  double value;
  std::string unit;
};

template <std::size_t Count>
std::optional<Statement> statement(std::string_view line,
                                   const std::array<std::string_view, Count>& keys) {
  for (const std::string_view key : keys) {
    auto rest = text_after(line, key);
    if (!rest) continue;
    std::string unit;
    if (rest->find_first_of("([") == 0) {
      unit = leading_unit(*rest);
      const std::size_t close = std::min(rest->find_first_of(")]"), rest->size() - 1);
      rest = rest->substr(std::min(rest->find_first_not_of(" \t=:,;\"", close + 1), rest->size()));
    }
    const std::string number =
        rest->starts_with("0,") ? "0." + std::string(rest->substr(2)) : std::string(*rest);
    std::string_view after = number;
    const auto value = take_number(after);
    if (!value || *value <= 0 || after.starts_with('/')) continue;
    return Statement{*value, unit.empty() ? leading_unit(after) : unit};
  }
  return std::nullopt;
}

double stated_step(std::string_view line) {
  constexpr std::array<std::string_view, 9> steps{"dt",
                                                  "time step",
                                                  "time_step",
                                                  "timestep",
                                                  "time interval",
                                                  "sampling interval",
                                                  "sampling period",
                                                  "時間刻み",
                                                  "時間間隔"};
  constexpr std::array<std::string_view, 5> rates{"sampling rate", "sample rate", "sampling freq",
                                                  "sampling frequency", "サンプリング周波数"};
  const auto step = statement(line, steps);
  const auto stated = step ? step : statement(line, rates);
  if (!stated) return 0;
  if (has_dimension(stated->unit, dimension::time))
    return stated->value * parse_unit(stated->unit)->si;
  if (stated->unit == "khz") return 1e-3 / stated->value;
  return !step || stated->unit == "hz" ? 1 / stated->value : stated->value;
}

/// The unit that starts `text`, unless a multiplier follows it, as in "gal x 10".
std::string unscaled_unit(std::string_view text) {
  std::string unit = leading_unit(text);
  std::string_view rest = trim(text.substr(text.find(unit) + unit.size()));
  if (rest.starts_with("×")) return "";
  if (rest.find_first_of("x*/") != 0) return unit;
  rest.remove_prefix(1);
  return take_number(rest) ? "" : unit;
}

/// Adds the units that the line gives to the data: "unit: gal", "in g" or "(cm/s2)". One that
/// belongs to a number, as in "PGA (g) 0.32", says nothing about the data.
void add_stated_units(std::string_view line, std::set<std::string>& units) {
  for (const std::string_view key : {"units of", "units", "unit", "単位"}) {
    const std::string unit = unscaled_unit(text_after(line, key).value_or(""));
    if (unit == "counts" || (parse_unit(unit) && !has_dimension(unit, dimension::time))) {
      units.insert(unit);
      return;
    }
  }
  if (mentions(line, "pga") || mentions(line, "peak") || mentions(line, "max")) return;
  const auto add = [&](std::string_view text) {
    std::string unit = unscaled_unit(text);
    if (has_dimension(unit, dimension::acceleration)) units.insert(std::move(unit));
  };
  add(text_after(line, "in").value_or(""));
  for (std::size_t at = line.find_first_of("(["); at != nowhere;
       at = line.find_first_of("([", at + 1)) {
    add(line.substr(at, 20));
  }
}

}  // namespace

bool is_time_heading(const Heading& heading) {
  if (heading.unit == "秒" || has_dimension(heading.unit, dimension::time)) return true;
  // "T (gal)" is the transverse component.
  const bool is_signal = parse_unit(heading.unit) || resembles_acceleration_unit(heading.unit);
  return is_time_word(heading.name) && !is_signal;
}

bool resembles_acceleration_unit(std::string_view text) {
  const std::string plain = folded(text);
  const auto is_letter = [](char c) { return c >= 'a' && c <= 'z'; };
  bool has_acceleration = mentions(plain, "/s");
  for (auto at = std::ranges::find_if(plain, is_letter); at != plain.end();) {
    const auto end = std::find_if_not(at, plain.end(), is_letter);
    const std::string_view word(at, end);
    if (is_one_of(word, {"g", "mg", "ug", "millig", "microg", "gal", "mgal", "ugal", "milligal",
                         "microgal"})) {
      has_acceleration = true;
    } else if (!parse_unit(word) &&
               !is_one_of(word, {"x", "e", "milli", "micro", "um", "nm", "dm", "km", "ss"})) {
      return false;
    }
    at = std::find_if(end, plain.end(), is_letter);
  }
  return has_acceleration;
}

bool names_component(const Heading& heading) {
  constexpr std::array<std::string_view, 6> directions{"ns", "ew", "ud", "n-s", "e-w", "u-d"};
  const std::string name = folded(heading.name);
  return has_dimension(heading.unit, dimension::acceleration) || names_acceleration(name) ||
         std::ranges::find(directions, name) != directions.end();
}

PlainHeader read_plain_header(const RecordText& text, const NumberBlock& block) {
  constexpr std::array<std::string_view, 5> counts{"npts", "number of points", "number of samples",
                                                   "number of data points", "データ数"};
  std::vector<std::size_t> lines;
  for (std::size_t i = 0; i < block.lines.front(); ++i) {
    if (!is_blank(text.line(i))) lines.push_back(i);
  }
  PlainHeader header;
  header.dt = block.stated_dt;
  take_headings(text, block, lines, header);
  header.is_spectrum = names_spectrum(header.headings);

  std::set<std::string> units;
  std::string all;
  for (const std::size_t index : lines) {
    const std::string line = text.key(index);
    if (const double dt = stated_step(line); dt > 0) header.dt = dt;
    if (const auto count = statement(line, counts)) {
      header.count = count->value;
      header.count_line = index;
    }
    add_stated_units(line, units);
    // A line with a figure, such as a peak velocity, describes the record and not the data.
    if (!mentions(line, "=") && !mentions(line, "spectr")) all += line + '\n';
  }
  if (units.size() == 1) header.unit = *units.begin();
  if (!has_dimension(header.unit, dimension::acceleration)) header.quantity = other_quantity(all);
  header.is_synthetic = mentions(all, "synthetic");
  if (!lines.empty()) {
    const std::string_view title = uncommented(text.line(lines.front()));
    header.title = squeezed(title.substr(0, title.find_last_not_of(",; \t") + 1));
  }
  return header;
}

}  // namespace gensui
