#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace gensui {

inline constexpr double standard_gravity = 9.80665;  // m/s²

/// Exponents of force, length and time. Mass is force·s²/length.
struct Dimension {
  int force = 0;
  int length = 0;
  int time = 0;
  bool operator==(const Dimension&) const = default;
};

namespace dimension {
inline constexpr Dimension none{};
inline constexpr Dimension force{1, 0, 0};
inline constexpr Dimension length{0, 1, 0};
inline constexpr Dimension time{0, 0, 1};
inline constexpr Dimension mass{1, -1, 2};
inline constexpr Dimension velocity{0, 1, -1};
inline constexpr Dimension acceleration{0, 1, -2};
inline constexpr Dimension stiffness{1, -1, 0};
inline constexpr Dimension energy{1, 1, 0};
}  // namespace dimension

struct Unit {
  Dimension dimension;
  double si = 1;            ///< its size in N, m and s
  bool is_gravity = false;  ///< "g": its size is the scenario's gravity
};

/// Reads "kN", "gal", "cm/sec/sec", "m/s^2", "kN·s/m", "t", "%" and the like, in any letter case.
std::optional<Unit> parse_unit(std::string_view text);

/// The scenario's units. Every number inside the engine is in these, and time is in seconds.
struct Units {
  std::string force = "N";
  std::string length = "m";
  double newtons = 1;                 ///< in one force unit
  double metres = 1;                  ///< in one length unit
  double gravity = standard_gravity;  ///< length/s²

  /// What a number given in `unit` is multiplied by.
  [[nodiscard]] double factor(const Unit& unit) const;
  /// The `units` attribute of a result: "kN", "m/s2", "kN s2/m", "1".
  [[nodiscard]] std::string label(Dimension dimension) const;
};

/// Units from their names, with standard gravity. Both names must be valid.
Units make_units(const std::string& force, const std::string& length);

}  // namespace gensui
