#pragma once

#include <string_view>

#include "gensui/results/group.hpp"

namespace gensui {

/// Null if the group has none of that name.
inline const Attribute* find_attribute(const Group& group, std::string_view name) {
  for (const auto& [own_name, value] : group.attributes) {
    if (own_name == name) return &value;
  }
  return nullptr;
}

}  // namespace gensui
