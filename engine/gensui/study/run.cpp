#include "gensui/study/run.hpp"

#include "gensui/base/parallel.hpp"
#include "gensui/study/single_run.hpp"

namespace gensui {

RunOutcome run_scenario(const Scenario& scenario, const RunOptions& options) {
  RunOptions settled = options;
  if (settled.threads <= 0) settled.threads = available_threads();
  return run_single(scenario, settled);
}

}  // namespace gensui
