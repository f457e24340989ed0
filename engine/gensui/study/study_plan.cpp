#include "gensui/study/study_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <optional>

#include "gensui/analysis/describe.hpp"
#include "gensui/base/error.hpp"
#include "gensui/run/description.hpp"
#include "gensui/run/resources.hpp"

namespace gensui {
namespace {

/// Binding a model of this size takes microseconds.
constexpr int most_equations_of_small_model = 200;
constexpr std::size_t most_cases_checked = 256;
/// The audit solves for complex modes, which would cost more than a case in a vector lane.
constexpr std::size_t most_cases_audited = 1024;
constexpr double most_samples_kept = 1e6;
/// Of one case: its parameters, status and summaries; and the measures of each motion that varies.
constexpr double bytes_beside_analyses = 300;
constexpr double bytes_of_a_motion = 80;

bool is_small(const Case& bound) {
  return !bound.problem.model || bound.problem.model->equations <= most_equations_of_small_model;
}

void mark_as_example(Group& group, std::size_t index) {
  group.set("of_case", static_cast<double>(index + 1));
  for (Array& array : group.arrays) array.long_name += fmt::format(" (case {})", index + 1);
  for (Group& child : group.groups) mark_as_example(child, index);
}

bool mentions(const Value& value, const std::string& text) {
  return std::ranges::any_of(value.items, [&](const Value& item) {
    return (item.kind == Value::Kind::text && item.key != "type" && item.key != "pair" &&
            item.text == text) ||
           mentions(item, text);
  });
}

bool is_paired(const Value& motion) {
  const Value* scale = motion.find("scale");
  return scale != nullptr && scale->find("pair") != nullptr;
}

void add_acceleration(const Motion& motion, const Units& units, Group& group) {
  const Signal& signal = motion.record->acceleration;
  std::vector<double> times(signal.values.size());
  std::vector<double> values(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) {
    times[i] = static_cast<double>(i) * signal.dt;
    values[i] = motion.scale * signal.values[i];
  }
  group.add_axis("time", "s", "time", std::move(times));
  group.add("acceleration", {"time"}, units.label(dimension::acceleration),
            "ground acceleration, as scaled", std::move(values));
}

Group describe_unscaled(Motion motion, const Units& units) {
  motion.scale = 1;
  Group group = describe_motion(motion, units);
  group.warnings.clear();
  const Group scalars = describe_motion_briefly(motion, units);
  std::erase_if(group.arrays, [&](const Array& array) { return scalars.find(array.name); });
  for (Array& array : group.arrays) {
    if (array.units == "1") continue;
    array.name = "unscaled_" + array.name;
    array.long_name += ", for a scale factor of 1";
  }
  return group;
}

}  // namespace

StudyPlan::StudyPlan(CaseSet cases) : cases_(std::move(cases)), audits_(most_cases_audited) {
  check_cases();
  model_varies_ = example_->problem.model && cases_.affects_structure_or_damping();
  fragility_ = FragilityPlan::of(cases_, *example_);
  find_varying_motions();
  bytes_per_case_ +=
      bytes_beside_analyses + bytes_of_a_motion * static_cast<double>(varying_motions_.size());
  if (fragility_) bytes_per_case_ *= fragility_->runs_per_case();
  const bool can_run_together = std::ranges::any_of(
      example_->analyses,
      [](const PreparedAnalysis& prepared) { return prepared.kind->run_together != nullptr; });
  if (can_run_together && is_small(*example_) && footprint_.histories == 0) {
    const double fitting = most_batch_bytes / (1 + footprint_.results);
    batch_size_ = static_cast<std::size_t>(std::clamp<double>(fitting, 1, largest_batch));
  }
}

void StudyPlan::note_valid_case(std::size_t index, std::unique_ptr<Case> bound, double count) {
  const Footprint needs = footprint_of(*bound);
  footprint_ = {std::max(footprint_.memory, needs.memory),
                std::max(footprint_.results, needs.results),
                std::max(footprint_.histories, needs.histories)};
  bytes_per_case_ += (needs.results + needs.histories - bytes_per_case_) / count;
  if (example_ && example_index_ < index) return;
  example_ = std::move(bound);
  example_index_ = index;
}

void StudyPlan::check_cases() {
  std::map<std::size_t, std::vector<std::string>> refused;
  std::optional<std::string> unrunnable;
  std::optional<std::string> failure;
  double valid_count = 0;
  const auto try_case = [&](std::size_t index) {
    try {
      std::unique_ptr<Case> bound = cases_.bind(index);
      note_valid_case(index, std::move(bound), ++valid_count);
    } catch (const Unrunnable& error) {
      if (!unrunnable) unrunnable = error.what() + cases_.error_context(index);
    } catch (const InputError& error) {
      refused.emplace(index, error.messages());
    } catch (const AnalysisError& error) {
      if (!failure) failure = error.what() + cases_.error_context(index);
    }
  };
  const std::vector<std::size_t> extreme = cases_.extreme_cases();
  for (const std::size_t index : extreme) try_case(index);
  if (cases_.size() <= most_cases_checked && (example_ ? is_small(*example_) : refused.empty())) {
    for (std::size_t index = 0; index < cases_.size(); ++index) {
      if (!std::ranges::binary_search(extreme, index)) try_case(index);
    }
  }
  for (auto& [index, messages] : refused) {
    if (example_ && !cases_.is_mistake(InputError(messages), index, example_index_)) continue;
    messages.back() += cases_.error_context(index);
    throw InputError(std::move(messages));
  }
  if (example_) return;
  if (unrunnable) throw InputError(std::vector{*unrunnable});
  throw AnalysisError(failure.value_or("no case can be run"));
}

void StudyPlan::find_varying_motions() {
  const Problem& problem = example_->problem;
  if (!problem.motions) return;
  const Value& motions = problem.motions->value();
  Mistakes mistakes;
  double samples = 0;
  for (const Settings& settings : problem.motions->items()) {
    const Value& entry = settings.value();
    // A motion may be made from another.
    const bool follows_another = std::ranges::any_of(motions.items, [&](const Value& other) {
      return &other != &entry && cases_.affects(other) && mentions(entry, other.key);
    });
    mistakes.attempt([&] {
      const Motion motion = problem.motion_from(settings);
      const bool scale_follows = (model_varies_ && may_follow_structure(entry)) ||
                                 (is_paired(entry) && cases_.affects(motions));
      if (!follows_another && !scale_follows && !cases_.affects(entry)) return;
      varying_motions_.push_back({&entry, !follows_another && !cases_.affects(entry, "scale")});
      samples += static_cast<double>(motion.record->acceleration.values.size());
    });
  }
  mistakes.throw_if_any();
  if (fragility_) samples *= fragility_->runs_per_case();
  keeps_accelerations_ = samples * static_cast<double>(cases_.size()) <= most_samples_kept;
  for_each_value(cases_.scenario().root()["analyses"].value(), [&](const Value& value) {
    const bool is_text = value.shape != nullptr && value.shape->form == Shape::Form::text;
    if (is_text && (value.kind == Value::Kind::parameter || motions.find(value.text) != nullptr)) {
      motion_references_.push_back(&value);
    }
  });
}

Group StudyPlan::shared_model() const {
  Group model = describe_structure(example_->problem);
  if (!model_varies_) return model;
  model.warnings.clear();
  std::erase_if(model.arrays, [](const Array& array) {
    return array.name == "damping_alpha" || array.name == "damping_beta";
  });
  Group& audit = model.groups.back();
  assert(audit.name == "audit");
  const std::vector<std::string>& stored_by_case = example_->problem.damping->warnings;
  std::erase_if(audit.warnings, [&](const std::string& warning) {
    return std::ranges::find(stored_by_case, warning) != stored_by_case.end();
  });
  for (std::string& warning : audit.warnings) {
    warning += fmt::format(" (case {}; a study of more than {} cases audits no other)",
                           example_index_ + 1, most_cases_audited);
  }
  if (cases_.size() <= most_cases_audited) model.groups.pop_back();
  mark_as_example(model, example_index_);
  return model;
}

Group StudyPlan::shared_motions() const {
  const Problem& problem = example_->problem;
  Group motions{.name = "motions"};
  for (const Settings& entry : problem.motions->items()) {
    const auto varying = std::ranges::find(varying_motions_, &entry.value(), &VaryingMotion::entry);
    if (varying == varying_motions_.end()) {
      motions.groups.push_back(describe_motion(problem.motion_from(entry), problem.units));
    } else if (varying->only_in_scale) {
      motions.groups.push_back(describe_unscaled(problem.motion_from(entry), problem.units));
    } else if (problem.motion_from(entry).record->is_synthetic) {
      motions.groups.push_back({.name = entry.key(), .attributes = {{"synthetic", "yes"}}});
    }
  }
  return motions;
}

Group StudyPlan::describe(const std::string& job) const {
  Group root = describe_run(cases_.scenario(), job);
  root.groups.push_back(cases_.outline());
  if (example_->problem.model) root.groups.push_back(shared_model());
  if (example_->problem.motions) root.groups.push_back(shared_motions());
  for (const PreparedAnalysis& prepared : example_->analyses) {
    root.groups.push_back({.name = prepared.name, .type = prepared.kind->type});
    if (fragility_ && fragility_->analysis() == prepared.name) {
      root.groups.back().groups.push_back(fragility_->describe());
    }
  }
  return root;
}

void StudyPlan::encode_model(std::size_t index, const Case& bound, BatchEncoder& encoder) const {
  const Problem& problem = bound.problem;
  Group model{.warnings = problem.model->warnings};
  model.add_scalar("damping_alpha", "1/s", "factor on M from the global rules",
                   problem.damping->alpha);
  model.add_scalar("damping_beta", "s", "factor on K from the global rules", problem.damping->beta);
  encoder.add("model", model);
  if (cases_.size() <= most_cases_audited) {
    const auto audit =
        audits_.get(cases_.model_key(index, bound.binding), [&] { return audit_damping(problem); });
    encoder.add("model/audit", *audit);
  } else if (!problem.damping->warnings.empty()) {
    encoder.add("model/audit", {.warnings = problem.damping->warnings});
  }
}

void StudyPlan::encode_motions(const Case& bound, BatchEncoder& encoder) const {
  std::vector<std::string> used;
  used.reserve(motion_references_.size());
  for (const Value* reference : motion_references_) {
    used.push_back(Settings(*reference, bound.binding).text());
  }
  for (const VaryingMotion& varying : varying_motions_) {
    if (std::ranges::find(used, varying.entry->key) == used.end()) continue;
    const Motion motion = bound.problem.motion_from({*varying.entry, bound.binding});
    Group group = describe_motion_briefly(motion, bound.problem.units);
    group.warnings = motion_warnings(motion, bound.problem.units);
    if (keeps_accelerations_) add_acceleration(motion, bound.problem.units, group);
    encoder.add("motions/" + varying.entry->key, group);
  }
}

void StudyPlan::encode(std::size_t index, const SolvedCase& solved, BatchEncoder& encoder) const {
  Group values = cases_.values(index);
  if (is_ida()) values.arrays.back().values = {solved.intensity};
  values.status = solved.status;
  values.reason = solved.reason;
  encoder.add("cases", values);
  if (solved.bound && model_varies_) encode_model(index, *solved.bound, encoder);
  if (solved.bound && !varying_motions_.empty()) encode_motions(*solved.bound, encoder);
  for (const Group& analysis : solved.analyses) encoder.add(analysis.name, analysis);
  if (fragility_) fragility_->encode(values, solved, encoder);
  encoder.end_case();
}

}  // namespace gensui
