#pragma once

// What the pinched laws share. At a reversal they lay out the whole leg ahead, so that any other
// step only looks up a point on it. A leg is mirrored so that it runs in the positive direction.

#include <array>

#include "gensui/laws/isotropic.hpp"

namespace gensui {

template <class R>
struct CurvePoint {
  R deformation, force;

  GENSUI_INLINE CurvePoint mirrored() const { return {R(0.0) - deformation, R(0.0) - force}; }
  /// 0 if `next` does not lie ahead.
  GENSUI_INLINE R slope_to(const CurvePoint& next) const {
    const R run = next.deformation - deformation;
    const auto is_ahead = run > R(0.0);
    return select(is_ahead, (next.force - force) / select(is_ahead, run, R(1.0)), R(0.0));
  }
};

template <class R>
GENSUI_INLINE CurvePoint<R> choose(const MaskOf<R>& mask, const CurvePoint<R>& yes,
                                   const CurvePoint<R>& no) {
  return {select(mask, yes.deformation, no.deformation), select(mask, yes.force, no.force)};
}

/// One direction of a skeleton of N points, as magnitudes, from its first point on.
template <class R, int N>
struct PointSkeleton {
  std::array<CurvePoint<R>, N> points;
  std::array<R, N> slope;  ///< after each point

  GENSUI_INLINE R stiffness() const { return points[0].force / points[0].deformation; }

  GENSUI_INLINE Response<R> at(const R& x) const {
    CurvePoint<R> from = points[0];
    R tangent = slope[0];
    for (int i = 1; i < N; ++i) {
      from = choose(x > points[i].deformation, points[i], from);
      tangent = select(x > points[i].deformation, slope[i], tangent);
    }
    const auto is_end = x >= points[N - 1].deformation;
    from = choose(is_end, points[N - 1], from);
    tangent = select(is_end, slope[N - 1], tangent);
    return {from.force + tangent * (x - from.deformation), tangent, R(0.0)};
  }

  /// The area under it between two deformations; 0 unless `to` is the greater.
  GENSUI_INLINE R area(const R& from, const R& to) const {
    R sum(0.0);
    for (int i = 0; i < N; ++i) {
      const R low = maximum(from, points[i].deformation);
      const R high = maximum(low, i + 1 < N ? minimum(to, points[i + 1].deformation) : to);
      const R middle = R(0.5) * (low + high) - points[i].deformation;
      sum = sum + (high - low) * (points[i].force + slope[i] * middle);
    }
    return sum;
  }
};

template <class R, int N>
GENSUI_INLINE PointSkeleton<R, N> choose(const MaskOf<R>& mask, const PointSkeleton<R, N>& yes,
                                         const PointSkeleton<R, N>& no) {
  PointSkeleton<R, N> chosen;
  for (int i = 0; i < N; ++i) {
    chosen.points[i] = choose(mask, yes.points[i], no.points[i]);
    chosen.slope[i] = select(mask, yes.slope[i], no.slope[i]);
  }
  return chosen;
}

/// Three straight branches from a turning point to a peak, a fourth that closes any gap between
/// their end and the skeleton, and then the skeleton. A branch may have no length.
template <class R>
struct PinchedLeg {
  static constexpr int branches = 4;
  CurvePoint<R> start;
  std::array<R, branches> end, slope;
  R strength;  ///< the factor on the skeleton's forces

  /// `sides` holds the positive and the negative skeleton.
  template <int N>
  GENSUI_INLINE Response<R> at(const R& x, const R& sign,
                               const std::array<PointSkeleton<R, N>, 2>& sides) const {
    Response<R> response{start.force, slope[0], R(0.0)};
    R from = start.deformation;
    for (int i = 0; i < branches; ++i) {
      response.force = response.force + slope[i] * maximum(minimum(x, end[i]) - from, R(0.0));
      response.stiffness = select(x > from, slope[i], response.stiffness);
      from = end[i];
    }
    if (const auto is_beyond = x > from; any(is_beyond)) {
      const Response<R> outer = choose(sign > R(0.0), sides[0], sides[1]).at(x);
      response.force = select(is_beyond, strength * outer.force, response.force);
      response.stiffness = select(is_beyond, strength * outer.stiffness, response.stiffness);
    }
    return response;
  }

  /// The point at which it ends. The next leg depends on the sign of its force, so a force that is
  /// only rounding is none.
  template <int N>
  GENSUI_INLINE CurvePoint<R> tip(const R& x, const R& sign,
                                  const std::array<PointSkeleton<R, N>, 2>& sides) const {
    const R force = at(x, sign, sides).force;
    const R rounding =
        R(1e-13) * (magnitude(start.force) + magnitude(slope[0] * start.deformation));
    return {x, select(magnitude(force) > rounding, force, R(0.0))};
  }

  /// ∫ F dd from the start.
  template <int N>
  GENSUI_INLINE R work_to(const R& x, const PointSkeleton<R, N>& skeleton) const {
    R work = strength * skeleton.area(end[branches - 1], x);
    CurvePoint<R> from = start;
    for (int i = 0; i < branches; ++i) {
      const R run = maximum(minimum(x, end[i]) - from.deformation, R(0.0));
      work = work + run * (from.force + R(0.5) * slope[i] * run);
      from = {end[i], from.force + slope[i] * run};
    }
    return work;
  }

  /// Given the first three branches, adds one that rises or falls to the skeleton with `steepest`,
  /// which is no less than the size of any slope of the skeleton.
  template <int N>
  GENSUI_INLINE void close_gap(const PointSkeleton<R, N>& skeleton, const R& steepest) {
    R force = start.force;
    R x = start.deformation;
    for (int i = 0; i < 3; ++i) {
      force = force + slope[i] * (end[i] - x);
      x = end[i];
    }
    const R outer = strength * skeleton.at(x).force;
    const R sign = with_sign(R(1.0), outer - force);
    const R rounding = R(1e-12) * (magnitude(start.force) + outer + skeleton.points[0].force);
    R gap = select(magnitude(outer - force) > rounding, magnitude(outer - force), R(0.0));
    for (int i = 0; i < N && any(gap > R(0.0)); ++i) {
      const R rate = maximum(steepest - sign * strength * skeleton.slope[i], R(1e-30) * steepest);
      const R room =
          i + 1 < N ? maximum(skeleton.points[i + 1].deformation - x, R(0.0)) : gap / rate;
      x = x + minimum(gap / rate, room);
      gap = select(gap / rate > room, gap - rate * room, R(0.0));
    }
    end[3] = x;
    slope[3] = sign * steepest;
  }

  GENSUI_INLINE void replace(const MaskOf<R>& mask, const PinchedLeg& other) {
    start = choose(mask, other.start, start);
    for (int i = 0; i < branches; ++i) {
      end[i] = select(mask, other.end[i], end[i]);
      slope[i] = select(mask, other.slope[i], slope[i]);
    }
    strength = select(mask, other.strength, strength);
  }
};

/// The direction of the leg. At rest it is that of the deformation, or else of the stiffer side.
template <class R, int N>
GENSUI_INLINE R leg_sign(const Course<R>& course, const R& deformation,
                         const std::array<PointSkeleton<R, N>, 2>& sides) {
  const auto has_moved = magnitude(course.direction) > R(0.0);
  if (all(has_moved)) return course.direction;
  const R lead = select(magnitude(deformation) > R(0.0), deformation,
                        sides[0].stiffness() - sides[1].stiffness());
  return select(has_moved, course.direction, with_sign(R(1.0), lead));
}

/// Follows the leg of a law along the course of `trial`. At a reversal, `Kind::turn` lays a new
/// one.
struct LegFollower {
  template <class Kind, class Parameters, class State, class R>
  GENSUI_INLINE static Response<R> respond(const Parameters& p, const State& committed,
                                           State& trial, const R& deformation) {
    const R sign = leg_sign(trial.course, deformation, p.sides);
    if (const auto turns = sign * committed.course.direction <= R(0.0); any(turns))
      Kind::turn(p, committed, sign, turns, trial);
    const Response<R> response = trial.leg.at(sign * deformation, sign, p.sides);
    return {sign * response.force, response.stiffness, R(0.0)};
  }
};

}  // namespace gensui
