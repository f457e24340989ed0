#pragma once

#include <optional>
#include <span>

#include "gensui/analysis/analysis.hpp"

namespace gensui {

/// AnalysisKind::run_together for time histories: shear chains run side by side in vector lanes.
/// A case that is no such chain, or that needs a line search or a smaller step, is left out.
void run_in_lanes(std::span<const Analysis* const> analyses,
                  std::span<std::optional<Group>> results, const Monitor& monitor);

}  // namespace gensui
