#include "gensui/model/modes.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <string_view>
#include <unordered_map>

#include <fmt/format.h>

#include "gensui/linalg/dense.hpp"
#include "gensui/linalg/symmetric_eigen.hpp"
#include "gensui/linalg/symmetric_factor.hpp"
#include "gensui/model/linearisation.hpp"

namespace gensui {
namespace {

using Point = std::array<double, 3>;

/// The dofs under unit translations along x, y and z, and then under unit rotations about them.
Matrix rigid_motions(const Model& model) {
  const Geometry& geometry = model.geometry;
  std::unordered_map<std::string_view, Point> points;
  for (std::size_t i = 0; i < geometry.nodes.size(); ++i) {
    points.emplace(geometry.nodes[i], geometry.coordinates[i]);
  }
  Matrix motions(static_cast<int>(model.dofs.size()), direction_count);
  for (int dof = 0; dof < motions.rows(); ++dof) {
    const std::string_view label = model.dofs[dof];
    const Direction axis = model.dof_directions[dof];
    assert(axis < direction_count);
    motions(dof, axis) = 1;
    const auto point = points.find(label.substr(0, label.rfind('.')));
    if (is_rotation(axis) || point == points.end() || geometry.dimensions < 2) continue;
    // u = θ × r
    const auto next = (axis + 1) % 3;
    const auto last = (axis + 2) % 3;
    motions(dof, 3 + next) = point->second[last] - geometry.coordinates.front()[last];
    motions(dof, 3 + last) = geometry.coordinates.front()[next] - point->second[next];
  }
  return motions;
}

/// True if x is a combination of the columns of `basis`.
bool spans(const Matrix& basis, std::span<const double> x) {
  Vector miss = multiply(basis, least_squares(basis, x));
  add_scaled(-1, x, miss);
  return dot(miss, miss) < 1e-10 * dot(x, x);
}

/// `motions` (equations × count) are all those that meet no stiffness. Gives -1 if the structure
/// merely floats: each motion is rigid, and it can slide as a whole in some direction. Otherwise it
/// is a mechanism, and this gives an equation that moves. Imported matrices have no geometry to
/// judge by, and are taken to float.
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

constexpr int small_model = 500;  // equations

/// Requests are rounded up, so that the rules and analyses of a scenario mostly share one solution.
/// Two spare modes keep the last one asked for together with others of the same frequency.
int modes_to_solve(const Model& model, int count) {
  constexpr int whole_spectrum = 32;  // equations up to which all modes cost little
  constexpr int usual_request = 12;
  if (model.equations <= whole_spectrum) return model.equations;
  return std::min(std::max(count, usual_request) + 2, model.equations);
}

template <class Item>
void append_bytes(std::string& key, std::span<const Item> items) {
  const std::size_t size = items.size();
  key.append(reinterpret_cast<const char*>(&size), sizeof size);
  key.append(reinterpret_cast<const char*>(items.data()), items.size_bytes());
}

/// All that the modes depend on.
std::string key_of(const Model& model, int count) {
  std::string key = std::to_string(count) + ' ';
  key.reserve(16 * (linear_stiffness(model).value.size() + 5 * model.dofs.size()) + 128);
  for (const SparseMatrix* matrix : {&linear_stiffness(model), &model.mass, &model.dof_map}) {
    append_bytes<int>(key, matrix->row_start);
    append_bytes<int>(key, matrix->column);
    append_bytes<double>(key, matrix->value);
  }
  append_bytes(key, model.ground_inertia.values());
  return key;
}

/// Any mix of modes with one frequency is a mode. Rotates modes first … end − 1 so that the first
/// takes all their participation in x, the next all that is left in y, and so on.
void align_with_ground(const Model& model, int first, int end, Matrix& shapes) {
  for (int direction = 0; direction < model.ground_inertia.columns(); ++direction) {
    Vector factors;
    for (int j = first; j < end; ++j) {
      factors.push_back(dot(shapes.column(j), model.ground_inertia.column(direction)));
    }
    if (dot(factors, factors) <= 1e-14 * model.total_mass[direction]) continue;
    for (int j = first + 1; j < end; ++j) {
      const double length = std::hypot(factors[0], factors[j - first]);
      if (length == 0) continue;
      const double cosine = factors[0] / length;
      const double sine = factors[j - first] / length;
      for (int i = 0; i < shapes.rows(); ++i) {
        const double kept = cosine * shapes(i, first) + sine * shapes(i, j);
        shapes(i, j) = cosine * shapes(i, j) - sine * shapes(i, first);
        shapes(i, first) = kept;
      }
      factors[0] = length;
    }
    ++first;
  }
}

/// Of entries that are equal but for rounding, the first counts as the largest.
void make_largest_positive(const Model& model, std::span<double> shape) {
  double largest = 0;
  for (const double entry : multiply(model.dof_map, shape)) {
    if (std::abs(entry) > (1 + 1e-12) * std::abs(largest)) largest = entry;
  }
  if (largest >= 0) return;
  for (double& entry : shape) entry = 0 - entry;  // unlike −entry, this makes no −0
}

Eigenpairs stable_pairs(const Model& model, int count) {
  try {
    Eigenpairs pairs = lowest_eigenpairs(linear_stiffness(model), model.mass, count);
    const int unheld = static_cast<int>(std::ranges::count(pairs.values, 0.0));
    if (unheld == 0) return pairs;
    const int equation = find_mechanism(model, block(pairs.vectors, 0, 0, model.equations, unheld));
    if (equation < 0) return pairs;
    throw ZeroPivot(equation);
  } catch (const ZeroPivot& pivot) {
    if (!model.under_gravity) throw AnalysisError(describe_instability(model, pivot.equation()));
    throw AnalysisError(
        fmt::format("under gravity no stiffness is left at {}: the structure is about to buckle, "
                    "or its springs "
                    "there have yielded or opened. Stiffen it, or use 'linearise_at: {}'",
                    model.equation_labels[pivot.equation()],
                    model.under_gravity->is_loading ? "gravity" : "rest"));
  }
}

Modes solve_modes(const Model& model, int count) {
  Eigenpairs pairs = stable_pairs(model, count);
  Modes modes{std::move(pairs.values), std::move(pairs.vectors)};
  for (double& value : modes.omega) value = std::sqrt(value);
  for (int first = 0, end = 1; first < modes.count(); first = end++) {
    while (end < modes.count() && modes.omega[end] <= (1 + 1e-10) * modes.omega[first]) ++end;
    if (end - first > 1) align_with_ground(model, first, end, modes.shapes);
  }
  for (int j = 0; j < modes.count(); ++j) make_largest_positive(model, modes.shapes.column(j));
  return modes;
}

/// LᵀM⁻¹L, by conjugate gradients on M x = L from x = r. Unlike a factorisation they accept a
/// singular M, and a mass matrix scaled by its diagonal is so well conditioned that a few dozen
/// steps suffice.
double inverse_form(const SparseMatrix& mass, std::span<const double> load,
                    std::span<const double> influence) {
  constexpr double tolerance = 1e-20;  // on the square of the residual, as is the result's error
  const int size = mass.rows;
  Vector residual(load.begin(), load.end());
  multiply_add(mass, influence, residual, -1);
  double form = dot(load, influence) + dot(residual, influence);  // 2Lᵀx − xᵀMx
  if (std::ranges::count(residual, 0.0) == size) return form;

  Vector scale(size);
  double reference = 0;
  for (int i = 0; i < size; ++i) {
    const double diagonal = mass(i, i);
    scale[i] = diagonal > 0 ? 1 / diagonal : 0;
    reference += scale[i] * load[i] * load[i];
  }
  if (reference == 0) return 0;
  Vector direction(size, 0.0);
  double previous = 1;
  for (int step = 0; step < 4 * size + 20; ++step) {
    double norm = 0;
    for (int i = 0; i < size; ++i) norm += scale[i] * residual[i] * residual[i];
    if (norm <= tolerance * reference) break;
    for (int i = 0; i < size; ++i) {
      direction[i] = scale[i] * residual[i] + norm / previous * direction[i];
    }
    const Vector product = multiply(mass, direction);
    const double curvature = dot(direction, product);
    if (curvature <= 0) break;
    add_scaled(-norm / curvature, product, residual);
    form += norm * norm / curvature;
    previous = norm;
  }
  return form;
}

}  // namespace

int mode_count(const Model& model) { return finite_eigenvalue_count(model.mass); }

int without_lost_modes(const Model& model, int count) {
  if (model.lost_modes == 0) return count;
  const int available = mode_count(model);
  return available > 0 && count <= available + model.lost_modes ? std::min(count, available)
                                                                : count;
}

std::shared_ptr<const Modes> ModeCache::lowest(const Model& model, int count) {
  const int solved = modes_to_solve(model, count);
  Cache<Modes>& cache = model.equations <= small_model ? small_ : large_;
  return cache.get(key_of(model, solved), [&] { return solve_modes(model, solved); });
}

Vector total_mass(const SparseMatrix& mass, const Matrix& ground_inertia, const Matrix& influence) {
  Vector totals(ground_inertia.columns());
  for (int direction = 0; direction < ground_inertia.columns(); ++direction) {
    totals[direction] =
        inverse_form(mass, ground_inertia.column(direction), influence.column(direction));
  }
  return totals;
}

}  // namespace gensui
