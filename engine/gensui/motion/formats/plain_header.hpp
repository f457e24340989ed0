#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gensui/base/cells.hpp"
#include "gensui/motion/formats/number_block.hpp"

namespace gensui {

/// What the lines above the numbers of a plain-text record say.
struct PlainHeader {
  std::string title;
  std::vector<Heading> headings;  ///< one a column, or none
  std::size_t headings_line = 0;
  std::string unit;      ///< of the columns whose headings give none
  std::string quantity;  ///< likewise, if it is no acceleration
  double dt = 0;
  std::optional<double> count;
  std::size_t count_line = 0;
  bool is_synthetic = false;
  bool is_spectrum = false;  ///< the headings name periods, frequencies or spectral values
};

PlainHeader read_plain_header(const RecordText& text, const NumberBlock& block);

/// True if the heading names time, in its words or by its unit.
bool is_time_heading(const Heading& heading);
/// True if it names an acceleration or a compass direction.
bool names_component(const Heading& heading);
/// True for "µg", "0.001 g" and "gal x 10", whether or not parse_unit knows them; false for "NS".
bool resembles_acceleration_unit(std::string_view text);

}  // namespace gensui
