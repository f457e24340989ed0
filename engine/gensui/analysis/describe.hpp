#pragma once

#include "gensui/analysis/analysis.hpp"

namespace gensui {

/// The group /model: damping coefficients, geometry, and M, C and K₀.
Group describe_model(const Model& model, const Damping& damping);

/// The group /model/audit: the period of each main mode and the damping that it really gets, with
/// warnings. Every run with a structure has it.
Group audit_damping(const Problem& problem);

/// The group /motions/NAME.
Group describe_motion(const Motion& motion, const Units& units);
/// Its measures and scale factor alone: cheap enough for every case of a study.
Group describe_motion_briefly(const Motion& motion, const Units& units);

}  // namespace gensui
