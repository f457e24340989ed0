#pragma once

#include "gensui/study/dispatch.hpp"

namespace gensui {

/// Carries out the searches of an IDA on this thread, until `exchange` gives no more or the monitor
/// says stop. Where analyses run in vector lanes, it advances many searches side by side.
void work_on_searches(const StudyPlan& plan, const Shard& shard, int threads,
                      const Monitor& monitor, const Exchange& exchange);

}  // namespace gensui
