#include "gensui/run/run.hpp"

#include <fmt/format.h>

#include "gensui/analysis/describe.hpp"
#include "gensui/results/file_history.hpp"
#include "gensui/results/largest.hpp"
#include "gensui/run/description.hpp"
#include "gensui/run/destination.hpp"
#include "gensui/run/resources.hpp"

namespace gensui {
namespace {

/// A larger file is not synchronised: that would take longer than running its scenario again.
constexpr std::uint64_t largest_synchronised_bytes = std::uint64_t{32} << 20U;

void write_description(const Scenario& scenario, const Problem& problem, ResultsWriter& writer) {
  writer.write("", describe_run(scenario, "single"));
  if (problem.model) writer.write("model", describe_structure(problem));
  if (!problem.motions) return;
  for (const Settings& entry : problem.motions->items()) {
    writer.write("motions/" + entry.key(),
                 describe_motion(problem.motion_from(entry), problem.units));
  }
}

void note_status(const Group& analysis, RunOutcome& outcome) {
  if (analysis.status == Status::failed) {
    outcome.problems.push_back(fmt::format("'{}' failed: {}", analysis.name, analysis.reason));
  }
  if (analysis.status == Status::interrupted && outcome.status != Status::interrupted) {
    outcome.problems.push_back(fmt::format("interrupted in '{}'", analysis.name));
  }
  if (analysis.status > Status::collapsed)
    outcome.status = std::max(outcome.status, analysis.status);
}

/// "envelope", unless an analysis has that name.
std::string envelope_name(const Scenario& scenario) {
  std::string name = "envelope";
  while (scenario.root()["analyses"].has(name)) name += '_';
  return name;
}

}  // namespace

RunOutcome outcome_of(const Group& root, std::string file) {
  RunOutcome outcome{root.status, std::move(file)};
  if (!root.reason.empty()) outcome.problems.push_back(root.reason);
  return outcome;
}

RunOutcome run_single(const Scenario& scenario, const RunOptions& options) {
  const std::unique_ptr<Case> bound = scenario.bind(scenario.defaults());
  const Footprint footprint = footprint_of(*bound);
  require_memory(footprint.memory + footprint.results);
  refuse_input_as_output(scenario, options.output);
  Destination destination(options.output);
  require_space(options.output, footprint.results + footprint.histories);

  RunOutcome outcome;
  ResultsWriter writer(destination.file());
  write_description(scenario, bound->problem, writer);
  std::vector<Group> time_histories;
  for (const PreparedAnalysis& prepared : bound->analyses) {
    FileHistory histories(writer, prepared.name);
    Group group = run_analysis(prepared, {histories, options.monitor, options.threads});
    histories.finish();
    writer.write(prepared.name, group);
    note_status(group, outcome);
    if (group.type == "time_history") time_histories.push_back(std::move(group));
  }
  if (time_histories.size() > 1) {
    const Group envelope = envelope_of(time_histories);
    if (!envelope.arrays.empty()) writer.write(envelope_name(scenario), envelope);
  }
  destination.finish(writer, outcome, largest_synchronised_bytes);
  return outcome;
}

}  // namespace gensui
