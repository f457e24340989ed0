// An axial force N adds N/L to the stiffness of its element's chord against sway. A force P on a
// rigid body, at r from its master, adds P·r to the stiffness of the body's rotation, since turning
// by θ draws that point in by ½θ²r.

#include "gensui/structure/frame_p_delta.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <map>
#include <utility>

#include "gensui/model/rigid_links.hpp"

namespace gensui {
namespace {

using NodePair = std::pair<int, int>;

NodePair pair_of(std::array<int, 2> nodes) { return std::minmax(nodes[0], nodes[1]); }

/// The weight on the pendulums between two nodes. Those in x and y are one bearing.
std::map<NodePair, double> pendulums_of(const Members& members) {
  std::map<std::pair<NodePair, int>, double> by_direction;
  std::map<NodePair, double> weights;
  for (const auto& member : members) {
    if (member->pendulum_weight == 0) continue;
    const NodePair ends = pair_of(member->nodes);
    const double sum = by_direction[{ends, member->direction}] += member->pendulum_weight;
    weights[ends] = std::max(weights[ends], sum);
  }
  return weights;
}

}  // namespace

FramePDelta::FramePDelta(const Settings& structure, const FrameNodes& nodes, const Members& members,
                         Assembler& assembler)
    : structure_(structure),
      is_constant_(structure["p_delta"].flag()),
      nodes_(nodes),
      members_(members),
      assembler_(assembler),
      on_followers_(assembler.freedoms().followers().empty() ? 0 : 3 * nodes.count()) {}

void FramePDelta::add_member(const Member& member, const MemberForces& forces) {
  assert(&member == members_[tensions_.size()].get());
  tensions_.add({}, forces.tension);
  for (const auto& [end, direction, line, value] : forces.at_ends) {
    const int node = member.nodes[end];
    for (int axis = 0; axis < nodes_.dimensions() && !is_rotation(direction); ++axis) {
      if (assembler_.freedoms().leads({node, axis}).empty()) continue;
      on_followers_[3 * node + axis].add(-line[axis], value);
    }
  }
}

/// A weight on a floor node that is held only vertically compresses no column.
void FramePDelta::warn_if_propped(const std::vector<NodalValue>& loads) {
  const Freedoms& freedoms = assembler_.freedoms();
  double base = nodes_.elevation(0);
  for (int node = 1; node < nodes_.count(); ++node) base = std::min(base, nodes_.elevation(node));
  for (const NodalValue& load : loads) {
    const auto [node, direction] = load.freedom;
    if (direction != nodes_.vertical() || freedoms.dof(load.freedom) >= 0 ||
        freedoms.dof({node, assembler_.model().geometry.horizontals()[0]}) < 0 ||
        nodes_.elevation(node) <= base + nodes_.tolerance()) {
      continue;
    }
    assembler_.model().warnings.push_back(fmt::format(
        "the weight on node {} goes straight into its support and causes no P-Delta: put it on "
        "the columns, or on a leaning column",
        nodes_.names()[node]));
    return;
  }
}

/// Passes each follower's force to its master, and adds the geometric stiffness of diaphragms.
/// Gives the ties that carry a weight between two elevations.
std::vector<FramePDelta::TiedWeight> FramePDelta::add_rigid_bodies(Vector forces) {
  const Freedoms& freedoms = assembler_.freedoms();
  std::vector<TiedWeight> tied;
  std::map<std::pair<int, int>, double> turning;  // by master and rotation
  const std::vector<Freedom>& followers = freedoms.followers();
  for (auto follower = followers.rbegin(); follower != followers.rend(); ++follower) {
    const auto [node, axis] = *follower;
    if (axis >= about_x) continue;
    const auto leads = freedoms.leads(*follower);
    const int master = leads.front().master.node;
    const double force = forces[3 * node + axis];
    const double arm = nodes_.points()[node][axis] - nodes_.points()[master][axis];
    forces[3 * master + axis] += force;
    if (std::abs(arm) <= nodes_.tolerance() || force == 0) continue;
    if (leads.size() == 2 &&
        is_constant_) {  // of a diaphragm; a tie has one lead, and a rigid body three
      turning[{master, leads[1].master.direction}] += force * arm;
    } else if (axis == nodes_.vertical()) {
      tied.push_back({{master, node}, std::abs(force)});
    }
  }
  for (const auto& [rotation, stiffness] : turning) {
    const std::span<const Term> spin = freedoms.motion({rotation.first, rotation.second});
    const Dyad dyad{stiffness, {spin.begin(), spin.end()}};
    assembler_.add_geometric_stiffness({&dyad, 1});
  }
  return tied;
}

/// By member: whether its axial force counts. Beside a pendulum it would count twice.
std::vector<bool> FramePDelta::members_that_sway() {
  const std::map<NodePair, double> pendulums = pendulums_of(members_);
  std::vector<bool> sways;
  std::vector<std::string> left_out;
  for (const auto& member : members_) {
    sways.push_back(member->moves() ||
                    (is_constant_ && member->length > 0 && member->p_delta.value_or(true)));
    if (!sways.back() || !pendulums.contains(pair_of(member->nodes))) continue;
    if (member->p_delta || member->moves()) {
      const Settings element = structure_["elements"][member->name];
      (member->moves() ? element : element["p_delta"])
          .reject(
              fmt::format("P-Delta in '{}' would count gravity twice: the normal_force / radius of "
                          "the pendulum on the same nodes is the gravity stiffness",
                          member->name),
              member->moves() ? "give this element 'geometry: linear'"
                              : "give this element 'p_delta: false'");
    }
    sways.back() = false;
    const bool is_upright =
        member->direction == Member::axial || member->direction == nodes_.vertical();
    if (is_upright) left_out.push_back(member->name);
  }
  if (left_out.empty()) return sways;
  assembler_.model().warnings.push_back(fmt::format(
      "P-Delta is left out of {}: the normal_force / radius of a pendulum on the same nodes is the "
      "gravity stiffness already. Give such elements 'p_delta: false' to say so",
      list_some(left_out)));
  return sways;
}

/// A pendulum may stand for a whole layer whose weight is on other nodes. Takes the ties of such
/// layers out of `tied`, since they rightly have no P-Delta.
void FramePDelta::check_pendulum_layers(const Vector& tension, const std::vector<bool>& sways,
                                        std::vector<TiedWeight>& tied) const {
  using Layer = std::pair<double, double>;
  const auto layer_of = [&](NodePair ends) -> Layer {
    return std::minmax({nodes_.elevation(ends.first), nodes_.elevation(ends.second)});
  };
  const auto lies_in = [&](NodePair ends, const Layer& layer) {
    const auto [foot, top] = layer_of(ends);
    const double tolerance = nodes_.tolerance();
    return top > foot + tolerance && foot >= layer.first - tolerance &&
           top <= layer.second + tolerance;
  };
  const std::map<NodePair, double> pendulums = pendulums_of(members_);
  std::map<Layer, double> layers;
  for (const auto& [ends, weight] : pendulums) layers[layer_of(ends)] += weight;
  for (const auto& entry : layers) {
    const Layer& layer = entry.first;
    double spared = 0;  // the weight that passes the layer without P-Delta
    std::erase_if(tied, [&](const TiedWeight& tie) {
      const bool is_inside = lies_in(pair_of(tie.nodes), layer);
      if (is_inside) spared += tie.weight;
      return is_inside;
    });
    int carrier = -1;
    for (int i = 0; i < std::ssize(members_); ++i) {
      if (!lies_in(pair_of(members_[i]->nodes), layer)) continue;
      if (!sways[i]) spared += std::abs(tension[i]);
      if (sways[i] && !members_[i]->p_delta &&
          tension[i] < (carrier < 0 ? -1e-3 * entry.second : tension[carrier])) {
        carrier = i;
      }
    }
    if (carrier < 0 || spared >= 0.9 * entry.second) continue;
    const std::string& name = members_[carrier]->name;
    structure_["elements"][name].reject_key(
        fmt::format("'{}' carries weight across a layer of pendulums, so P-Delta may count gravity "
                    "twice: their normal_force / radius is the gravity stiffness",
                    name),
        members_[carrier]->moves()
            ? "give each such element 'p_delta: false' if its weight is that of the pendulums, and "
              "a 'geometry' of its own if not"
            : "give each such element 'p_delta: false' if its weight is that of the pendulums, and "
              "'p_delta: true' if not");
  }
}

double FramePDelta::notable_weight(const std::vector<NodalValue>& loads) const {
  double total = 0;
  for (const NodalValue& load : loads) {
    if (load.freedom.direction < about_x) total += std::abs(load.value);
  }
  for (const auto& member : members_)
    total +=
        std::abs(member->weight_on(0, nodes_.vertical()) + member->weight_on(1, nodes_.vertical()));
  return 1e-6 * total;
}

void FramePDelta::warn_of_ties(const std::vector<TiedWeight>& tied,
                               const std::vector<NodalValue>& loads) {
  if (tied.empty()) return;
  const auto& [ends, weight] = *std::ranges::max_element(tied, {}, &TiedWeight::weight);
  if (weight <= notable_weight(loads)) return;
  const Units& units = structure_.units();
  assembler_.model().warnings.push_back(fmt::format(
      "the tie between nodes {} and {} carries a weight of {:.4g} {} over a height of {:.4g} {} "
      "with no P-Delta: join them by a stiff member{} instead",
      nodes_.names()[ends[0]], nodes_.names()[ends[1]], weight, units.force,
      std::abs(nodes_.elevation(ends[0]) - nodes_.elevation(ends[1])), units.length,
      nodes_.dimensions() == 2 && is_constant_ ? " or a diaphragm" : ""));
}

/// The frame's `geometry` does not reach every element.
void FramePDelta::warn_of_fixed_springs(const Vector& tension,
                                        const std::vector<NodalValue>& loads) {
  if (!structure_.has("geometry") || structure_["geometry"].text() == "linear") return;
  const double notable = notable_weight(loads);
  const std::map<NodePair, double> pendulums = pendulums_of(members_);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < members_.size(); ++i) {
    const Member& member = *members_[i];
    if (member.moves() || member.p_delta ||
        std::abs(tension[i] * member.axes[0][nodes_.vertical()]) <= notable)
      continue;
    if (!pendulums.contains(pair_of(member.nodes)) &&
        !structure_["elements"][member.name].has("geometry"))
      names.push_back(member.name);
  }
  if (names.empty()) return;
  assembler_.model().warnings.push_back(fmt::format(
      "weight passes through {} with no P-Delta, since the frame's geometry covers only beams, "
      "trusses and axial springs that are no devices: add 'p_delta: true' to the structure, or "
      "give such elements 'p_delta: false' to say so",
      list_some(names)));
}

bool FramePDelta::acts_on_storeys() const {
  return is_constant_ || std::ranges::any_of(members_, [&](const auto& member) {
           return member->moves() && std::abs(member->axes[0][nodes_.vertical()]) > vertical_sine;
         });
}

void FramePDelta::apply(const std::vector<NodalValue>& loads) {
  warn_if_propped(loads);
  Model& model = assembler_.model();
  if (model.gravity_load.empty()) {
    if (is_constant_)
      model.warnings.emplace_back("P-Delta has no effect, since the gravity load is zero");
    return;
  }
  assembler_.assemble_stiffness();
  const Vector solution = solve_gravity(
      model, assembler_.linkage(), structure_[is_constant_ ? "p_delta" : "gravity_load"].where());
  Vector channel_force;
  channel_force.reserve(model.channels.size());
  for (int c = 0; c < std::ssize(model.channels); ++c)
    channel_force.push_back(initial_force(model, c, solution));
  ProbeList on_followers;
  for (const Reading& force : on_followers_) on_followers.add({}, force);
  Vector forces = evaluate(on_followers.finish(model), solution, channel_force);
  for (const auto& [freedom, load] : loads) {
    if (!forces.empty() && freedom.direction < about_x)
      forces[3 * freedom.node + freedom.direction] += load;
  }
  std::vector<TiedWeight> tied = add_rigid_bodies(std::move(forces));

  const Vector tension = evaluate(tensions_.finish(model), solution, channel_force);
  const std::vector<bool> sways = members_that_sway();
  check_pendulum_layers(tension, sways, tied);
  warn_of_ties(tied, loads);
  if (!is_constant_) return warn_of_fixed_springs(tension, loads);
  for (std::size_t i = 0; i < members_.size(); ++i) {
    const Member& member = *members_[i];
    if (!sways[i] || member.moves() || tension[i] == 0) continue;
    std::vector<Dyad> dyads;
    for (Member::Sway& sway : member.sways(assembler_.freedoms(), nodes_.dimensions())) {
      const bool is_arm = is_rotation(sway.direction);
      dyads.push_back(
          {is_arm ? tension[i] * sway.weight : tension[i] / member.length, std::move(sway.row)});
    }
    assembler_.add_geometric_stiffness(dyads);
  }
}

}  // namespace gensui
