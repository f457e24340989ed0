#pragma once

#include "gensui/analysis/time_history/plan.hpp"

namespace gensui {

ShapeRef time_history_keys();

/// Reads a value of that shape, and reports its mistakes together.
TimeHistoryPlan read_plan(const Settings& settings, const Problem& problem);

/// The parts of read_plan() that concern what is stored and checked.
HistoryChoice read_history_choice(const Settings& settings, const Problem& problem);
FloorSpectraChoice read_floor_spectra(const Settings& spectra, const Model& model);
DesignLimits read_limits(const Settings& limits, const Model& model);

}  // namespace gensui
