#include "gensui/solve/tangent_damping.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "gensui/linalg/dense.hpp"
#include "support/catch.hpp"

namespace gensui {
namespace {

constexpr int coupled_size = 5;
constexpr double coupled_beta = 0.01;

/// Channels of very different units.
double root_of_stiffness(int channel) { return std::pow(30.0, channel); }

/// One component whose channels are the unknowns, and its tangent damping.
struct LoneComponent {
  explicit LoneComponent(Traits traits) {
    model.equations = coupled_size;
    model.elements.resize(1);
    std::vector<Triplet> entries;
    for (int i = 0; i < coupled_size; ++i) {
      Channel channel{.deformation = {{i, 1}}};
      channel.law.traits = traits;
      channel.law.linear.stiffness = std::pow(root_of_stiffness(i), 2);
      for (int j = 0; j < coupled_size; ++j)
        entries.push_back({i, j, i == j ? channel.law.linear.stiffness : 0});
      model.channels.push_back(channel);
    }
    model.components.push_back({.channels = coupled_size});
    model.dof_map = model.stiffness =
        model.channel_stiffness = {coupled_size, coupled_size, entries};
    model.elements[0].stiffness = entries;
    damping.element_beta = {coupled_beta};
    damping.tangent = {damping.element_beta,
                       combine(coupled_beta, model.stiffness, 0, model.stiffness)};
  }

  /// C/β for this tangent, with both over the square roots of the stiffness at rest.
  [[nodiscard]] Matrix damping_for(const Matrix& tangent) const {
    TangentDampingForce force(model, damping, Vector(coupled_size));
    for (int i = 0; i < coupled_size; ++i) {
      for (int j = 0; j < coupled_size; ++j) {
        force.tangents()[i * coupled_size + j] =
            tangent(i, j) * (root_of_stiffness(i) * root_of_stiffness(j));
      }
    }
    force.update(virgin_state(model));
    Matrix c = identity_matrix(coupled_size);
    for (int i = 0; i < coupled_size; ++i) {
      for (int j = 0; j < coupled_size; ++j)
        c(i, j) +=
            force.change()(i, j) / (coupled_beta * root_of_stiffness(i) * root_of_stiffness(j));
    }
    return c;
  }

  Model model;
  Damping damping;
};

Matrix indefinite_tangent(unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> entry(-1, 1);
  Matrix tangent(coupled_size, coupled_size);
  for (int i = 0; i < coupled_size; ++i) {
    for (int j = 0; j <= i; ++j) tangent(i, j) = tangent(j, i) = entry(random);
  }
  tangent(0, 0) = -0.5;
  return tangent;
}

TEST_CASE("tangent damping keeps only the positive part of a coupled tangent") {
  const Matrix tangent = indefinite_tangent(GENERATE(1U, 2U, 3U, 4U));
  const Matrix got = LoneComponent({.softens = true}).damping_for(tangent);
  const auto [values, vectors] = symmetric_eigenpairs(tangent);
  for (int i = 0; i < coupled_size; ++i) {
    for (int j = 0; j < coupled_size; ++j) {
      double expected = 0;
      for (int k = 0; k < coupled_size; ++k)
        expected += std::max(values[k], 0.0) * vectors(i, k) * vectors(j, k);
      REQUIRE(std::abs(got(i, j) - expected) < 1e-12);
    }
  }
}

TEST_CASE("tangent damping has no geometric part") {
  const Matrix got = LoneComponent({.is_geometric = true}).damping_for(indefinite_tangent(1));
  REQUIRE(std::ranges::equal(got.values(), identity_matrix(coupled_size).values()));
}

}  // namespace
}  // namespace gensui
