// The forces and tangents of corotational members, far from where they began.

#include <fmt/format.h>

#include <cmath>
#include <string>

#include "gensui/elements/frame_nodes.hpp"
#include "gensui/scenario/scenario.hpp"
#include "gensui/solve/state.hpp"
#include "support/catch.hpp"
#include "support/scenarios.hpp"

namespace gensui {
namespace {

/// One member with no supports. Springs too soft to matter give every direction a stiffness.
std::string lone_member(int dimensions, const std::string& keys) {
  std::string springs;
  for (const std::string name : direction_names) {
    if (dimensions == 2 && name != "x" && name != "y" && name != "rz") continue;
    springs +=
        fmt::format(", {0}: {{type: spring, nodes: [1, 2], direction: {0}, law: soft}}", name);
  }
  return fmt::format(R"(
units: {{force: kN, length: m}}
laws: {{soft: {{type: elastic, stiffness: 1e-14}}}}
structure:
  type: frame
  dimensions: {0}
  geometry: corotational
  nodes: {{1: &arm [0.1, 0.2{1}], 2: [2, 1{1}]}}
  sections: {{s: {{E: 10, G: 4, A: 1, Iy: 0.3, Iz: 0.2, J: 0.1}}}}
  elements: {{b: {{nodes: [1, 2], section: s, {2}}}{3}}}
analyses: {{load: {{type: static, forces: {{2.x: 1}}}}}}
)",
                     dimensions, dimensions == 3 ? ", 0.5" : "", keys, springs);
}

/// What the last component adds to the linear member.
struct GeometricPart {
  GeometricPart(const Model& model, const Vector& q)
      : force(q.size()), tangents(model.channel_stiffness.value.size()) {
    const Component& component = model.components.back();
    State state = virgin_state(model);
    state.components.evaluate(model, component, q, state.velocity, {}, state.channel_force,
                              tangents);
    state.components.commit();
    energy =
        state.components.stored_energy(component, &state.channel_force[component.first_channel]);
    for (std::size_t c = 0; c < model.channels.size(); ++c)
      add_scaled(state.channel_force[c], model.channels[c].deformation, force);
  }

  Vector force, tangents;
  double energy = 0;
};

void check_derivatives(const Model& model, const Vector& q) {
  constexpr double step = 1e-6;
  const GeometricPart here(model, q);
  Vector gradient;
  Vector differences;
  Vector tangent;
  for (std::size_t j = 0; j < q.size(); ++j) {
    Vector moved = q;
    moved[j] = q[j] + step;
    const GeometricPart after(model, moved);
    moved[j] = q[j] - step;
    const GeometricPart before(model, moved);
    gradient.push_back((after.energy - before.energy) / (2 * step));
    Vector unit(q.size());
    unit[j] = 1;
    Vector column(q.size());
    for (int c = 0; c < std::ssize(model.channels); ++c)
      add_scaled(tangent_force(model, here.tangents, c, unit), model.channels[c].deformation,
                 column);
    for (std::size_t i = 0; i < q.size(); ++i) {
      differences.push_back((after.force[i] - before.force[i]) / (2 * step));
      tangent.push_back(column[i]);
    }
  }
  CHECK(test::error_of_peak(here.force, gradient) < 1e-7);
  CHECK(test::error_of_peak(tangent, differences) < 1e-7);
}

/// About the origin, by Rodrigues's formula.
Vector turned_rigidly(const Model& model, const Point& theta) {
  const double angle = norm(theta);
  const Point axis = divided(theta, angle);
  Vector q(model.equations);
  for (std::size_t i = 0; i < model.dofs.size(); ++i) {
    const Point swept = cross(axis, model.geometry.coordinates[model.dofs[i][0] - '1']);
    const int along = model.dof_directions[i] % 3;
    q[i] = is_rotation(model.dof_directions[i])
               ? theta[along]
               : std::sin(angle) * swept[along] + (1 - std::cos(angle)) * cross(axis, swept)[along];
  }
  return q;
}

}  // namespace

TEST_CASE("A corotational member is objective, and its force and tangent come from its energy") {
  const int dimensions = GENERATE(2, 3);
  const std::string keys =
      GENERATE("type: truss", "type: beam", "type: beam, offsets: {i: 0.3, j: *arm}",
               "type: truss, offsets: {i: *arm}", "type: beam, releases: {i: mz}",
               "type: beam, hinges: {j: {mz: {type: bilinear, yield_force: 1e9}}}");
  const double size = GENERATE(0.05, 1.5);
  CAPTURE(dimensions, keys, size);
  const Scenario scenario = Scenario::parse(lone_member(dimensions, keys));
  const auto bound = scenario.bind(scenario.defaults());
  const Model& model = *bound->analyses.front().model;

  const double tilt = dimensions == 3 ? size : 0;
  Vector q = turned_rigidly(model, {0.8 * tilt, -tilt, 2.5 * size});
  Vector undone = multiply(model.stiffness, q);
  for (double& force : undone) force = -force;
  CHECK(test::error_of_peak(GeometricPart(model, q).force, undone) < 1e-9);

  for (std::size_t i = 0; i < q.size(); ++i) q[i] += 0.2 * size * std::sin(1.0 + 2.3 * i);
  check_derivatives(model, q);
}

}  // namespace gensui
