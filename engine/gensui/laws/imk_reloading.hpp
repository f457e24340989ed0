#pragma once

#include "gensui/laws/imk.hpp"

namespace gensui {

/// The points of one direction at which reloading aims.
template <class R>
struct ImkTargets {
  R peak;              ///< the furthest deformation, moved on by deterioration
  R turn, turn_force;  ///< the last turning point
};

template <class R>
GENSUI_INLINE ImkTargets<R> choose(const MaskOf<R>& mask, const ImkTargets<R>& yes,
                                   const ImkTargets<R>& no) {
  return {select(mask, yes.peak, no.peak), select(mask, yes.turn, no.turn),
          select(mask, yes.turn_force, no.turn_force)};
}

template <class R>
struct ImkPeakParameters : ImkParameters<R> {
  ImkMode<R> reloading;
};

template <class R>
struct ImkPinchParameters : ImkPeakParameters<R> {
  R pinch_force, pinch_deformation;  ///< κ_f and κ_d
};

/// From zero force the path heads for the backbone at the peak: by way of the pinch point if it
/// `pinches`, and of the last turning point if that lies above the line.
template <bool pinches>
struct ImkReloadingRule {
  /// No branch is steeper than this many times the initial stiffness.
  static constexpr double steepest = 4;
  static constexpr bool levels_off = true;

  template <class R>
  using Parameters = std::conditional_t<pinches, ImkPinchParameters<R>, ImkPeakParameters<R>>;

  template <class R>
  struct Memory {
    ImkTargets<R> own, other;
    R pinch;  ///< the deformation up to which this excursion is pinched
  };

  template <class P, class M, class State>
  GENSUI_INLINE static void start(const P& p, const M& mask, State& s) {
    s.memory.own = choose(mask, yield_point(p.stiffness, s.own), s.memory.own);
    s.memory.other = choose(mask, yield_point(p.stiffness, s.other), s.memory.other);
  }

  /// The new turning point replaces the old one, even as the target of the present branch.
  template <class P, class M, class State>
  GENSUI_INLINE static void reverse(const P& p, const M& mask, State& s) {
    auto& own = s.memory.own;
    auto& path = s.path;
    // A line flatter than that to the opposite peak would make a loop that creates energy.
    using R = decltype(path.direction);
    const auto opposite = backbone(p, s.other, R(0.0) - path.direction).force(s.memory.other.peak);
    const auto secant = (path.turn_force + opposite) / (path.turn + s.memory.other.peak);
    path.unloading =
        select(both(mask, path.turn >= own.peak), maximum(path.unloading, secant), path.unloading);
    own = choose(mask, {maximum(own.peak, path.turn), path.turn, path.turn_force}, own);
    const auto aims = both(mask, both(s.memory.pinch <= path.turn, path.turn < own.peak));
    if (any(aims)) s.path.loading = choose(aims, aim(p, s.own, own, path), path.loading);
  }

  template <class P, class R, class State>
  GENSUI_INLINE static MaskOf<R> begin(const P& p, const MaskOf<R>& mask, const R& energy,
                                       State& s) {
    ImkExcursion<R>& path = s.path;
    const R loss = p.reloading.loss(mask, energy, path.earlier_work);
    ImkTargets<R> ahead = s.memory.other;
    ahead.peak = ahead.peak * (R(1.0) + p.side(path.direction).rate * loss);
    s.memory.other = choose(mask, s.memory.own, s.memory.other);
    s.memory.own = choose(mask, ahead, s.memory.own);

    ImkBranch<R> branch = aim(p, s.own, ahead, path);
    R pinch = path.turn;
    if constexpr (pinches) {
      const R force = backbone(p, s.own, path.direction).force(ahead.peak);
      const R x = (R(1.0) - p.pinch_deformation) * (ahead.peak - force / path.unloading);
      const R slope = p.pinch_force * force / (ahead.peak - path.turn);
      const auto is_pinched = both(both(path.has_yielded(), path.turn < minimum(x, ahead.peak)),
                                   slope <= R(steepest) * p.stiffness);
      branch = choose<R>(is_pinched, {slope, x}, branch);
      pinch = select(is_pinched, x, pinch);
    }
    s.memory.pinch = select(mask, pinch, s.memory.pinch);
    branch.slope = select(path.has_yielded(), branch.slope, p.stiffness);
    path.loading = choose(mask, branch, path.loading);
    return loss >= R(1.0);
  }

  template <class P, class M, class State>
  GENSUI_INLINE static void pass_corner(const P& p, const M& mask, State& s) {
    s.path.loading = choose(mask, aim(p, s.own, s.memory.own, s.path), s.path.loading);
  }

  template <class P, class M, class State>
  GENSUI_INLINE static M rupture(const P& /*p*/, const M& mask, State& /*s*/) {
    return mask;
  }

 private:
  template <class R>
  GENSUI_INLINE static ImkTargets<R> yield_point(const R& stiffness,
                                                 const ImkStrength<R>& strength) {
    const R x = strength.yield_force / stiffness;
    return {x, x, strength.yield_force};
  }

  template <class R>
  GENSUI_INLINE static ImkBackbone<R> backbone(const ImkParameters<R>& p,
                                               const ImkStrength<R>& strength, const R& direction) {
    const ImkSide<R> side = p.side(direction);
    return {strength.yield_force * (R(1.0) - strength.hardening / p.stiffness), strength.hardening,
            strength.softening_force, side.softening, side.residual};
  }

  /// The branch that goes on from the turning point of `path`.
  template <class R>
  GENSUI_INLINE static ImkBranch<R> aim(const ImkParameters<R>& p, const ImkStrength<R>& strength,
                                        const ImkTargets<R>& targets, const ImkExcursion<R>& path) {
    const R& x = path.turn;
    const R limit = R(steepest) * p.stiffness;
    const ImkBackbone<R> line = backbone(p, strength, path.direction);
    const R peak_force = line.force(targets.peak);
    const R rise = peak_force - path.turn_force;
    const auto sees_peak = both(x < targets.peak, rise <= limit * (targets.peak - x));
    const R slope = rise / select(sees_peak, targets.peak - x, R(1.0));

    const R inner_rise = targets.turn_force - path.turn_force;
    const R inner = maximum(targets.turn, x + inner_rise / limit);
    const auto sees_inner = both(both(x < targets.turn, inner < targets.peak),
                                 both(R(1 - 1e-9) * peak_force > targets.turn_force,
                                      inner_rise > (slope + R(1e-12) * limit) * (inner - x)));
    const ImkBranch<R> to_peak{select(sees_inner, inner_rise / (inner - x), slope),
                               select(sees_inner, inner, targets.peak)};
    if (all(sees_peak)) return to_peak;

    // A soft unloading line may end so near the peak, or beyond it, that the path must climb.
    const auto is_below = path.turn_force < line.force(x) - R(1e-9) * strength.yield_force;
    return choose(sees_peak, to_peak,
                  choose(is_below, line.approach(x, path.turn_force, limit), line.branch(x)));
  }
};

struct ImkPeakOriented : Imk<ImkReloadingRule<false>> {
  static constexpr const char* type = "imk_peak_oriented";
  static constexpr const char* description =
      "Peak-oriented loops that lose strength and stiffness, for concrete "
      "(Ibarra-Medina-Krawinkler).";

  static std::vector<Key> keys() { return imk_keys(true); }

  static Parameters<double> read(const LawInput& input, Law& law) {
    const ImkParameters<double> shared = read_imk(input, law);
    law.added_stiffness = (ImkReloadingRule<false>::steepest - 1) * shared.stiffness;
    return {shared, read_imk_mode(input, "reloading")};
  }
};

struct ImkPinching : Imk<ImkReloadingRule<true>> {
  static constexpr const char* type = "imk_pinching";
  static constexpr const char* description =
      "Pinched loops that lose strength and stiffness, for shear and timber "
      "(Ibarra-Medina-Krawinkler).";

  static std::vector<Key> keys() {
    using namespace shape;
    std::vector<Key> keys = imk_keys(true);
    keys.push_back(required("pinch_force_ratio", between(0, 1),
                            "κ_f: the slope up to the pinch point, over that of the line to the "
                            "peak. 1 does not pinch."));
    keys.push_back(required("pinch_deformation_ratio", between(0, 1),
                            "κ_d: the pinch point is at 1 − κ_d times the deformation that "
                            "unloading from the peak would leave."));
    return keys;
  }

  static Parameters<double> read(const LawInput& input, Law& law) {
    return {ImkPeakOriented::read(input, law), input["pinch_force_ratio"],
            input["pinch_deformation_ratio"]};
  }
};

}  // namespace gensui
