#pragma once

#include "gensui/laws/bilinear.hpp"
#include "gensui/laws/elastic.hpp"
#include "gensui/laws/inerter.hpp"
#include "gensui/laws/trilinear.hpp"
#include "gensui/laws/uneven_masing.hpp"
#include "gensui/laws/viscous.hpp"

namespace gensui {

template <class... Laws>
struct LawList {};

/// Every law. Law::kind is a place in this list. An entry without a `type` is the `Uneven` form
/// of another, which serves when the two directions differ.
using Catalogue = LawList<Elastic, Bilinear, Trilinear, UnevenMasing, Viscous, Inerter>;

/// How many numbers a law's Parameters<double> or State<double> holds.
template <class Members>
inline constexpr int member_count = sizeof(Members) / sizeof(double);

}  // namespace gensui
