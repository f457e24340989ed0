#include "gensui/elements/bending.hpp"

namespace gensui {

EndMatrix invert(const EndMatrix& f, std::array<bool, 2> resist) {
  if (!resist[0] || !resist[1]) {
    return {{resist[0] ? 1 / f.diagonal[0] : 0, resist[1] ? 1 / f.diagonal[1] : 0}};
  }
  const double determinant = f.diagonal[0] * f.diagonal[1] - f.coupling * f.coupling;
  return {{f.diagonal[1] / determinant, f.diagonal[0] / determinant}, -f.coupling / determinant};
}

EndMatrix MemberBending::flexibilities(const Factors& shape) const {
  return {{shape[0] * flexibility + shear_flexibility, shape[1] * flexibility + shear_flexibility},
          shear_flexibility + shape[2] * flexibility};
}

EndMatrix MemberBending::condensed_stiffness(const Factors& shape) const {
  EndMatrix whole = flexibilities(shape);
  std::array<bool, 2> resist{};
  for (int end = 0; end < 2; ++end) {
    const MemberEnd& at = ends[end];
    resist[end] = at.hinge ? at.hinge->linear.stiffness > 0 : !at.is_released;
    if (resist[end] && at.hinge && !at.shares_flexibility) {
      whole.diagonal[end] += 1 / at.hinge->linear.stiffness;
    }
  }
  return invert(whole, resist);
}

EndMatrix MemberBending::sum_of_modes() const {
  EndMatrix sum;
  for (const auto& [stiffness, shape] : modes()) {
    for (int end = 0; end < 2; ++end) sum.diagonal[end] += stiffness * shape[end] * shape[end];
    sum.coupling += stiffness * shape[0] * shape[1];
  }
  return sum;
}

std::array<MemberBending::Mode, 2> MemberBending::modes() const {
  if (!ends[0].is_released && !ends[1].is_released) {
    if (factors != prismatic) {
      const EndMatrix f = flexibilities(factors);
      const EndMatrix k = invert(f, {true, true});
      return {{{k.diagonal[0], {1, k.coupling / k.diagonal[0]}}, {1 / f.diagonal[1], {0, 1}}}};
    }
    return {{{1 / (2 * flexibility + 4 * shear_flexibility), {1, 1}},
             {1 / (6 * flexibility), {1, -1}}}};
  }
  std::array<Mode, 2> result{};
  for (int end = 0; end < 2; ++end) {
    if (ends[end].is_released) continue;
    result[end].stiffness = 1 / (factors[end] * flexibility + shear_flexibility);
    result[end].shape[end] = 1;
  }
  return result;
}

}  // namespace gensui
