#pragma once

#include "gensui/laws/imk_backbone.hpp"

namespace gensui {

/// An excursion runs from one zero of the force to the next. Its path is a loading branch beyond
/// the turning point, and an unloading line before it. It is mirrored so that its force is
/// positive.
template <class R>
struct ImkExcursion {
  R direction;         ///< ±1, or 0 at rest
  R turn, turn_force;  ///< the furthest point
  ImkBranch<R> loading;
  R unloading;      ///< stiffness; 0 once the law has broken
  R reversal_from;  ///< a turning point beyond this one is new; imk_never until the law yields
  R work;           ///< from the start to the turning point
  R earlier_work;   ///< of all excursions before; imk_never if a reversal exhausted the law

  GENSUI_INLINE MaskOf<R> has_yielded() const { return reversal_from < R(imk_never); }
  GENSUI_INLINE MaskOf<R> is_exhausted() const { return earlier_work >= R(imk_never); }
  GENSUI_INLINE R dissipated() const { return work - R(0.5) * turn_force * turn_force / unloading; }

  GENSUI_INLINE void load_to(const R& x, const R& force) {
    work = work + R(0.5) * (turn_force + force) * (x - turn);
    turn = x;
    turn_force = force;
  }
};

/// What the Ibarra-Medina-Krawinkler laws share: the events of an excursion. The unloading
/// stiffness deteriorates at each reversal from a loading branch, and the strength ahead at each
/// zero of the force. `Rule` has the Parameters and the Memory of a law, and gives its loading
/// branches. If it `levels_off`, a yield force stops at the residual strength, and hardens no more.
/// Each of its functions changes only the lanes of its mask:
///
///   start(p, mask, state)            at rest
///   reverse(p, mask, state)          at a reversal, once the stiffness has deteriorated
///   begin(p, mask, energy, state)    at zero force, once the strength has; gives who is exhausted
///   pass_corner(p, mask, state)      at the end of a loading branch
///   rupture(p, mask, state)          at the ultimate deformation; gives who breaks altogether
template <class Rule>
struct Imk {
  static constexpr Traits traits{.softens = true};

  template <class R>
  using Parameters = typename Rule::template Parameters<R>;

  template <class R>
  struct State {
    ImkExcursion<R> path;
    ImkStrength<R> own, other;  ///< the direction of this excursion, and the opposite one
    typename Rule::template Memory<R> memory;
  };

  template <class R>
  GENSUI_INLINE static Response<R> respond(const Parameters<R>& p, const State<R>& committed,
                                           State<R>& trial, const TrialMotion<R>& motion) {
    const R& d = motion.deformation;
    trial = committed;
    ImkExcursion<R>& path = trial.path;
    if (const auto rests = magnitude(path.direction) <= R(0.0); any(rests)) start(p, rests, trial);

    R x = path.direction * d;
    // A reversal as small as rounding is none.
    const R least = R(1e-11) * p.positive.strength.yield_force / p.stiffness;
    if (const auto reverses = both(x < path.turn - least, path.reversal_from < path.turn);
        any(reverses)) {
      reverse(p, reverses, least, trial);
    }
    if (const auto crosses = path.turn_force + path.unloading * (x - path.turn) < R(0.0);
        any(crosses)) {
      cross_zero(p, crosses, trial);
      x = path.direction * d;
    }
    for (int corner = 0; corner < most_corners && any(x > path.loading.end); ++corner) {
      pass_corner(p, x > path.loading.end, trial);
    }

    const auto unloads = x < path.turn;
    const R slope = select(unloads, path.unloading, path.loading.slope);
    const R force = maximum(path.turn_force + slope * (x - path.turn), R(0.0));
    path.load_to(maximum(x, path.turn), select(unloads, path.turn_force, force));
    return {path.direction * force, slope, R(0.0)};
  }

  /// With the stiffness that a reversal would leave.
  static double stored_energy(const Parameters<double>& p, const State<double>& state,
                              double force) {
    if (force == 0) return 0;
    State<double> turned = state;
    if (state.path.turn > state.path.reversal_from) reverse(p, true, 0.0, turned);
    return spring_energy(force, turned.path.unloading);
  }

 private:
  /// Pinch, inner peak, peak, cap, residual, rupture, and some to spare.
  static constexpr int most_corners = 10;

  template <class R>
  GENSUI_INLINE static void start(const Parameters<R>& p, const MaskOf<R>& mask, State<R>& s) {
    ImkExcursion<R>& path = s.path;
    path.direction = select(mask, R(1.0), path.direction);
    path.loading =
        choose<R>(mask, {p.stiffness, p.positive.strength.yield_force / p.stiffness}, path.loading);
    path.unloading = select(mask, p.stiffness, path.unloading);
    path.reversal_from = select(mask, R(imk_never), path.reversal_from);
    s.own = choose(mask, p.positive.strength, s.own);
    s.other = choose(mask, p.negative.strength, s.other);
    Rule::start(p, mask, s);
  }

  /// A law that this exhausts unloads with its initial stiffness, so that the force does not jump,
  /// and breaks at either end of that line.
  template <class R>
  GENSUI_INLINE static void reverse(const Parameters<R>& p, const MaskOf<R>& mask, const R& least,
                                    State<R>& s) {
    ImkExcursion<R>& path = s.path;
    const R loss = p.unloading.loss(mask, path.dissipated(), path.earlier_work);
    // The stiffness of the law and its member in series, 1 / (1/K + f), falls by 1 − β.
    const R kept = (R(1.0) - loss) / (R(1.0) + loss * p.member_flexibility * path.unloading);
    path.unloading = select(mask, path.unloading * kept, path.unloading);
    path.reversal_from = select(mask, path.turn + least, path.reversal_from);
    Rule::reverse(p, mask, s);
    stop_at_ultimate(p, mask, path);
    const auto exhausts = both(mask, loss >= R(1.0));
    path.unloading = select(exhausts, p.stiffness, path.unloading);
    path.loading.end = select(exhausts, path.turn, path.loading.end);
    path.earlier_work = select(exhausts, R(imk_never), path.earlier_work);
  }

  template <class R>
  GENSUI_INLINE static void cross_zero(const Parameters<R>& p, const MaskOf<R>& mask, State<R>& s) {
    const R zero(0.0);
    ImkExcursion<R>& path = s.path;
    const auto has_yielded = path.has_yielded();
    const R energy = select(has_yielded, path.dissipated(), zero);
    const R start = select(has_yielded, path.turn_force / path.unloading - path.turn, zero);
    path.direction = select(mask, zero - path.direction, path.direction);
    path.turn = select(mask, start, path.turn);
    path.turn_force = select(mask, zero, path.turn_force);
    path.work = select(mask, zero, path.work);
    path.reversal_from = select(both(mask, has_yielded), start, path.reversal_from);

    const ImkSide<R> side = p.side(path.direction);
    const R strength_loss = p.strength.loss(mask, energy, path.earlier_work);
    const R post_cap_loss = p.post_cap.loss(mask, energy, path.earlier_work);
    const R kept = R(1.0) - side.rate * strength_loss;
    const R yield_force = kept * s.other.yield_force;
    // A ruptured direction has no yield force, and leaves the other only its residual strength.
    const R least_yield_force = Rule::levels_off ? side.residual : zero;
    const auto is_residual = one_of(yield_force <= least_yield_force, s.own.yield_force <= zero);
    const ImkStrength<R> ahead{
        select(is_residual, minimum(side.residual, s.other.yield_force), yield_force),
        select(is_residual, zero, kept * s.other.hardening),
        (R(1.0) - side.rate * post_cap_loss) * s.other.softening_force};
    s.other = choose(mask, s.own, s.other);
    s.own = choose(mask, ahead, s.own);

    const auto is_spent =
        one_of(Rule::begin(p, mask, energy, s), maximum(strength_loss, post_cap_loss) >= R(1.0));
    stop_at_ultimate(p, mask, path);
    const auto breaks = both(mask, one_of(is_spent, path.is_exhausted()));
    path.earlier_work = select(mask, path.earlier_work + energy, path.earlier_work);
    break_apart(breaks, path);
  }

  template <class R>
  GENSUI_INLINE static void pass_corner(const Parameters<R>& p, const MaskOf<R>& mask,
                                        State<R>& s) {
    const R zero(0.0);
    ImkExcursion<R>& path = s.path;
    const ImkSide<R> side = p.side(path.direction);
    const R x = select(mask, maximum(path.loading.end, path.turn), path.turn);
    const auto was_falling = path.loading.slope < zero;
    path.load_to(x, maximum(path.turn_force + path.loading.slope * (x - path.turn), zero));
    path.reversal_from = select(both(mask, negate(path.has_yielded())), zero, path.reversal_from);
    Rule::pass_corner(p, mask, s);
    const auto has_nothing_left = both(was_falling, side.residual <= zero);
    const auto is_ultimate = both(mask, x >= side.ultimate);
    stop_at_ultimate(p, mask, path);
    const auto ruptures = Rule::rupture(p, is_ultimate, s);
    break_apart(both(mask, one_of(ruptures, one_of(has_nothing_left, path.is_exhausted()))), path);
  }

  template <class R>
  GENSUI_INLINE static void stop_at_ultimate(const Parameters<R>& p, const MaskOf<R>& mask,
                                             ImkExcursion<R>& path) {
    const R ultimate = select(path.direction > R(0.0), p.positive.ultimate, p.negative.ultimate);
    path.loading.end = select(mask, minimum(path.loading.end, ultimate), path.loading.end);
  }

  /// No force, in either direction, for ever.
  template <class R>
  GENSUI_INLINE static void break_apart(const MaskOf<R>& mask, ImkExcursion<R>& path) {
    const R zero(0.0);
    path.turn_force = select(mask, zero, path.turn_force);
    path.loading = choose<R>(mask, {zero, R(imk_never)}, path.loading);
    path.unloading = select(mask, zero, path.unloading);
    path.reversal_from = select(mask, R(imk_never), path.reversal_from);
  }
};

}  // namespace gensui
