#include "gensui/run/description.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "gensui/analysis/describe.hpp"
#include "gensui/base/table_source.hpp"
#include "gensui/base/text.hpp"
#include "gensui/base/version.hpp"
#include "gensui/results/format.hpp"

namespace gensui {
namespace {

/// The attributes of the root that decide the results, each with its name in messages.
constexpr std::array<std::pair<const char*, const char*>, 6> deciding_attributes{{
    {"gensui_version", "the version of gensui"},
    {"scenario_sha256", "the scenario"},
    {"overrides", "the parameters given with --set"},
    {"job", "the command"},
    {"compared_ratio", "the ratio to compare at"},
    {"inputs", "the list of input files"},
}};

std::string text_of(const Group& root, const char* attribute) {
  const Attribute* value = root.find_attribute(attribute);
  if (value == nullptr) return "";
  const auto* text = std::get_if<std::string>(value);
  return text != nullptr ? *text : fmt::format("{}", std::get<double>(*value));
}

/// Lines are "SHA256  name".
std::string changed_input(const std::string& first, const std::string& second) {
  const std::vector<std::string_view> known = split_lines(second);
  for (const std::string_view line : split_lines(first)) {
    if (line.empty() || std::ranges::find(known, line) != known.end()) continue;
    return fmt::format("the input '{}'", trim(line.substr(line.find(' ') + 1)));
  }
  return "";
}

}  // namespace

Group describe_run(const Scenario& scenario, const std::string& job) {
  std::vector<std::string> inputs;
  for (const InputFiles::Entry& entry : scenario.files().entries()) {
    inputs.push_back(fmt::format("{}  {}", entry.file->sha256, entry.name));
  }
  std::vector<std::string> overrides;
  for (const auto& [name, text] : scenario.overrides()) {
    overrides.push_back(fmt::format("{}={}", name, text));
  }
  std::ranges::sort(overrides);

  const Units& units = scenario.root().units();
  const SourceFile& source = scenario.source();
  Group root{.warnings = table_warnings(scenario.root().value())};
  root.set("gensui_version", engine_version());
  root.set(meanings_mark, 1.0);
  root.set("title", scenario.title());
  root.set("job", job);
  root.set("force_unit", units.force);
  root.set("length_unit", units.length);
  root.set("gravity", units.gravity);
  root.set("scenario_name", std::filesystem::path(source.path).filename().string());
  root.set("scenario_sha256", source.sha256);
  // As the results file will hold them, since resuming and merging compare the two.
  root.set("inputs", valid_utf8(join(inputs, "\n")));
  root.set("overrides", valid_utf8(join(overrides, "\n")));
  root.arrays.push_back({"scenario", {}, "1", "text of the scenario", {}, {source.text}});
  return root;
}

Group describe_structure(const Problem& problem) {
  Group model = describe_model(*problem.model, *problem.damping);
  model.name = "model";
  model.groups.push_back(audit_damping(problem));
  model.groups.back().name = "audit";
  return model;
}

std::string identity_of(const Group& root) {
  std::string identity;
  for (const auto& attribute : deciding_attributes)
    identity += text_of(root, attribute.first) + '\0';
  return identity;
}

std::string difference_between(const Group& first, const Group& second) {
  for (const auto& [attribute, words] : deciding_attributes) {
    const std::string one = text_of(first, attribute);
    const std::string other = text_of(second, attribute);
    if (one == other) continue;
    const std::string input =
        std::string_view(attribute) == "inputs" ? changed_input(one, other) : "";
    return input.empty() ? words : input;
  }
  return "";
}

}  // namespace gensui
