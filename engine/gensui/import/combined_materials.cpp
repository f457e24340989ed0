// Materials made of other materials.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/base/text.hpp"
#include "gensui/import/material_reader.hpp"

namespace gensui::opensees {

namespace {

/// OpenSees's own limits are 1e16 until a script gives others.
constexpr double no_strain_limit = 1e15;

std::string listed_laws(const std::vector<Part>& parts) {
  std::vector<std::string> laws;
  laws.reserve(parts.size());
  for (const Part& part : parts) laws.push_back(part.law);
  return "[" + join(laws, ", ") + "]";
}

}  // namespace

/// A Refusal of the inner material passes through, and so is that of this one too.
std::vector<Part> MaterialReader::read_inner(int tag, double factor) {
  Command inner = domain_.definition(in_.name, tag, in_);
  Scale scale{scale_.force * factor, scale_.deformation, scale_.holders};
  scale.holders.insert(in_.tag());
  require(!scale.holders.contains(tag), "itself as a part");
  return MaterialReader(inner, scale, domain_).read();
}

Part MaterialReader::take_last() {
  Part last = std::move(parts_.back());
  parts_.pop_back();
  return last;
}

Part MaterialReader::as_one(std::vector<Part> springs) {
  require(!springs.empty(), "a part that has no stiffness");
  if (springs.size() == 1) return std::move(springs[0]);
  add("parallel", {{"parts", listed_laws(springs)}});
  parts_.back().inner = std::move(springs);
  return take_last();
}

void MaterialReader::add_around(const char* type, Part inner, Fields fields) {
  fields.insert(fields.begin(), {"part", inner.law});
  add(type, std::move(fields));
  parts_.back().inner.push_back(std::move(inner));
}

void MaterialReader::add_breakable(Part inner, double least, double most) {
  require(least < 0 && most > 0, "limits that do not lie on both sides of zero");
  const bool has_least = least > -no_strain_limit;
  const bool has_most = most < no_strain_limit;
  if (!has_least && !has_most) return parts_.push_back(std::move(inner));
  Fields fields{{"limit", length(has_most ? most : -least)}};
  if (has_least != has_most) {
    fields.emplace_back("breaks", has_most ? "positive" : "negative");
  } else if (least != -most) {
    fields.emplace_back("negative_limit", length(-least));
  }
  add_around("breakable", std::move(inner), std::move(fields));
}

void MaterialReader::add_prestrained(Part inner, const char* key, const std::string& value) {
  add_around("prestrained", std::move(inner), {{key, value}});
  if (parts_.back().properties.rest_force == 0) return;
  domain_.note(
      "The structure comes to rest under its initial stresses before any run. OpenSees does so "
      "only in a static step, and without one it starts to vibrate.");
}

/// Each part stays a spring of its own, so that dampers are devices.
void MaterialReader::parallel() {
  const std::vector<int> tags = in_.integers();
  std::vector<double> factors = in_.takes({"-factors"}) ? in_.numbers() : std::vector<double>();
  factors.resize(tags.size(), 1);
  std::optional<Refusal> refusal;  // every part is judged, so that all are reported
  for (std::size_t i = 0; i < tags.size(); ++i) {
    if (factors[i] == 0) continue;
    try {
      for (Part& part : read_inner(tags[i], factors[i])) parts_.push_back(std::move(part));
    } catch (const Refusal& found) {
      if (refusal) domain_.refusals.push_back(*refusal);
      refusal = found;
    }
  }
  if (refusal) throw Refusal(*refusal);
}

void MaterialReader::series() {
  std::vector<Part> parts;
  for (const int tag : in_.integers()) parts.push_back(as_one(read_inner(tag)));
  if (parts.size() == 1) return parts_.push_back(std::move(parts[0]));
  add("series", {{"parts", listed_laws(parts)}});
  parts_.back().inner = std::move(parts);
  if (!parts_.back().properties.is_linear) note_step();
}

void MaterialReader::min_max() {
  std::vector<Part> springs = read_inner(in_.integer());
  double least = -no_strain_limit;
  double most = no_strain_limit;
  while (!in_.is_done()) {
    if (in_.takes({"-min"})) {
      least = in_.number();
    } else if (in_.takes({"-max"})) {
      most = in_.number();
    } else {
      in_.finish();
    }
  }
  // Springs side by side break together.
  for (Part& spring : springs) add_breakable(std::move(spring), least, most);
}

void MaterialReader::fatigue() {
  Part inner = as_one(read_inner(in_.integer()));
  std::map<std::string, double> options{
      {"-e0", 0.191}, {"-m", -0.458}, {"-min", -no_strain_limit}, {"-max", no_strain_limit}};
  while (!in_.is_done()) {
    const auto option = options.find(folded(in_.words[in_.next]));
    if (option == options.end()) in_.finish();
    in_.text();
    option->second = in_.number();
  }
  add_around("fatigue", std::move(inner),
             {{"failure_range", length(options["-e0"])},
              {"exponent", plain(-options["-m"])},
              {"breaks", "positive"}});
  add_breakable(take_last(), options["-min"], options["-max"]);
  note_step();
}

void MaterialReader::initial_strain() {
  Part inner = as_one(read_inner(in_.integer()));
  add_prestrained(std::move(inner), "initial_deformation", length(in_.number()));
}

void MaterialReader::initial_stress() {
  Part inner = as_one(read_inner(in_.integer()));
  add_prestrained(std::move(inner), "initial_force", force(in_.number()));
}

}  // namespace gensui::opensees
