#include "gensui/study/optimise/objective.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <numeric>

#include "gensui/base/parallel.hpp"
#include "gensui/base/settings.hpp"
#include "gensui/run/yaml_text.hpp"
#include "gensui/study/cases/chosen_result.hpp"
#include "gensui/study/cases/solve_cases.hpp"

namespace gensui {

double Evaluation::value() const {
  assert(!failure.empty() || !terms.empty());
  return failure.empty() ? std::ranges::max(terms) : std::numeric_limits<double>::infinity();
}

Objective::Objective(const CaseSet& cases, const DesignSpace& space)
    : cases_(cases),
      space_(space),
      settings_(cases.scenario().root()["optimise"]["minimise"]),
      takes_mean_(settings_["over_cases"].text() == "mean") {
  entry_named(cases.scenario().root()["analyses"], settings_["analysis"], "analysis");
  if (settings_.given("over_cases") && !cases.scenario().root().has("study")) {
    settings_["over_cases"].reject_key("there is only one case, so 'over_cases' has no effect",
                                       "remove it, or add a 'study' over motions");
  }
}

std::string Objective::describe() const {
  std::string text = fmt::format("the largest {} of '{}'", settings_["result"].text(),
                                 settings_["analysis"].text());
  if (settings_.has("at")) text += " at " + inline_yaml(settings_["at"].value());
  if (cases_.size() == 1) return text;
  return text + fmt::format(", {} of {} cases", settings_["over_cases"].text(), cases_.size());
}

Evaluation Objective::read_case(const Group& analysis) const {
  const std::string name = settings_["result"].text();
  const auto [imaginary, array, ranking, scope] = ChosenResult(analysis, settings_);
  Evaluation evaluation{.units = ranking.units, .scope = scope};
  for (const std::size_t i : ranking.entries) {
    if (std::isnan(array->values[i]) && !ranking.nan_is_unbounded) continue;
    const double size =
        std::hypot(array->values[i], imaginary != nullptr ? imaginary->values[i] : 0);
    if (!std::isfinite(size))
      return {.failure = fmt::format("'{}' is not finite everywhere", name)};
    evaluation.terms.push_back(size);
  }
  if (evaluation.terms.empty()) evaluation.failure = fmt::format("'{}' has no values", name);
  return evaluation;
}

void Objective::combine(Evaluation of_case, Evaluation& of_design) const {
  if (!of_design.failure.empty()) return;
  if (takes_mean_) {
    for (double& term : of_case.terms) term /= static_cast<double>(cases_.size());
  }
  std::vector<double>& terms = of_design.terms;
  if (terms.empty() || !of_case.failure.empty()) {
    of_design = std::move(of_case);
  } else if (!takes_mean_) {
    terms.insert(terms.end(), of_case.terms.begin(), of_case.terms.end());
  } else if (terms.size() == of_case.terms.size()) {
    std::ranges::transform(terms, of_case.terms, terms.begin(), std::plus<>());
  } else {
    settings_["result"].reject("this result differs in size between cases, so it has no mean",
                               "choose one of its peaks, or use over_cases: worst");
  }
}

std::vector<Evaluation> Objective::evaluate(const std::vector<Design>& designs, int threads,
                                            const Monitor& monitor) const {
  const CaseSet all = cases_.crossed_with(space_.factor(designs));
  std::vector<std::size_t> indices(all.size());
  std::iota(indices.begin(), indices.end(), std::size_t{0});
  const std::size_t size = std::min(largest_batch, (all.size() + threads - 1) / threads);
  const std::size_t batches = (all.size() + size - 1) / size;
  const int threads_each = std::max(1, threads / static_cast<int>(batches));

  std::vector<Evaluation> of_cases(all.size());
  const auto take = [&](std::size_t index, const SolvedCase& solved) {
    // The peaks of a collapsed case are only those up to its collapse.
    of_cases[index] =
        solved.status == Status::complete
            ? read_case(solved.analyses.front())
            : Evaluation{.failure = fmt::format("{}\n  in {}", solved.reason, all.describe(index))};
  };
  parallel_for(batches, threads, [&](std::size_t batch, int) {
    const auto own =
        std::span(indices).subspan(batch * size, std::min(size, all.size() - batch * size));
    solve_cases(all, own, settings_["analysis"].text(), threads_each, monitor, take);
  });
  monitor.throw_if_stopped();

  std::vector<Evaluation> of_designs(designs.size());
  for (std::size_t index = 0; index < all.size(); ++index) {
    combine(std::move(of_cases[index]), of_designs[index / cases_.size()]);
  }
  return of_designs;
}

}  // namespace gensui
