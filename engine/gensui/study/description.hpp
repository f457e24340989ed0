#pragma once

// The parts of a results file that say what was run.

#include <string>

#include "gensui/scenario/scenario.hpp"

namespace gensui {

/// The root's attributes and /scenario. It lists the input files that have been read so far.
Group describe_run(const Scenario& scenario, const std::string& job);

/// /model, with /model/audit.
Group describe_structure(const Problem& problem);

/// One entry of the scenario's `motions`.
Motion motion_of(const Problem& problem, const Settings& entry);

}  // namespace gensui
