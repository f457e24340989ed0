#pragma once

#include "gensui/laws/pinched_leg.hpp"

namespace gensui {

/// Unloads to zero force, and reloads through a pinch point to the peak of the new direction.
/// Damage moves that peak outwards along the skeleton.
struct PinchedTrilinear {
  static constexpr const char* type = "pinched_trilinear";
  static constexpr const char* description =
      "Pinched, peak-oriented loops on a skeleton of two or three points, which may fall.";
  static constexpr Traits traits{.softens = true};

  template <class R>
  struct Parameters {
    std::array<PointSkeleton<R, 3>, 2> sides;
    R pinch_deformation, pinch_force;
    R ductility_damage;
    R energy_damage;  ///< per unit of energy
    R unloading_exponent;
    R steepest;
  };
  /// "Ahead" is the direction of the leg, and "behind" the other. Each is measured its own way.
  template <class R>
  struct State {
    Course<R> course;
    PinchedLeg<R> leg;
    R peak_ahead, peak_behind;
    R foot_ahead, foot_behind;  ///< where reloading last began from zero force
    R work;                     ///< up to the start of the leg
  };

  template <class R>
  GENSUI_INLINE static Response<R> respond(const Parameters<R>& p, const State<R>& committed,
                                           State<R>& trial, const TrialMotion<R>& motion) {
    trial = committed;
    trial.course = committed.course.to(motion.deformation, p.sides[0].points[0].deformation);
    return LegFollower::respond<PinchedTrilinear>(p, committed, trial, motion.deformation);
  }

  static double stored_energy(const Parameters<double>& p, const State<double>& state,
                              double force);
  static std::vector<Key> keys();
  static Parameters<double> read(const LawInput& input, Law& law);

 private:
  friend LegFollower;

  /// K₁·μ^−β
  template <class R>
  GENSUI_INLINE static R unloading_stiffness(const Parameters<R>& p,
                                             const PointSkeleton<R, 3>& side, const R& peak) {
    const auto degrades = both(p.unloading_exponent > R(0.0), peak > side.points[0].deformation);
    if (!any(degrades)) return side.stiffness();
    const R ratio = side.points[0].deformation / maximum(peak, side.points[0].deformation);
    return side.stiffness() * select(degrades, power(ratio, p.unloading_exponent), R(1.0));
  }

  template <class R>
  GENSUI_INLINE static void turn(const Parameters<R>& p, const State<R>& committed, const R& sign,
                                 const MaskOf<R>& turns, State<R>& trial) {
    const PointSkeleton<R, 3> ahead = choose(sign > R(0.0), p.sides[0], p.sides[1]);
    const PointSkeleton<R, 3> behind = choose(sign > R(0.0), p.sides[1], p.sides[0]);
    const R reached = R(0.0) - sign * committed.course.furthest;
    const CurvePoint<R> start = committed.leg.tip(reached, R(0.0) - sign, p.sides).mirrored();
    const R work = committed.work + committed.leg.work_to(reached, behind);
    const R& first = behind.points[0].deformation;
    const R left_peak = maximum(committed.peak_ahead, reached);
    const R unloading = unloading_stiffness(p, behind, left_peak);

    // A side that has lost all its force gives way at the point where it did so.
    const auto unloads = start.force <= R(0.0);
    const R zero = start.deformation - minimum(start.force, R(0.0)) / unloading;
    const R spent = R(0.0) - behind.points[2].deformation;
    const auto is_spent = both(left_peak > first, behind.at(left_peak).force <= R(0.0));
    const R foot =
        select(unloads, select(is_spent, maximum(zero, spent), zero), committed.foot_behind);

    const R dissipated = work - R(0.5) * start.force * start.force / unloading;
    const R damage =
        p.ductility_damage * (left_peak - first) / first + p.energy_damage * dissipated;
    const R growth = select(both(unloads, left_peak > first), maximum(damage, R(0.0)), R(0.0));
    // Damage compounds, and would overflow.
    const R grown =
        minimum(committed.peak_behind * (R(1.0) + growth), R(1e12) * ahead.points[0].deformation);
    const R peak = maximum(maximum(committed.peak_behind, grown), ahead.points[0].deformation);

    trial.leg.replace(turns, lay_out(p, ahead, start, unloading, foot, peak));
    // The first leg has no peak but the point that it reaches.
    const auto has_moved = magnitude(committed.course.direction) > R(0.0);
    trial.peak_ahead = select(both(turns, has_moved), peak, trial.peak_ahead);
    trial.peak_behind = select(turns, left_peak, trial.peak_behind);
    trial.foot_ahead = select(turns, foot, trial.foot_ahead);
    trial.foot_behind = select(turns, committed.foot_ahead, trial.foot_behind);
    trial.work = select(turns, work, trial.work);
  }

  /// From zero force, or from a start that has force, it climbs with the unloading stiffness of the
  /// side ahead until it meets the two lines foot – pinch – peak.
  template <class R>
  GENSUI_INLINE static PinchedLeg<R> lay_out(const Parameters<R>& p,
                                             const PointSkeleton<R, 3>& ahead,
                                             const CurvePoint<R>& start, const R& unloading,
                                             const R& foot, const R& peak_deformation) {
    const R stiffness = unloading_stiffness(p, ahead, peak_deformation);
    const CurvePoint<R> peak{peak_deformation, ahead.at(peak_deformation).force};
    const R latest = peak.deformation - (R(1.0) - p.pinch_force) * peak.force / stiffness;
    const CurvePoint<R> pinch{foot + p.pinch_deformation * (latest - foot),
                              p.pinch_force * peak.force};
    const R slip_slope = CurvePoint<R>{foot, R(0.0)}.slope_to(pinch);
    const R last_slope = pinch.slope_to(peak);

    const auto is_loaded = start.force > R(0.0);
    const CurvePoint<R> base = choose(is_loaded, start, {minimum(foot, peak.deformation), R(0.0)});
    // How far the climbing line passes above the pinch point and the peak.
    const R over_pinch =
        base.force + stiffness * (pinch.deformation - base.deformation) - pinch.force;
    const R over_peak = base.force + stiffness * (peak.deformation - base.deformation) - peak.force;
    const auto slips = both(both(over_pinch > R(0.0), pinch.deformation > base.deformation),
                            both(slip_slope < stiffness, R(0.0) < over_peak));
    const R gain = maximum(stiffness - select(slips, slip_slope, last_slope), R(1e-30) * stiffness);
    const R crossing = select(slips, pinch.deformation - over_pinch / gain,
                              peak.deformation - maximum(over_peak, R(0.0)) / gain);
    const R meeting = maximum(crossing, base.deformation);

    // A leg that unloads and then slips does not climb.
    const auto climbs_first = both(is_loaded, slips);
    PinchedLeg<R> leg;
    leg.start = start;
    leg.end = {select(climbs_first, meeting, base.deformation),
               select(slips, pinch.deformation, meeting), peak.deformation, peak.deformation};
    leg.slope = {select(is_loaded, stiffness, select(start.force < R(0.0), unloading, R(0.0))),
                 select(slips, slip_slope, stiffness), last_slope, R(0.0)};
    // At rest there is one straight line.
    const auto is_at_rest = magnitude(start.deformation) + magnitude(start.force) <= R(0.0);
    leg.slope[0] = select(both(is_at_rest, foot <= R(0.0)), stiffness, leg.slope[0]);
    leg.strength = R(1.0);
    leg.close_gap(ahead, p.steepest);
    return leg;
  }
};

}  // namespace gensui
