#include "gensui/jobs/jobs.hpp"

#include <fmt/format.h>

#include <cmath>

#include "gensui/analysis/describe.hpp"
#include "gensui/base/table_source.hpp"
#include "gensui/base/text.hpp"
#include "gensui/run/description.hpp"
#include "gensui/run/launch.hpp"
#include "gensui/run/resources.hpp"
#include "gensui/study/optimise/optimise.hpp"
#include "gensui/study/study_run.hpp"

namespace gensui {
namespace {

void refuse_study_options(const Scenario& scenario, const RunOptions& options, const char* job) {
  if (!options.resume && options.shards == 1) return;
  const char* option = options.resume ? "--resume" : "--shard";
  throw InputError({&scenario.source()},
                   fmt::format("{} is for studies, and this is {}", option, job),
                   fmt::format("leave {} out", option));
}

/// Up to this size the audit takes a fraction of a second.
constexpr int most_equations_audited_by_check = 300;

using Lines = std::vector<std::string>;

void add_structure(const Problem& problem, Lines& lines, Lines& warnings) {
  const Model& model = *problem.model;
  Lines parts{model.type};
  if (!model.storeys.empty()) parts.push_back(counted(model.storeys.size(), "storey"));
  if (!model.elements.empty()) parts.push_back(counted(model.elements.size(), "element"));
  parts.push_back(counted(model.equations, "unknown"));
  if (model.under_gravity) parts.emplace_back("linearised under gravity");
  lines.push_back("Structure: " + join(parts, ", "));
  warnings.insert(warnings.end(), model.warnings.begin(), model.warnings.end());
  const Lines audited = model.equations <= most_equations_audited_by_check
                            ? audit_damping(problem).warnings
                            : problem.damping->warnings;
  warnings.insert(warnings.end(), audited.begin(), audited.end());
}

void add_motions(const Problem& problem, Lines& lines, Lines& warnings) {
  for (const Settings& entry : problem.motions->items()) {
    const Motion motion = problem.motion_from(entry);
    const Signal& signal = motion.record->acceleration;
    lines.push_back(fmt::format("Motion {}: {} at {:.6g} s, PGA {:.4g} {}, scale factor {:.4g}",
                                entry.key(), counted(signal.values.size(), "sample"), signal.dt,
                                std::abs(motion.scale) * motion.record->measures.pga,
                                problem.units.label(dimension::acceleration), motion.scale));
    for (std::string& warning : motion_warnings(motion, problem.units)) {
      warnings.push_back(std::move(warning));
    }
  }
}

/// `job` has the lines about a study or an optimisation, and is empty for a single run.
Lines describe_work(const Scenario& scenario, const Case& bound, const Lines& job, double memory,
                    double disk) {
  require_memory(memory);
  const Problem& problem = bound.problem;
  Lines lines{scenario.source().path + " is valid."};
  Lines warnings = table_warnings(scenario.root().value());
  if (!scenario.title().empty()) lines.push_back("Title: " + scenario.title());
  lines.push_back(fmt::format("Units: {}, {}, s", problem.units.force, problem.units.length));
  if (problem.model) add_structure(problem, lines, warnings);
  if (problem.motions) add_motions(problem, lines, warnings);
  for (const PreparedAnalysis& prepared : bound.analyses) {
    lines.push_back(fmt::format("Analysis {} ({}): {}", prepared.name, prepared.kind->type,
                                prepared.analysis->summary()));
  }
  lines.insert(lines.end(), job.begin(), job.end());
  lines.push_back(fmt::format("Needs: about {} of memory{} and {} of disk", describe_bytes(memory),
                              job.empty() ? "" : " a thread", describe_bytes(disk)));
  for (const std::string& warning : warnings) lines.push_back("warning: " + warning);
  return lines;
}

Lines describe_study(const StudyPlan& plan, Lines job) {
  const CaseSet& cases = plan.cases();
  if (cases.scenario().root().has("study")) {
    job.insert(job.begin(),
               fmt::format("Study: {}; the lines above are of {}", counted(cases.size(), "case"),
                           cases.describe(plan.example_index())));
  }
  if (plan.fragility()) job.push_back(plan.fragility()->summary());
  Lines lines = describe_work(cases.scenario(), plan.example(), job, plan.memory_per_thread(),
                              2 * plan.bytes_per_case() * static_cast<double>(cases.size()));
  const Group outline = cases.outline();
  for (const std::string& warning : outline.warnings) lines.push_back("warning: " + warning);
  return lines;
}

}  // namespace

RunOutcome run_scenario(const Scenario& scenario, const RunOptions& options) {
  const std::optional<Launch> launch = Launch::detect(options);
  const bool optimises = scenario.root().has("optimise");
  if (scenario.root().has("study") && !optimises) {
    const StudyPlan plan{CaseSet(scenario)};
    return run_study(plan, plan.describe("study"), complete_options(options, launch));
  }
  refuse_study_options(scenario, options, optimises ? "an optimisation" : "a single run");
  const RunOptions own = complete_options(options, std::nullopt);
  const auto run = [&] {
    return optimises ? Optimisation(scenario).run(own) : run_single(scenario, own);
  };
  if (!launch) return run();
  return run_once_for_each_output(*launch, scenario, optimises ? "optimise" : "single", own, run);
}

std::vector<std::string> check_scenario(const Scenario& scenario) {
  if (scenario.root().has("optimise")) {
    const Optimisation optimisation(scenario);
    return describe_study(optimisation.plan(), {"Optimise: " + optimisation.summary()});
  }
  if (scenario.root().has("study")) return describe_study(StudyPlan(CaseSet(scenario)), {});
  const std::unique_ptr<Case> bound = scenario.bind(scenario.defaults());
  const Footprint footprint = footprint_of(*bound);
  return describe_work(scenario, *bound, {}, footprint.memory + footprint.results,
                       footprint.results + footprint.histories);
}

}  // namespace gensui
