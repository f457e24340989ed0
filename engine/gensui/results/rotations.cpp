#include "gensui/results/rotations.hpp"

#include <algorithm>

namespace gensui {

Rotations::Rotations(const Group& group) {
  for (const auto& [name, value] : group.attributes) {
    const auto* lines = std::get_if<std::string>(&value);
    if (name != rotational_springs || lines == nullptr) continue;
    for (std::size_t at = 0; at < lines->size();) {
      const std::size_t end = std::min(lines->find('\n', at), lines->size());
      springs_.insert(lines->substr(at, end - at));
      at = end + 1;
    }
  }
}

bool Rotations::is_spring(std::string_view axis, std::string_view label) const {
  if (label.find(".hinge_") != std::string_view::npos) return true;
  return (axis.ends_with("element") || axis.ends_with("spring") || axis == "device") &&
         springs_.contains(label);
}

std::string turned_units(const std::string& units, const std::string& force,
                         const std::string& length) {
  if (units == force) return force + ' ' + length;
  if (units == length || units.starts_with(length + '/'))
    return "rad" + units.substr(length.size());
  return units;
}

}  // namespace gensui
