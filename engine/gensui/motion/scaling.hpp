#pragma once

// The key `scale` of a motion.

#include <functional>
#include <vector>

#include "gensui/base/settings.hpp"
#include "gensui/base/shape.hpp"

namespace gensui {

Key scale_key();

/// Gives the first period of a case's structure, for the `scale` map that asks for it.
using FirstPeriod = std::function<double(const Settings& scale)>;

/// True if this entry of `motions` may be scaled at the structure's first period.
bool may_follow_structure(const Value& entry);

/// The key of a `scale` map that has the level: pga, pgv, sa or psa.
std::string_view level_kind(const Settings& scale);
/// True if that map needs the first period. Refuses keys that have no effect.
bool needs_first_period(const Settings& scale);
/// The motion that the `pair` of this entry's scale names. It must be scaled in the same way.
Settings paired_motion(const Settings& entry, const Settings& motions);

/// The key of a `scale` by spectral acceleration that gives its periods.
Settings periods_key(const Settings& scale);
/// The periods over which that scale takes the geometric mean.
std::vector<double> scale_periods(const Settings& scale, double first_period);

}  // namespace gensui
