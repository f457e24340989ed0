#pragma once

#include "gensui/laws/pinched_leg.hpp"

namespace gensui {

/// The pinched law of Lowes, Mitra and Altoontash (PEER report 2003/10). A leg unloads to a set
/// force, slips to a reloading point and climbs to the peak. Damage is brought up to date at each
/// reversal.
struct LowesMitra {
  static constexpr const char* type = "lowes_mitra";
  static constexpr const char* description =
      "Pinched loops on a skeleton of four points, with damage to stiffness and strength.";
  static constexpr Traits traits{.softens = true};

  /// The ratios of a leg that heads for one side.
  template <class R>
  struct Pinch {
    R reloading_deformation, reloading_force, unloading_force;
  };
  /// δ = deformation·D^m + cyclic·C^n, up to the limit.
  template <class R>
  struct Damage {
    R deformation, cyclic, deformation_exponent, cyclic_exponent, limit;

    GENSUI_INLINE R index(const R& demand, const R& wear, const MaskOf<R>& is_spent) const {
      R sum(0.0);
      if (any(deformation > R(0.0))) sum = deformation * power(demand, deformation_exponent);
      if (const auto wears = both(cyclic > R(0.0), wear > R(0.0)); any(wears))
        sum =
            sum + select(wears, cyclic * power(maximum(wear, R(1e-100)), cyclic_exponent), R(0.0));
      return select(is_spent, limit, minimum(sum, limit));
    }
  };
  template <class R>
  struct Parameters {
    std::array<PointSkeleton<R, 4>, 2> sides;
    std::array<Pinch<R>, 2> pinch;
    Damage<R> unloading, reloading, strength;
    R energy_capacity;
    R counts_cycles;  ///< 1 or 0
    R steepest;
  };
  template <class R>
  struct Indices {
    R unloading, reloading, strength;
  };
  /// "Ahead" is the direction of the leg, and "behind" the other. Each is measured its own way.
  template <class R>
  struct State {
    Course<R> course;
    PinchedLeg<R> leg;
    R peak_ahead, peak_behind;
    Indices<R> damage;
    R work, cycles;  ///< up to the start of the leg
  };

  template <class R>
  GENSUI_INLINE static Response<R> respond(const Parameters<R>& p, const State<R>& committed,
                                           State<R>& trial, const TrialMotion<R>& motion) {
    trial = committed;
    trial.course = committed.course.to(motion.deformation, p.sides[0].points[0].deformation);
    // Until the deformation first passes 1e-4 of yield, it is at rest and reversals do no damage.
    const R yield = maximum(p.sides[0].points[0].deformation, p.sides[1].points[0].deformation);
    const auto rests = both(magnitude(committed.course.direction) <= R(0.0),
                            magnitude(motion.deformation) <= R(1e-4) * yield);
    trial.course = {select(rests, R(0.0), trial.course.direction),
                    select(rests, R(0.0), trial.course.furthest)};
    return LegFollower::respond<LowesMitra>(p, committed, trial, motion.deformation);
  }

  static double stored_energy(const Parameters<double>& p, const State<double>& state,
                              double force);
  static std::vector<Key> keys();
  static Parameters<double> read(const LawInput& input, Law& law);

 private:
  friend LegFollower;

  /// The number of cycles at `x` on the leg.
  template <class R>
  GENSUI_INLINE static R cycles_at(const State<R>& state, const R& x, const R& amplitude) {
    return state.cycles + (x - state.leg.start.deformation) / (R(4.0) * amplitude);
  }

  /// The damage at the end of the leg, whose own peak does not count yet. It does not change while
  /// the deformation is beyond the last points of both skeletons.
  template <class R>
  GENSUI_INLINE static Indices<R> damage_at(const Parameters<R>& p, const State<R>& state,
                                            const R& sign, const R& reached,
                                            const MaskOf<R>& counts) {
    const PointSkeleton<R, 4> own = choose(sign > R(0.0), p.sides[0], p.sides[1]);
    const PointSkeleton<R, 4> other = choose(sign > R(0.0), p.sides[1], p.sides[0]);
    const R own_peak = maximum(state.peak_ahead, own.points[0].deformation);
    const R other_peak = maximum(state.peak_behind, other.points[0].deformation);
    const R amplitude = maximum(own_peak, other_peak);
    const R ultimate = maximum(own.points[3].deformation, other.points[3].deformation);
    const R x = minimum(reached, ultimate);
    const auto changes = both(counts, x > maximum(state.leg.start.deformation, R(0.0) - ultimate));

    const R force = state.leg.at(x, sign, p.sides).force;
    const R work = state.work + state.leg.work_to(x, own);
    const R stiffness =
        select(x > R(0.0), own.stiffness(), other.stiffness()) * (R(1.0) - state.damage.unloading);
    const R dissipated = work - R(0.5) * force * force / stiffness;
    const R wear = select(p.counts_cycles > R(0.0), cycles_at(state, x, amplitude),
                          dissipated / p.energy_capacity);
    const R demand = amplitude / ultimate;
    const auto is_spent = work >= p.energy_capacity;

    // The unloading stiffness stays above the secant to a peak.
    const R secant =
        state.leg.strength * maximum(own.at(own_peak).force / (own_peak * own.stiffness()),
                                     other.at(other_peak).force / (other_peak * other.stiffness()));
    const R softening =
        minimum(p.unloading.index(demand, wear, is_spent), maximum(R(1.0) - secant, R(0.0)));
    return {select(changes, softening, state.damage.unloading),
            select(changes, p.reloading.index(demand, wear, is_spent), state.damage.reloading),
            select(changes, p.strength.index(demand, wear, is_spent), state.damage.strength)};
  }

  template <class R>
  GENSUI_INLINE static void turn(const Parameters<R>& p, const State<R>& committed, const R& sign,
                                 const MaskOf<R>& turns, State<R>& trial) {
    const auto is_positive = sign > R(0.0);
    const PointSkeleton<R, 4> ahead = choose(is_positive, p.sides[0], p.sides[1]);
    const PointSkeleton<R, 4> behind = choose(is_positive, p.sides[1], p.sides[0]);
    const R reached = R(0.0) - sign * committed.course.furthest;
    const CurvePoint<R> tip = committed.leg.tip(reached, R(0.0) - sign, p.sides);
    const R work = committed.work + committed.leg.work_to(reached, behind);
    const R old_left_peak = maximum(committed.peak_ahead, behind.points[0].deformation);
    const R peak = maximum(committed.peak_behind, ahead.points[0].deformation);
    const R cycles = cycles_at(committed, reached, maximum(old_left_peak, peak));
    const auto has_moved = magnitude(committed.course.direction) > R(0.0);
    const Indices<R> damage =
        damage_at(p, committed, R(0.0) - sign, reached, both(turns, has_moved));

    const Pinch<R> pinch{
        select(is_positive, p.pinch[0].reloading_deformation, p.pinch[1].reloading_deformation),
        select(is_positive, p.pinch[0].reloading_force, p.pinch[1].reloading_force),
        select(is_positive, p.pinch[0].unloading_force, p.pinch[1].unloading_force)};
    PinchedLeg<R> leg = lay_out(ahead, pinch, tip.mirrored(), peak, damage,
                                behind.stiffness() * (R(1.0) - damage.unloading),
                                ahead.stiffness() * (R(1.0) - damage.unloading), sign);
    leg.close_gap(ahead, p.steepest);

    // Only a leg that ends on the skeleton, as the first always does, moves its peak.
    const auto is_on_skeleton =
        one_of(reached > committed.leg.end[2], committed.peak_behind <= R(0.0));
    const R left_peak =
        select(is_on_skeleton, maximum(reached, old_left_peak * (R(1.0) + damage.reloading)),
               old_left_peak);
    trial.leg.replace(turns, leg);
    trial.peak_ahead = select(turns, peak, trial.peak_ahead);
    trial.peak_behind = select(both(turns, has_moved), left_peak, trial.peak_behind);
    trial.damage = damage;
    trial.work = select(turns, work, trial.work);
    trial.cycles = select(turns, cycles, trial.cycles);
  }

  /// `unloading` and `reloading` are the unloading stiffnesses of the sides behind and ahead.
  template <class R>
  GENSUI_INLINE static PinchedLeg<R> lay_out(const PointSkeleton<R, 4>& ahead,
                                             const Pinch<R>& pinch, const CurvePoint<R>& start,
                                             const R& peak, const Indices<R>& damage,
                                             const R& unloading, const R& reloading,
                                             const R& sign) {
    const R strength = R(1.0) - damage.strength;
    const R reach = maximum(peak * (R(1.0) + damage.reloading), start.deformation);
    const CurvePoint<R> target{reach, strength * ahead.at(reach).force};

    const auto is_late = peak > ahead.points[2].deformation;
    const R third = strength * ahead.points[2].force;
    const R fourth = strength * ahead.points[3].force;
    CurvePoint<R> unloaded;
    unloaded.force = pinch.unloading_force * select(is_late, fourth, third);
    unloaded.deformation = start.deformation + (unloaded.force - start.force) / unloading;
    CurvePoint<R> reloads;
    reloads.force =
        select(pinch.reloading_force > pinch.unloading_force + R(1e-8),
               pinch.reloading_force * target.force,
               maximum(pinch.unloading_force * select(is_late, target.force, third), fourth) *
                   R(1.0 + 1e-6));
    reloads.deformation = minimum(pinch.reloading_deformation * reach,
                                  reach - (target.force - reloads.force) / reloading);

    // Points that are out of order are left out.
    const auto is_unloaded = unloaded.deformation < start.deformation;
    const R run = reloads.deformation - unloaded.deformation;
    const R rise = reloads.force - unloaded.force;
    const auto is_steep =
        both(negate(is_unloaded), rise * run > maximum(unloading, reloading) * run * run);
    const auto is_crossed = both(negate(is_unloaded), one_of(run < R(0.0), rise < R(0.0)));
    const auto skips_first = one_of(is_unloaded, both(is_crossed, unloaded.deformation > R(0.0)));
    const auto skips_second =
        both(both(is_crossed, negate(skips_first)), reloads.deformation < R(0.0));

    // Two points on either side of the origin, whose branch would fall, move to 1 % below and above
    // their mean force.
    const auto is_levelled = both(is_crossed, negate(one_of(skips_first, skips_second)));
    const R mean = R(0.5) * (unloaded.force + reloads.force);
    const R low = mean - R(0.01) * magnitude(mean);
    const R high = mean + R(0.01) * magnitude(mean);
    const R last_slope = reloads.slope_to(target);
    const R divisor = select(magnitude(last_slope) > R(0.0), last_slope, R(1e-30) * reloading);
    CurvePoint<R> first =
        choose(is_levelled, {start.deformation + (low - start.force) / unloading, low}, unloaded);
    CurvePoint<R> second =
        choose(is_levelled, {reach - (target.force - high) / divisor, high}, reloads);
    first = choose(skips_first, start, first);
    second = choose(skips_second, first, second);

    // If a branch would still fall or run backwards, the leg has none of these points. It bends at
    // the origin if its chord would pass the origin at a negative force.
    const auto is_disordered = one_of(one_of(goes_back(start, first), goes_back(first, second)),
                                      goes_back(second, target));
    const auto passes_below =
        sign * (start.force - start.slope_to(target) * start.deformation) < R(0.0);
    first = choose(is_disordered, start, first);
    second = choose(is_disordered, choose(passes_below, {R(0.0), R(0.0)}, start), second);
    const auto is_straight = one_of(one_of(start.deformation >= R(0.0), is_steep),
                                    reloads.deformation < start.deformation);
    first = choose(is_straight, start, first);
    second = choose(is_straight, start, second);
    const R slope = second.slope_to(target);
    return {start,
            {first.deformation, second.deformation, reach, reach},
            {select(is_straight, slope, unloading), first.slope_to(second), slope, R(0.0)},
            strength};
  }

  template <class R>
  GENSUI_INLINE static MaskOf<R> goes_back(const CurvePoint<R>& from, const CurvePoint<R>& to) {
    return one_of(to.deformation < from.deformation, to.force < from.force);
  }
};

}  // namespace gensui
