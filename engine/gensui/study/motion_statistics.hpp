#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gensui/results/writer.hpp"
#include "gensui/study/digest.hpp"

namespace gensui {

/// A set is the `motions` cases, `stride` apart, that differ only in their motion.
struct MotionSets {
  std::size_t cases = 0;
  std::size_t motions = 0;
  std::size_t stride = 1;
};

/// Writes PATH/over_motions from what `writer` already holds of that analysis. `collapsed` has one
/// flag a case, or is empty if none collapsed.
void write_motion_statistics(ResultsWriter& writer, const std::string& path, const Digest& digest,
                             const Group& shared, const MotionSets& sets,
                             const std::vector<bool>& collapsed);

}  // namespace gensui
