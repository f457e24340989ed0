#include "gensui/model/frame_storeys.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gensui {

FrameStoreys::FrameStoreys(const Settings& storeys, const FrameNodes& nodes, Assembler& assembler)
    : direction_(nodes.direction(storeys["direction"])) {
  if (direction_ == nodes.vertical()) {
    storeys["direction"].reject("y is up in a plane frame, so storeys cannot drift along it",
                                "use x");
  }
  Model& model = assembler.model();
  const Freedoms& freedoms = assembler.freedoms();
  model.storey_direction = direction_;
  const Settings line = storeys["nodes"];
  Vector cuts;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const int below = nodes.node(line.at(i - 1));
    const int above = nodes.node(line.at(i));
    Storey& storey = model.storeys.emplace_back();
    storey.height = nodes.elevation(above) - nodes.elevation(below);
    if (storey.height <= nodes.tolerance()) {
      line.at(i).reject(
          fmt::format("node {} is not above node {}", nodes.names()[above], nodes.names()[below]),
          "list one node of each floor, from the base up");
    }
    storey.floor_dof = freedoms.dof({above, direction_});
    if (storey.floor_dof < 0) {
      line.at(i).reject(fmt::format("node {} is held in {}, so it cannot be a floor",
                                    nodes.names()[above], direction_names[direction_]),
                        "start the list at the highest support");
    }
    storey.drift = without_supports(freedoms.relative_motion(below, above, direction_));
    // Just above the middle, so that nodes at mid-height are all below it.
    cuts.push_back(nodes.elevation(below) + 0.501 * storey.height);
  }
  shears_.resize(cuts.size());
  level_.reserve(nodes.count());
  for (int node = 0; node < nodes.count(); ++node) {
    level_.push_back(
        static_cast<int>(std::ranges::lower_bound(cuts, nodes.elevation(node)) - cuts.begin()));
  }
  assign_floors(nodes, assembler);
}

void FrameStoreys::assign_floors(const FrameNodes& nodes, Assembler& assembler) const {
  Model& model = assembler.model();
  const Freedoms& freedoms = assembler.freedoms();
  int bypass = -1;  // a node whose force goes past the elements of a storey
  for (int node = 0; node < nodes.count(); ++node) {
    for (const Term& term : freedoms.motion({node, direction_})) {
      const Freedom owner = freedoms.owner(term.index);
      if (owner.direction != direction_) continue;
      if (level_[node] != (is_support(term.index) ? 0 : level_[owner.node])) {
        bypass = node;
      } else if (owner.node == node && level_[node] > 0) {
        model.storeys[level_[node] - 1].floor.push_back(term);
      }
    }
  }
  if (bypass < 0) return;
  model.warnings.push_back(fmt::format(
      "node {} is supported above the base, or tied to another floor, in {}: the storey shears "
      "do not account for the force of that support or tie",
      nodes.names()[bypass], direction_names[direction_]));
}

int FrameStoreys::upper_end(std::array<int, 2> ends) const {
  if (level_[ends[0]] == level_[ends[1]]) return -1;
  return level_[ends[0]] > level_[ends[1]] ? 0 : 1;
}

void FrameStoreys::add_shear(std::array<int, 2> ends, double scale, const Reading& force) {
  const auto [low, high] = std::minmax(level_[ends[0]], level_[ends[1]]);
  for (int storey = low; storey < high; ++storey) shears_[storey].add(scale, force);
}

Probes FrameStoreys::shears(const Model& model) const {
  ProbeList list;
  for (std::size_t i = 0; i < shears_.size(); ++i) list.add(std::to_string(i + 1), shears_[i]);
  return list.finish(model);
}

}  // namespace gensui
