#pragma once

// The backbone of the Ibarra-Medina-Krawinkler laws, and its cyclic deterioration (Ibarra, Medina
// and Krawinkler 2005; Lignos and Krawinkler 2011). Each direction is mirrored to be positive.

#include "gensui/laws/reading.hpp"

namespace gensui {

/// A deformation that is never reached.
inline constexpr double imk_never = 1e100;

/// A straight piece of a path, from the present point to the deformation `end`.
template <class R>
struct ImkBranch {
  R slope, end;
};

template <class R>
GENSUI_INLINE ImkBranch<R> choose(const MaskOf<R>& mask, const ImkBranch<R>& yes,
                                  const ImkBranch<R>& no) {
  return {select(mask, yes.slope, no.slope), select(mask, yes.end, no.end)};
}

/// F = max(residual, min(hardening line, softening line)). Each line is given by its force at zero
/// deformation and the magnitude of its slope.
template <class R>
struct ImkBackbone {
  R hardening_force, hardening, softening_force, softening, residual;

  GENSUI_INLINE R force(const R& x) const {
    return maximum(residual,
                   minimum(hardening_force + hardening * x, softening_force - softening * x));
  }

  /// Where the two lines meet.
  GENSUI_INLINE R cap() const {
    return quotient(softening_force - hardening_force, hardening + softening);
  }

  /// The piece of the backbone that goes on from x.
  GENSUI_INLINE ImkBranch<R> branch(const R& x) const {
    const R zero(0.0);
    const R top = cap();
    const R foot = quotient(softening_force - residual, softening);
    const auto has_cap = both(top < foot, residual < hardening_force + hardening * top);
    const ImkBranch<R> beyond =
        choose(both(has_cap, x < foot), ImkBranch<R>{zero - softening, foot}, {zero, R(imk_never)});
    return choose<R>(both(has_cap, x < top), {hardening, top}, beyond);
  }

  /// The line of this slope from a point below the backbone up to it.
  GENSUI_INLINE ImkBranch<R> approach(const R& x, const R& from_force, const R& slope) const {
    const R offset = slope * x - from_force;
    const R meets = minimum(quotient(hardening_force + offset, slope - hardening),
                            (softening_force + offset) / (slope + softening));
    return {slope, maximum(meets, (residual + offset) / slope)};
  }

 private:
  /// How far it takes to close a gap at a rate: for ever, if the rate is not positive.
  GENSUI_INLINE static R quotient(const R& gap, const R& rate) {
    const auto closes = rate > R(0.0);
    return select(closes, gap / select(closes, rate, R(1.0)), R(imk_never));
  }
};

/// What deterioration changes in one direction.
template <class R>
struct ImkStrength {
  R yield_force, hardening, softening_force;
};

template <class R>
GENSUI_INLINE ImkStrength<R> choose(const MaskOf<R>& mask, const ImkStrength<R>& yes,
                                    const ImkStrength<R>& no) {
  return {select(mask, yes.yield_force, no.yield_force), select(mask, yes.hardening, no.hardening),
          select(mask, yes.softening_force, no.softening_force)};
}

/// One direction as it is at rest.
template <class R>
struct ImkSide {
  ImkStrength<R> strength;
  R softening, residual, ultimate;
  R rate;  ///< D, the factor on β
};

/// One mode of deterioration: β = (E / (capacity − all energy dissipated so far))^exponent, where E
/// is that of the present excursion.
template <class R>
struct ImkMode {
  R inverse_capacity;  ///< 0 if the mode is off
  R exponent;

  /// From 0 to 1, and 1 when the capacity is exhausted.
  GENSUI_INLINE R loss(const MaskOf<R>& wanted, const R& excursion, const R& earlier) const {
    const R zero(0.0);
    const R used = maximum(excursion, zero) * inverse_capacity;
    const R left = R(1.0) - (earlier + excursion) * inverse_capacity;
    const auto lasts = used < left;
    const R share = select(lasts, used / select(lasts, left, R(1.0)), R(1.0));
    const auto is_curved =
        both(both(wanted, lasts), both(share > R(1e-100), magnitude(exponent - R(1.0)) > zero));
    if (!any(is_curved)) return share;
    return select(is_curved, power(select(is_curved, share, R(1.0)), exponent), share);
  }
};

template <class R>
struct ImkParameters {
  R stiffness;
  ImkSide<R> positive, negative;
  ImkMode<R> strength, post_cap, unloading;
  R member_flexibility;  ///< in series with the law, for the unloading mode; 0 if there is none

  GENSUI_INLINE ImkSide<R> side(const R& direction) const {
    const auto mask = direction > R(0.0);
    return {choose(mask, positive.strength, negative.strength),
            select(mask, positive.softening, negative.softening),
            select(mask, positive.residual, negative.residual),
            select(mask, positive.ultimate, negative.ultimate),
            select(mask, positive.rate, negative.rate)};
  }
};

/// The keys that the three laws share. Those that reload towards a peak have one mode more.
std::vector<Key> imk_keys(bool reloads);

/// Also fills in the law's properties.
ImkParameters<double> read_imk(const LawInput& input, Law& law);

/// The mode whose capacity is the key `name` of `energy_capacity`.
ImkMode<double> read_imk_mode(const LawInput& input, const char* name);

}  // namespace gensui
