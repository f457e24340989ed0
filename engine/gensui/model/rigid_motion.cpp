#include "gensui/model/rigid_motion.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <unordered_map>

#include "gensui/linalg/dense.hpp"
#include "gensui/linalg/symmetric_eigen.hpp"

namespace gensui {
namespace {

using Point = std::array<double, 3>;

/// The dofs under unit translations along x, y and z, and then under unit rotations about them.
Matrix rigid_motions(const Model& model) {
  constexpr std::array<std::string_view, 6> names{"x", "y", "z", "rx", "ry", "rz"};
  const Geometry& geometry = model.geometry;
  std::unordered_map<std::string_view, Point> points;
  for (std::size_t i = 0; i < geometry.nodes.size(); ++i) {
    points.emplace(geometry.nodes[i], geometry.coordinates[i]);
  }
  Matrix motions(static_cast<int>(model.dofs.size()), 6);
  for (int dof = 0; dof < motions.rows(); ++dof) {
    const std::string_view label = model.dofs[dof];
    const std::size_t stop = label.rfind('.');
    const auto axis = std::ranges::find(names, label.substr(stop + 1)) - names.begin();
    if (axis == 6) continue;
    motions(dof, axis) = 1;
    const auto point = points.find(label.substr(0, stop));
    if (axis >= 3 || point == points.end() || geometry.dimensions < 2) continue;
    // u = θ × r
    const auto next = (axis + 1) % 3;
    const auto last = (axis + 2) % 3;
    motions(dof, 3 + next) = point->second[last] - geometry.coordinates.front()[last];
    motions(dof, 3 + last) = geometry.coordinates.front()[next] - point->second[next];
  }
  return motions;
}

bool spans(const Matrix& basis, std::span<const double> x) {
  Vector miss = multiply(basis, least_squares(basis, x));
  add_scaled(-1, x, miss);
  return dot(miss, miss) < 1e-10 * dot(x, x);
}

}  // namespace

int find_mechanism(const Model& model, const Matrix& motions) {
  if (model.geometry.dimensions == 0) return -1;
  const Matrix rigid = rigid_motions(model);
  const Matrix on_dofs = multiply(model.dof_map, motions);
  for (int j = 0; j < motions.columns(); ++j) {
    if (spans(rigid, on_dofs.column(j))) continue;
    // Name what moves once the motions that are rigid and free have been taken away.
    Vector rest(motions.column(j).begin(), motions.column(j).end());
    const Vector inertia = multiply(model.mass, rest);
    for (int axis = 0; axis < 3; ++axis) {
      if (!spans(on_dofs, rigid.column(axis))) continue;
      const Vector slide = multiply(motions, least_squares(on_dofs, rigid.column(axis)));
      add_scaled(-dot(slide, inertia) / bilinear_form(slide, model.mass, slide), slide, rest);
    }
    return main_equation(rest, model.mass);
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (spans(on_dofs, rigid.column(axis))) return -1;
  }
  return main_equation(motions.column(0), model.mass);
}

}  // namespace gensui
