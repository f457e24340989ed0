#include "gensui/study/cases/solve_cases.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "gensui/base/numbers.hpp"

namespace gensui {
namespace {

/// results[a][c] belongs to analysis a of case c.
using Results = std::vector<std::vector<std::optional<Group>>>;

void erase_values(Group& group) {
  for (Array& array : group.arrays) {
    std::ranges::fill(array.values, not_a_number);
    std::ranges::fill(array.labels, std::string());
  }
  for (Group& child : group.groups) erase_values(child);
}

SolvedCase bind_case(const CaseSet& cases, std::size_t index, double intensity) {
  const auto failed = [&](const char* reason) {
    return SolvedCase{.status = Status::failed, .reason = reason, .intensity = intensity};
  };
  try {
    return {.bound = std::isnan(intensity) ? cases.bind(index) : cases.bind_at(index, intensity),
            .intensity = intensity};
  } catch (const InputError& error) {
    return failed(error.what());
  } catch (const AnalysisError& error) {
    return failed(error.what());
  }
}

/// Offers the analysis at `position` of all cases to the vector lanes. True if they took any.
bool run_together(const std::vector<SolvedCase>& batch, std::size_t position,
                  std::vector<std::optional<Group>>& results, const Monitor& monitor) {
  const AnalysisKind* kind = nullptr;
  std::vector<const Analysis*> analyses;
  std::vector<std::size_t> owners;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (!batch[i].bound) continue;
    const PreparedAnalysis& prepared = batch[i].bound->analyses[position];
    kind = prepared.kind;
    analyses.push_back(prepared.analysis.get());
    owners.push_back(i);
  }
  if (kind == nullptr || kind->run_together == nullptr) return false;
  std::vector<std::optional<Group>> taken(analyses.size());
  kind->run_together(analyses, taken, monitor);
  const bool took_any = std::ranges::any_of(taken, &std::optional<Group>::has_value);
  for (std::size_t i = 0; i < taken.size(); ++i) results[owners[i]] = std::move(taken[i]);
  return took_any;
}

Group run_alone(const PreparedAnalysis& prepared, int threads, const Monitor& monitor) {
  MemoryHistory histories;
  Group group;
  try {
    group = run_analysis(prepared, {histories, monitor, threads});
  } catch (const InputError& error) {
    group = {.status = Status::failed, .reason = error.what()};
  }
  histories.move_into(group);
  return group;
}

void add_analysis(const Settings& settings, Group group, SolvedCase& solved) {
  group.name = settings.key();
  group.type = settings.type();
  if (group.status == Status::failed) erase_values(group);
  if (group.status > solved.status) {
    solved.status = group.status;
    solved.reason = group.name + ": " + group.reason;
  }
  solved.analyses.push_back(std::move(group));
}

}  // namespace

bool solve_cases(const CaseSet& cases, std::span<const std::size_t> indices,
                 const std::string& only, int threads, const Monitor& monitor,
                 const std::function<void(std::size_t, SolvedCase&)>& take,
                 std::span<const double> intensities) {
  const Monitor quiet{.should_stop = monitor.should_stop};
  const std::vector<Settings> analyses = cases.scenario().root()["analyses"].items();
  const auto is_wanted = [&](std::size_t a) { return only.empty() || analyses[a].key() == only; };

  std::vector<SolvedCase> batch;
  batch.reserve(indices.size());
  Results results(analyses.size(), std::vector<std::optional<Group>>(indices.size()));
  bool ran_together = false;
  try {
    for (const std::size_t index : indices) {
      quiet.throw_if_stopped();
      batch.push_back(
          bind_case(cases, index, intensities.empty() ? not_a_number : intensities[batch.size()]));
    }
    for (std::size_t a = 0; a < analyses.size(); ++a) {
      if (is_wanted(a) && run_together(batch, a, results[a], quiet)) ran_together = true;
    }
  } catch (const Interrupted&) {
    return ran_together;
  }

  for (std::size_t c = 0; c < batch.size(); ++c) {
    SolvedCase solved = std::move(batch[c]);
    for (std::size_t a = 0; a < analyses.size(); ++a) {
      if (!is_wanted(a)) continue;
      std::optional<Group>& result = results[a][c];
      if (!solved.bound) result = Group{.status = Status::failed};
      if (!result) result = run_alone(solved.bound->analyses[a], threads, quiet);
      add_analysis(analyses[a], std::move(*result), solved);
    }
    if (solved.status == Status::interrupted) break;
    take(indices[c], solved);
  }
  return ran_together;
}

}  // namespace gensui
