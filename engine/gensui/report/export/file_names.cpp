#include "gensui/report/export/file_names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "gensui/base/text.hpp"

namespace gensui::report {

std::string FileNames::claim(std::string wanted) {
  constexpr std::string_view unsafe = R"(/\:*?"<>|.)";
  std::ranges::replace_if(
      wanted,
      [&](char c) { return (c >= 0 && c < ' ') || unsafe.find(c) != std::string_view::npos; }, '_');
  std::string name = wanted;
  for (int copy = 2; !taken_.insert(folded(name)).second; ++copy) {
    name = fmt::format("{}_{}", wanted, copy);
  }
  return name;
}

}  // namespace gensui::report
