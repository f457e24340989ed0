#pragma once

#include <span>

#include "gensui/results/writer.hpp"
#include "gensui/study/case_stream.hpp"
#include "gensui/study/run.hpp"
#include "gensui/study/shard.hpp"

namespace gensui {

/// Writes the results of a study, or of one shard, from its journals: one, or one for each shard of
/// a whole study. The first case part is "cases", and `description` has that group too. What is
/// written depends only on the cases, not on who solved them or when. The outcome has no file yet.
RunOutcome assemble_study(const Group& description, std::span<const JournalIndex> journals,
                          const Shard& shard, const UnfinishedCase& unfinished,
                          const Monitor& monitor, ResultsWriter& writer);

}  // namespace gensui
