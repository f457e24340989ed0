#pragma once

// Isotropic hardening after Filippou, Popov and Bertero (1983): at each reversal, the strength in
// the new direction becomes 1 + a·(range / 2d_y)^0.8 times the first.

#include <cmath>

#include "gensui/laws/reading.hpp"

namespace gensui {

/// Where a law is going. A reversal changes these laws for good, so one within rounding is none.
template <class R>
struct Course {
  R direction;  ///< ±1, or 0 at rest
  R furthest;   ///< deformation, in that direction

  GENSUI_INLINE Course to(const R& deformation, const R& yield_deformation) const {
    const R change = deformation - furthest;
    const auto moves =
        one_of(direction * change > R(0.0), magnitude(change) > R(1e-11) * yield_deformation);
    return {select(moves, with_sign(R(1.0), change), direction),
            select(moves, deformation, furthest)};
  }
};

template <class R>
struct IsotropicHardening {
  static constexpr double exponent = 0.8;
  R positive, negative;  ///< a / (2d_y)^0.8

  /// `range` is from the least deformation so far to the greatest.
  GENSUI_INLINE R growth(const R& direction, const R& range) const {
    const R gain = select(direction > R(0.0), positive, negative);
    if (!any(gain > R(0.0))) return R(0.0);
    return gain * power(maximum(range, R(1e-100)), R(exponent));
  }
};

/// The keys of a steel law: a bilinear skeleton and its growth.
inline std::vector<Key> steel_keys() {
  using namespace shape;
  return {
      stiffness_key(),
      required("yield_force", positive(dimension::force),
               "Force at the corner of the bilinear skeleton."),
      optional("post_yield_ratio", ratio(), "Stiffness after yield over the initial stiffness.",
               "0"),
      optional("isotropic_hardening", non_negative(),
               "a: the strength grows by a times the ductility amplitude to the power 0.8.", "0"),
      optional("negative_isotropic_hardening", non_negative(),
               "The same in the negative direction, if it differs.")};
}

/// The keys of the exponent of a Menegotto-Pinto curve.
inline void add_sharpness_keys(std::vector<Key>& keys) {
  using namespace shape;
  keys.push_back(optional("sharpness", between(1, 100),
                          "R₀, the exponent on first loading; a high one is nearly bilinear.",
                          "20"));
  keys.push_back(optional("sharpness_loss", ratio(),
                          "The part of it that a large plastic excursion takes away.", "0.925"));
  keys.push_back(optional("sharpness_excursion", positive(),
                          "The excursion, in yield deformations, that takes half of that part.",
                          "0.15"));
}

inline void check_sharpness(const LawInput& input) {
  if (input["sharpness"] * (1 - input["sharpness_loss"]) < 0.5) {
    input.settings.reject("after yielding, this law's exponent would fall below 0.5",
                          "Raise 'sharpness' or lower 'sharpness_loss'.");
  }
}

inline IsotropicHardening<double> read_isotropic(const LawInput& input, double yield_deformation) {
  const double unit = std::pow(2 * yield_deformation, IsotropicHardening<double>::exponent);
  const bool differs = input.settings.has("negative_isotropic_hardening");
  return {input["isotropic_hardening"] / unit,
          input[differs ? "negative_isotropic_hardening" : "isotropic_hardening"] / unit};
}

}  // namespace gensui
