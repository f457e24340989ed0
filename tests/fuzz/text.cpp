#include "gensui/base/text.hpp"

#include <cmath>

#include "gensui/base/units.hpp"
#include "target.hpp"

void gensui::fuzz::parse(std::string_view bytes) {
  const SourceFile file = decode_file("input", bytes);
  require(file.text.find_first_of(std::string_view("\r\0", 2)) == std::string::npos);
  for (const std::string_view line : split_lines(file.text)) {
    require(std::isfinite(parse_number(line).value_or(0)));
    require(folded(line).size() <= line.size());
    if (const auto unit = parse_unit(line)) require(!(unit->si < 0));
  }
}
