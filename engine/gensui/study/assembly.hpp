#pragma once

#include <span>

#include "gensui/results/writer.hpp"
#include "gensui/study/case_stream.hpp"
#include "gensui/study/run.hpp"
#include "gensui/study/shard.hpp"

namespace gensui {

/// Writes the results of a study, or of one shard, from its journal, or a whole study from the
/// journals of its shards. `description` is the root group without what depends on the case. What
/// is written does not depend on who solved which case, or when. The outcome has no file yet.
RunOutcome assemble_study(const Group& description, std::span<const JournalIndex> journals,
                          const Shard& shard, const UnfinishedCase& unfinished,
                          const Monitor& monitor, ResultsWriter& writer);

}  // namespace gensui
