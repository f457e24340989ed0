#pragma once

// A law is a template on its number type R: double, or a pack of vector lanes. Besides + - * /,
// comparisons and construction from a double, it may use only the functions below, unqualified, so
// that a pack's own overloads are found. A lane's result must not depend on the other lanes: any()
// and all() may skip work, but never change a value.

#include <cmath>
#include <utility>

#define GENSUI_INLINE [[gnu::always_inline]] inline

namespace gensui {

template <class R>
using MaskOf = decltype(std::declval<R>() < std::declval<R>());

GENSUI_INLINE double select(bool mask, double yes, double no) { return mask ? yes : no; }
GENSUI_INLINE bool both(bool a, bool b) { return a && b; }
GENSUI_INLINE bool one_of(bool a, bool b) { return a || b; }
GENSUI_INLINE bool negate(bool a) { return !a; }
GENSUI_INLINE bool any(bool mask) { return mask; }
GENSUI_INLINE bool all(bool mask) { return mask; }

GENSUI_INLINE double minimum(double a, double b) { return a < b ? a : b; }
GENSUI_INLINE double maximum(double a, double b) { return a > b ? a : b; }
GENSUI_INLINE double magnitude(double a) { return std::fabs(a); }
GENSUI_INLINE double with_sign(double size, double sign) { return std::copysign(size, sign); }
/// base > 0
GENSUI_INLINE double power(double base, double exponent) { return std::pow(base, exponent); }

}  // namespace gensui
