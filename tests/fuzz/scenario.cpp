#include "gensui/scenario/scenario.hpp"

#include <cctype>

#include "target.hpp"

namespace {

/// A slash is allowed between letters alone, as in cm/s, so that no path leaves the working folder.
bool may_name_outside_files(std::string_view text) {
  const auto is_letter = [&](std::size_t at) {
    return at < text.size() && std::isalpha(static_cast<unsigned char>(text[at])) != 0;
  };
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\\' || (text[i] == '/' && !(is_letter(i - 1) && is_letter(i + 1)))) return true;
  }
  return false;
}

}  // namespace

void gensui::fuzz::parse(std::string_view bytes) {
  if (!may_name_outside_files(bytes)) Scenario::parse(std::string(bytes));
}
