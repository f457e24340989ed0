#include "gensui/study/run.hpp"

#include <fmt/core.h>

#include "gensui/base/parallel.hpp"
#include "gensui/study/optimise/optimise.hpp"
#include "gensui/study/ranks.hpp"
#include "gensui/study/rule_choice.hpp"
#include "gensui/study/single_run.hpp"
#include "gensui/study/study_run.hpp"

namespace gensui {
namespace {

std::optional<Launch> launch_of(const RunOptions& options) {
  return options.uses_mpi ? Launch::detect() : std::nullopt;
}

RunOptions settled(RunOptions options, const std::optional<Launch>& sharing) {
  if (options.shard < 1 || options.shard > options.shards) {
    throw InputError({}, fmt::format("there is no shard {} of {}", options.shard, options.shards),
                     "count shards from 1");
  }
  if (options.threads <= 0) {
    options.threads = sharing ? sharing->default_threads() : available_threads();
  }
  return options;
}

void refuse_study_options(const Scenario& scenario, const RunOptions& options, const char* job) {
  if (!options.resume && options.shards == 1) return;
  const char* option = options.resume ? "--resume" : "--shard";
  throw InputError({&scenario.source()},
                   fmt::format("{} is for studies, and this is {}", option, job),
                   fmt::format("leave {} out", option));
}

}  // namespace

RunOutcome run_scenario(const Scenario& scenario, const RunOptions& options) {
  const std::optional<Launch> launch = launch_of(options);
  const bool optimises = scenario.root().has("optimise");
  if (scenario.root().has("study") && !optimises) {
    const StudyPlan plan{CaseSet(scenario)};
    return run_study(plan, plan.describe("study"), settled(options, launch));
  }
  refuse_study_options(scenario, options, optimises ? "an optimisation" : "a single run");
  if (launch && launch->rank != 0) return {};  // there are no cases to share out
  if (optimises) return Optimisation(scenario).run(settled(options, std::nullopt));
  return run_single(scenario, settled(options, std::nullopt));
}

RunOutcome compare_damping(const Scenario& scenario, double ratio, const RunOptions& options) {
  const CaseSet cases(scenario);
  const RuleChoice rules(cases, ratio);
  const StudyPlan plan(rules.cases());
  Group description = plan.describe("compare");
  rules.describe(description);
  return run_study(plan, description, settled(options, launch_of(options)));
}

}  // namespace gensui
