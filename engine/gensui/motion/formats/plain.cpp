// Plain text and CSV: one column, columns with or without time, or many values a line.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "gensui/base/text.hpp"
#include "gensui/base/units.hpp"
#include "gensui/motion/formats/fields.hpp"
#include "gensui/motion/formats/formats.hpp"
#include "gensui/motion/formats/gaps.hpp"
#include "gensui/motion/formats/plain_header.hpp"

namespace gensui {
namespace {

/// A file that is being interpreted.
struct Plain {
  const RecordText& text;
  NumberBlock block;
  PlainHeader header;

  [[nodiscard]] Heading heading(std::size_t column) const {
    return header.headings.empty() ? Heading{} : header.headings[column];
  }
};

/// A time column with a slip in it must be reported, not taken for a signal.
bool mostly_rises(const std::vector<double>& values) {
  std::size_t falls = 0;
  for (std::size_t i = 1; i < values.size(); ++i) falls += values[i] <= values[i - 1] ? 1 : 0;
  const bool is_long = values.size() >= 20;
  const bool is_sorted = is_long && std::ranges::is_sorted(values) && falls < values.size() * 4 / 5;
  return values.size() > 1 && (falls <= values.size() / 10 || is_sorted);
}

bool counts_rows(const std::vector<double>& values) {
  const auto breaks = [](double a, double b) { return b != a + 1; };
  return values.size() > 1 && (values[0] == 0 || values[0] == 1) &&
         std::ranges::adjacent_find(values, breaks) == values.end();
}

Channel make_channel(const Plain& plain, const Heading& heading, std::vector<double> values) {
  Channel channel;
  const bool has_unit = parse_unit(heading.unit).has_value();
  channel.label = heading.name;
  if (!has_unit && !heading.unit.empty()) {
    channel.label = squeezed(fmt::format("{} ({})", heading.name, heading.unit));
    channel.aliases = {heading.name, heading.unit};
    const bool may_be_title =
        plain.block.width == 1 && !heading.name.empty() && !names_component(heading);
    if (!may_be_title && resembles_acceleration_unit(heading.unit))
      channel.unknown_unit = heading.unit;
  }
  channel.unit = has_unit ? heading.unit : plain.header.unit;
  const std::string words = folded(channel.label);
  // Above one column the heading may be a title, which the header has judged already.
  if (plain.block.width > 1 || has_unit) channel.quantity = other_quantity(words);
  if (channel.quantity.empty() && !has_unit &&
      (plain.block.width == 1 || !names_acceleration(words))) {
    channel.quantity = plain.header.quantity;
  }
  if (plain.header.is_spectrum) channel.quantity = "a spectrum";
  channel.dt = plain.header.dt;
  channel.values = std::move(values);
  channel.where = plain.text.where(plain.header.headings.empty() ? plain.block.lines[0]
                                                                 : plain.header.headings_line);
  return channel;
}

double seconds_in_unit(const Plain& plain, std::size_t column) {
  const std::string unit = plain.heading(column).unit;
  if (unit.empty() || unit == "秒" || plain.header.is_spectrum) return 1;
  const auto known = parse_unit(unit);
  if (known && known->dimension == dimension::time) return known->si;
  plain.text.reject(
      plain.header.headings_line, fmt::format("'{}' is not a known unit of time", unit),
      "give the times in seconds under 'time (s)', or in milliseconds under 'time (ms)'");
}

std::vector<double> times_in(const Plain& plain, std::size_t column) {
  std::vector<double> times = plain.block.column(column);
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] > times[i - 1]) continue;
    plain.text.reject(plain.block.lines[i],
                      fmt::format("the time {} does not come after {}", times[i], times[i - 1]),
                      "times must rise; if they were rounded, save them with more decimals");
  }
  const double seconds = seconds_in_unit(plain, column);
  for (double& time : times) time *= seconds;
  return times;
}

/// Which columns are no signals.
struct Roles {
  std::size_t first = 0;  ///< 1 if the first column numbers the rows
  std::optional<std::size_t> time;
};

Roles find_roles(const Plain& plain, const PlainOptions& options) {
  const NumberBlock& block = plain.block;
  Roles roles;
  if (block.width == 1) {
    if (is_time_heading(plain.heading(0)) && mostly_rises(block.numbers)) roles.time = 0;
    return roles;
  }
  for (std::size_t i = 0; i < plain.header.headings.size() && !roles.time; ++i) {
    // "T" is also the transverse component.
    const bool is_doubtful = folded(plain.heading(i).name) == "t" && i > 0;
    if (is_time_heading(plain.heading(i)) && (!is_doubtful || mostly_rises(block.column(i)))) {
      roles.time = i;
    }
  }
  const auto may_be_time = [&](std::size_t column) {
    // The first word of a title may look like a heading, and a short signal may rise by chance.
    const Heading heading = plain.heading(column);
    const bool is_signal =
        parse_unit(heading.unit) || (block.full_rows() < 20 && names_component(heading));
    return column + 1 < block.width && !is_signal && mostly_rises(block.column(column));
  };
  if (roles.time != 0U && may_be_time(0) && counts_rows(block.column(0)) &&
      (roles.time || !options.counts_are_seconds)) {
    roles.first = 1;
  }
  if (!roles.time && may_be_time(roles.first)) roles.time = roles.first;
  return roles;
}

/// Whether the numbers are one signal written several to a line. In reading order such a signal
/// changes less than it does down the columns, and no more at the line ends than elsewhere.
bool runs_along_rows(const Plain& plain) {
  const NumberBlock& block = plain.block;
  const std::vector<double>& x = block.numbers;
  if (block.full_rows() < 2 || plain.header.count == static_cast<double>(x.size())) return true;
  double along = 0;
  double at_line_ends = 0;
  double down = 0;
  for (std::size_t i = block.width; i < x.size(); ++i) {
    const double change = std::abs(x[i] - x[i - 1]);
    along += change;
    if (i % block.width == 0) at_line_ends += change * static_cast<double>(block.width);
    down += std::abs(x[i] - x[i - block.width]);
  }
  const bool is_short = block.full_rows() < 20;
  const bool is_seamless = is_short || at_line_ends < 2 * along;
  const bool suggests_columns = block.width < 4 || !plain.header.headings.empty();
  if (block.has_short_row()) {
    return suggests_columns ? along < down : is_short || along < 1.5 * down;
  }
  if (suggests_columns) return block.width >= 4 && !is_short && is_seamless && 2 * along < down;
  return is_seamless && along < 1.5 * down;
}

/// Old digitised records have several pairs of time and value a line.
std::optional<Channel> read_pairs(const Plain& plain) {
  const std::vector<double>& x = plain.block.numbers;
  if (plain.block.width < 4 || plain.block.width % 2 != 0 || x.size() % 2 != 0) return std::nullopt;
  Channel channel = make_channel(plain, {}, {});
  for (std::size_t i = 0; i < x.size(); i += 2) {
    if (i > 0 && x[i] <= x[i - 2]) return std::nullopt;
    channel.times.push_back(x[i]);
    channel.values.push_back(x[i + 1]);
  }
  // A ramp rises in its odd entries too.
  if (std::ranges::is_sorted(x) || x.size() < 12) return std::nullopt;
  return channel;
}

void set_times(const Plain& plain, const std::vector<double>& times, Channel& channel) {
  if (times.size() < channel.values.size()) {
    plain.text.reject(plain.block.lines[times.size()], "this row has a value but no time",
                      "fill in the times, or remove the rows");
  }
  channel.times = times;
  channel.times.resize(channel.values.size());
}

void note_early_end(const Plain& plain, Channel& channel) {
  const std::size_t count = channel.values.size();
  if (count == plain.block.full_rows()) return;
  channel.warnings.push_back(fmt::format("the column ends after {} of the file's {} rows", count,
                                         plain.block.full_rows()));
}

void add_columns(const Plain& plain, const Roles& roles, RecordFile& file) {
  const NumberBlock& block = plain.block;
  if (block.has_short_row()) {
    plain.text.reject(block.lines.back(),
                      fmt::format("the record is truncated: its last line has {} of {} columns",
                                  block.numbers.size() % block.width, block.width),
                      "get a fresh copy; or, if the values run on from line to line, set "
                      "`layout: rows`");
  }
  const std::vector<double> times =
      roles.time ? times_in(plain, *roles.time) : std::vector<double>();
  for (std::size_t column = roles.first; column < block.width; ++column) {
    const Heading heading = plain.heading(column);
    const bool repeats_time = roles.time && is_time_heading(heading) && !heading.unit.empty();
    if (repeats_time && times_in(plain, column) != times) {
      plain.text.reject(plain.header.headings_line, "the file has two different time columns",
                        "save each record in a file of its own");
    }
    if (column == roles.time || repeats_time) continue;
    file.channels.push_back(make_channel(plain, heading, block.column(column)));
    if (roles.time) set_times(plain, times, file.channels.back());
    note_early_end(plain, file.channels.back());
  }
  if (file.channels.empty()) {
    plain.text.reject(block.lines[0], "the file has times but no values", "add a column of values");
  }
}

}  // namespace

RecordFile read_plain(const RecordText& text, const PlainOptions& options) {
  Plain plain{text, read_number_block(text)};
  plain.header = read_plain_header(text, plain.block);
  const NumberBlock& block = plain.block;
  RecordFile file{"plain text", plain.header.title, plain.header.is_synthetic};

  if (block.is_ragged && options.layout == Layout::rows) {
    text.reject(block.lines.back(), "the columns differ in length, so they are not one signal",
                "leave out `layout`");
  }
  const bool is_automatic = options.layout == Layout::automatic && !block.is_ragged;
  const Roles roles = find_roles(plain, options);
  const bool has_columns = block.width == 1 || roles.time || roles.first > 0;
  if (auto pairs = is_automatic ? read_pairs(plain) : std::nullopt) {
    file.format += ", pairs of time and value";
    file.channels.push_back(std::move(*pairs));
  } else if (options.layout == Layout::rows ||
             (is_automatic && !has_columns && runs_along_rows(plain))) {
    file.format += fmt::format(", {} values a line", block.width);
    file.channels.push_back(make_channel(plain, {}, block.numbers));
  } else {
    if (roles.time) file.format += " with a time column";
    add_columns(plain, roles, file);
  }

  if (file.channels.front().times.empty() && roles.first == 0 && !plain.header.count) {
    for (const std::string& warning : check_gaps(text, block))
      file.channels.front().warnings.push_back(warning);
  }
  std::size_t count = 0;
  for (const Channel& channel : file.channels) count = std::max(count, channel.values.size());
  if (plain.header.count && *plain.header.count != static_cast<double>(count)) {
    text.reject(plain.header.count_line,
                fmt::format("the header states {} samples, but the file has {}",
                            *plain.header.count, count),
                "if the record is truncated, get a fresh copy; else mend the header");
  }
  return file;
}

}  // namespace gensui
