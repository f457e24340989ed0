#pragma once

#include <span>

#include "gensui/results/writer.hpp"
#include "gensui/run/run.hpp"
#include "gensui/study/store/case_stream.hpp"

namespace gensui {

/// A count among the attributes of /cases; 0 if there is no such count.
std::size_t count_in_cases(const Group& root, const char* attribute);

/// Writes the results of a study, or of one shard, from its journal, or a whole study from the
/// journals of its shards. `description` is the root group without what depends on the case. What
/// is written does not depend on who solved which case, or when. The outcome has no file yet.
RunOutcome write_study(const Group& description, std::span<const JournalIndex> journals,
                       const Shard& shard, const UnfinishedCase& unfinished, const Monitor& monitor,
                       ResultsWriter& writer);

}  // namespace gensui
