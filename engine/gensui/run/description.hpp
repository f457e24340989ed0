#pragma once

// The parts of a results file that say what was run, and whether two files are of one run.

#include <string>

#include "gensui/scenario/scenario.hpp"

namespace gensui {

/// The root's attributes and /scenario. It lists the input files that have been read so far.
Group describe_run(const Scenario& scenario, const std::string& job);

/// /model, with /model/audit.
Group describe_structure(const Problem& problem);

/// Equal for two root groups only if their runs compute the same results.
std::string identity_of(const Group& root);

/// Where two identities differ, in words: "the input 'kobe.AT2'". Empty if they do not.
std::string difference_between(const Group& first, const Group& second);

}  // namespace gensui
