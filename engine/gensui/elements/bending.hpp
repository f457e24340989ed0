#pragma once

// The 2 × 2 matrices between a beam's end moments and its end rotations from the chord.

#include <array>
#include <memory>

#include "gensui/laws/law.hpp"

namespace gensui {

/// A symmetric 2 × 2 matrix.
struct EndMatrix {
  std::array<double, 2> diagonal{};
  double coupling = 0;
};

/// The inverse of a flexibility, in which only the ends that `resist` carry a moment.
EndMatrix invert(const EndMatrix& f, std::array<bool, 2> resist);

struct MemberEnd {
  bool is_released = false;
  std::unique_ptr<Law> hinge;
  /// The hinge has the member's own 6EI/L, and adds no elastic flexibility.
  bool shares_flexibility = false;
};

/// Bending in one principal plane.
struct MemberBending {
  double flexibility = 0;        ///< L/6EI
  double shear_flexibility = 0;  ///< 1/(G·As·L), or 0
  std::array<MemberEnd, 2> ends;
  /// Fᵢᵢ, Fⱼⱼ and Fᵢⱼ in bending, over L/6EI. Stiffness factors change them.
  using Factors = std::array<double, 3>;
  static constexpr Factors prismatic{2, 2, -1};
  Factors factors = prismatic;

  /// One of two ways to bend whose energies add: its own is ½·stiffness·(shapeᵀθ)², where θ holds
  /// the end rotations from the chord.
  struct Mode {
    double stiffness = 0;  ///< 0 if releases leave no such mode
    std::array<double, 2> shape{};
  };
  /// Two hinges of the member's own stiffness leave it a singular flexibility.
  [[nodiscard]] bool has_twin_hinges() const {
    return ends[0].shares_flexibility && ends[1].shares_flexibility && shear_flexibility == 0;
  }
  /// Of the member between its hinges.
  [[nodiscard]] std::array<Mode, 2> modes() const;
  [[nodiscard]] EndMatrix sum_of_modes() const;
  /// F between its hinges, with these factors.
  [[nodiscard]] EndMatrix flexibilities(const Factors& shape) const;
  /// The stiffness of the member with its hinges at their initial stiffness.
  [[nodiscard]] EndMatrix condensed_stiffness(const Factors& shape) const;
};

}  // namespace gensui
