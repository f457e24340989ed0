#pragma once

// Motions whose response spectrum follows a target.

#include <cstdint>

#include "gensui/motion/motion.hpp"
#include "gensui/motion/target.hpp"

namespace gensui {

/// Stationary noise of random phase under `envelope`, which has one value a sample. If the fit is
/// poor, the generator draws the phases again.
Signal synthesise(const Target& target, const Signal& envelope, std::uint64_t seed);

/// With the Fourier phase, the step and the length of `record`.
Signal synthesise(const Target& target, const Signal& record);

/// The target at four times as many periods as were fitted, with nothing achieved yet.
Fit planned_fit(const Target& target);

/// Completes the record's fit from its acceleration, and warns if it is poor.
void assess_fit(Record& record);

}  // namespace gensui
