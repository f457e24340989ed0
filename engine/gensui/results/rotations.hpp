#pragma once

// Which entries of an array are rotations or moments, and so differ from its `units`.

#include <functional>
#include <set>
#include <string>
#include <string_view>

#include "gensui/results/group.hpp"

namespace gensui {

/// The attribute, of the model and of each analysis, with a line for each rotational spring.
inline constexpr const char* rotational_springs = "rotational_springs";

class Rotations {
 public:
  /// From the attribute above, which a structure without such springs lacks.
  explicit Rotations(const Group& group);

  /// True for a hinge or a rotational spring, on an axis of elements, springs or devices.
  [[nodiscard]] bool is_spring(std::string_view axis, std::string_view label) const;

 private:
  std::set<std::string, std::less<>> springs_;
};

/// "kN" becomes "kN m", and "m/s" becomes "rad/s". Other units stay, such as those of energy.
std::string turned_units(const std::string& units, const std::string& force,
                         const std::string& length);

}  // namespace gensui
