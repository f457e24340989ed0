#pragma once

#include <array>

#include "gensui/laws/isotropic.hpp"

namespace gensui {

/// The Menegotto-Pinto curve with a yield line of its own for each direction. A branch that meets
/// the one before it in its direction goes on along that one, so it does not overshoot after a
/// partial unloading.
struct KolozvariSteel {
  static constexpr const char* type = "kolozvari_steel";
  static constexpr const char* description =
      "Menegotto-Pinto steel whose directions may differ, and which does not overshoot after "
      "partial unloading.";
  static constexpr Traits traits{};

  template <class R>
  struct Side {
    R yield_deformation, post_yield_stiffness;
    R hardening, hardening_threshold;
  };
  template <class R>
  struct Parameters {
    R stiffness;
    std::array<Side<R>, 2> sides;
    R sharpness, sharpness_loss, sharpness_excursion;
  };

  /// Mirrored so that it runs in the positive direction. With x the travel from its start,
  ///   F = force + K₂·x + (K₁ − K₂)·x·L / (xⁿ + Lⁿ)^(1/n).
  template <class R>
  struct Branch {
    R start, force;
    R reach, sharpness;  ///< L and n; 0 if there is no such branch yet

    GENSUI_INLINE Response<R> at(const R& deformation, const R& initial,
                                 const R& post_yield) const {
      const R travel = deformation - start;
      // The smaller of x and L over the larger cannot overflow.
      const R larger = maximum(travel, reach);
      const R term = power(maximum(minimum(travel, reach) / larger, R(1e-30)), sharpness);
      const R secant = reach / larger * power(R(1.0) + term, R(-1.0) / sharpness);
      const R slope = secant * select(travel > reach, term, R(1.0)) / (R(1.0) + term);
      return {force + travel * (post_yield + (initial - post_yield) * secant),
              post_yield + (initial - post_yield) * slope, R(0.0)};
    }
  };
  /// "Ahead" is the direction of the motion, and "behind" the other. Each is measured its own way.
  template <class R>
  struct State {
    Course<R> course;
    R force;  ///< at course.furthest
    Branch<R> own, earlier, behind;
    R junction;  ///< where `earlier` takes over from `own`
    R peak_ahead, peak_behind;
  };

  template <class R>
  GENSUI_INLINE static Response<R> respond(const Parameters<R>& p, const State<R>& committed,
                                           State<R>& trial, const TrialMotion<R>& motion) {
    trial = committed;
    trial.course = committed.course.to(motion.deformation, p.sides[0].yield_deformation);
    const R sign = with_sign(R(1.0), trial.course.direction);
    if (const auto turns = sign * committed.course.direction <= R(0.0); any(turns))
      turn(p, committed, sign, turns, trial);
    const R x = sign * motion.deformation;
    const R post_yield =
        select(sign > R(0.0), p.sides[0].post_yield_stiffness, p.sides[1].post_yield_stiffness);
    const Response<R> response =
        pick(x > trial.junction, trial.earlier, trial.own).at(x, p.stiffness, post_yield);
    trial.force = select(x >= sign * trial.course.furthest, sign * response.force, committed.force);
    return {sign * response.force, response.stiffness, R(0.0)};
  }

  static double stored_energy(const Parameters<double>& p, const State<double>& /*state*/,
                              double force) {
    return spring_energy(force, p.stiffness);
  }
  static std::vector<Key> keys();
  static Parameters<double> read(const LawInput& input, Law& law);

 private:
  static constexpr double never = 1e300;

  template <class R>
  GENSUI_INLINE static Branch<R> pick(const MaskOf<R>& mask, const Branch<R>& yes,
                                      const Branch<R>& no) {
    return {select(mask, yes.start, no.start), select(mask, yes.force, no.force),
            select(mask, yes.reach, no.reach), select(mask, yes.sharpness, no.sharpness)};
  }

  template <class R>
  GENSUI_INLINE static void turn(const Parameters<R>& p, const State<R>& committed, const R& sign,
                                 const MaskOf<R>& turns, State<R>& trial) {
    const auto is_positive = sign > R(0.0);
    const auto& [positive, negative] = p.sides;
    const R yield = select(is_positive, positive.yield_deformation, negative.yield_deformation);
    const R other_yield =
        select(is_positive, negative.yield_deformation, positive.yield_deformation);
    const R post_yield =
        select(is_positive, positive.post_yield_stiffness, negative.post_yield_stiffness);
    const R hardening = select(is_positive, positive.hardening, negative.hardening);
    const R threshold =
        select(is_positive, positive.hardening_threshold, negative.hardening_threshold);

    const R start = sign * committed.course.furthest;
    const R force = sign * committed.force;
    const R left_peak = maximum(committed.peak_ahead, R(0.0) - start);
    const R growth =
        select(left_peak > other_yield,
               hardening * maximum(left_peak / other_yield - threshold, R(0.0)), R(0.0));
    const R reach = maximum(
        yield * (R(1.0) + growth) + (post_yield * start - force) / (p.stiffness - post_yield),
        R(1e-30) * yield);

    // ξ·d_y is from the corner to the start of the branch that is left, or at first to d_y.
    const Branch<R> left =
        pick(R(0.0) - start > committed.junction, committed.earlier, committed.own);
    const auto is_first = committed.behind.reach <= R(0.0);
    const R mark = select(is_first, yield, R(0.0) - left.start);
    const R excursion = magnitude(start + reach - mark) / yield;
    const R lost = p.sharpness_loss * excursion / (p.sharpness_excursion + excursion);
    const R sharpest = select(is_first, p.sharpness, committed.behind.sharpness);
    const Branch<R> own{start, force, reach, minimum(p.sharpness * (R(1.0) - lost), sharpest)};

    const auto may_join =
        both(turns, both(committed.behind.reach > R(0.0), committed.behind.start <= start));
    const Branch<R> earlier = pick(may_join, committed.behind, own);
    const R junction = any(may_join)
                           ? find_junction(own, earlier, may_join, p.stiffness, post_yield, yield)
                           : R(never);

    const auto has_moved = magnitude(committed.course.direction) > R(0.0);
    trial.own = pick(turns, own, trial.own);
    trial.earlier = pick(turns, earlier, trial.earlier);
    trial.behind = pick(both(turns, has_moved), left, trial.behind);
    trial.junction = select(turns, junction, trial.junction);
    trial.peak_ahead = select(turns, committed.peak_behind, trial.peak_ahead);
    trial.peak_behind = select(turns, left_peak, trial.peak_behind);
  }

  /// Where `own` first rises through `earlier`, by Newton's method from its start. The two may
  /// cross again, so until the junction is bracketed a step at most doubles the travel.
  template <class R>
  GENSUI_INLINE static R find_junction(const Branch<R>& own, const Branch<R>& earlier,
                                       MaskOf<R> seeks, const R& initial, const R& post_yield,
                                       const R& yield) {
    constexpr int most_iterations = 100;
    constexpr double furthest = 1e3;  // yield deformations
    R junction(never);
    R x = own.start;
    R below = x;
    R above(never);
    for (int i = 0; i < most_iterations && any(seeks); ++i) {
      const Response<R> mine = own.at(x, initial, post_yield);
      const Response<R> other = earlier.at(x, initial, post_yield);
      const R lead = mine.force - other.force;
      const R gain = mine.stiffness - other.stiffness;
      const R rounding =
          R(1e-14) * (magnitude(mine.force) + magnitude(own.force) + initial * yield);
      const auto meets = both(seeks, magnitude(lead) <= rounding);
      // Branches that begin on one straight line have not crossed.
      const auto crosses = one_of(x > own.start, gain > R(1e-9) * initial);
      junction = select(both(meets, crosses), x, junction);
      below = select(lead < R(0.0), x, below);
      above = select(lead < R(0.0), above, x);
      const R newton = x - lead / maximum(gain, R(1e-30) * initial);
      const R stride = maximum(x - own.start, R(0.5) * own.reach);
      const R inside =
          select(both(below < newton, newton < above), newton, R(0.5) * (below + above));
      const R next = select(above < R(never), inside, minimum(newton, x + stride));
      // A bracket that cannot shrink holds the junction, unless the branch began above the other.
      const auto is_stuck = magnitude(next - x) <= R(0.0);
      const auto is_bracketed = both(above > own.start, above < R(never));
      junction = select(both(both(seeks, is_stuck), both(crosses, is_bracketed)), x, junction);
      seeks = both(seeks,
                   negate(one_of(one_of(meets, is_stuck), next - own.start > R(furthest) * yield)));
      x = select(seeks, next, x);
    }
    return junction;
  }
};

}  // namespace gensui
