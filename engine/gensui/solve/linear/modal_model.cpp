#include "gensui/solve/linear/modal_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>

#include "gensui/base/numbers.hpp"
#include "gensui/linalg/dense.hpp"
#include "gensui/linalg/symmetric_factor.hpp"
#include "gensui/model/linearisation.hpp"
#include "gensui/solve/linear/modal_damping.hpp"

namespace gensui {
namespace {

constexpr int most_massless_for_all = 240;
constexpr double negligible_energy = 1e-13;  // of a force's whole static energy

/// Solves K₀ψ = p − MΦΦᵀp with ψ orthogonal to the modes.
class ResidualSolver {
 public:
  ResidualSolver(const Model& model, const Modes& modes, int count)
      : modes_(modes),
        count_(count),
        shift_(modes.omega[0] > 0 ? 0.0
                                  : 1e-6 * std::max(1.0, std::pow(modes.omega[count - 1], 2))),
        inertia_(multiply(model.mass, leading_columns(modes.shapes, count))),
        factor_(shift_ == 0 ? linear_stiffness(model)
                            : combine(1, linear_stiffness(model), shift_, model.mass)) {}

  /// In place. Gives pᵀK₀⁻¹p, the modes' part included.
  double solve(std::span<double> x) {
    double energy = 0;
    for (int mode = 0; mode < count_; ++mode) {
      const double share = dot(modes_.shapes.column(mode), x);
      add_scaled(-share, inertia_.column(mode), x);
      if (modes_.omega[mode] > 0) energy += std::pow(share / modes_.omega[mode], 2);
    }
    const Vector rest(x.begin(), x.end());
    factor_.solve(x);
    for (int mode = 0; mode < count_; ++mode) {
      add_scaled(-dot(inertia_.column(mode), x), modes_.shapes.column(mode), x);
    }
    return energy + dot(rest, x);
  }

 private:
  const Modes& modes_;
  int count_;
  double shift_;  // keeps a free structure's matrix regular, far below the modes left out
  Matrix inertia_;
  SymmetricFactor factor_;
};

Vector dense_row(const Row& row, int size) {
  Vector force(size);
  add_scaled(1, row, force);
  return force;
}

/// The damping forces that can excite motion outside the span of the modes.
std::vector<Vector> damping_forces(const Model& model, const Damping& damping, const Modes& modes,
                                   int count) {
  std::vector<Vector> forces;
  if (is_classical(model, damping, modes, count)) return forces;
  if (count == mode_count(model) && model.equations - count <= most_massless_for_all) {
    for (int equation = 0; equation < model.equations; ++equation) {
      forces.push_back(dense_row({{equation, 1}}, model.equations));
    }
    return forces;
  }
  for (const LinearDamper& damper : linear_dampers(model)) {
    forces.push_back(dense_row(*damper.deformation, model.equations));
  }
  for (int mode = 0; mode < count && !damping.matrix.empty(); ++mode) {
    forces.push_back(multiply(damping.matrix, modes.shapes.column(mode)));
  }
  return forces;
}

/// The independent combinations of the columns, each of unit strain energy.
Matrix independent_part(const Matrix& vectors, const SparseMatrix& stiffness) {
  const Eigenpairs pairs = symmetric_eigenpairs(project(stiffness, vectors));
  const double least = negligible_energy * std::max(1.0, pairs.values.back());
  const auto first =
      static_cast<int>(std::ranges::upper_bound(pairs.values, least) - pairs.values.begin());
  Matrix weights = block(pairs.vectors, 0, first, vectors.columns(), vectors.columns() - first);
  for (int column = 0; column < weights.columns(); ++column) {
    for (double& weight : weights.column(column)) weight /= std::sqrt(pairs.values[first + column]);
  }
  return multiply(vectors, weights);
}

/// What the first modes of a structure leave out of its static deflections.
struct Residuals {
  Matrix of_loads;  ///< equations × loads
  /// Ψ: spans the residual deflections under the damping forces, and under the loads if asked.
  /// ΨᵀK₀Ψ is near to I, and Ψ is orthogonal to the modes.
  Matrix basis;
};

Residuals residual_vectors(const Model& model, const Damping& damping, const Modes& modes,
                           int count, const Matrix& loads, bool basis_spans_loads) {
  Residuals residuals{Matrix(model.equations, loads.columns()), Matrix(model.equations, 0)};
  if (count == model.equations) return residuals;
  ResidualSolver solver(model, modes, count);
  std::vector<Vector> forces = damping_forces(model, damping, modes, count);
  for (int load = 0; load < loads.columns(); ++load) {
    const auto column = loads.column(load);
    if (basis_spans_loads) {
      forces.emplace_back(column.begin(), column.end());
    } else if (count < mode_count(model)) {
      std::ranges::copy(column, residuals.of_loads.column(load).begin());
      solver.solve(residuals.of_loads.column(load));
    }
  }
  if (forces.empty()) return residuals;
  Matrix vectors(model.equations, static_cast<int>(forces.size()));
  for (int column = 0; column < vectors.columns(); ++column) {
    const double energy = solver.solve(forces[column]);
    if (energy > 0) add_scaled(1 / std::sqrt(energy), forces[column], vectors.column(column));
  }
  residuals.basis = independent_part(vectors, linear_stiffness(model));
  return residuals;
}

/// Dense algebra on twice as many states takes a few seconds.
constexpr int most_modes_for_all = 400;
constexpr int modes_of_a_large_model = 60;
constexpr double enough_mass = 0.9;

void place(const Matrix& part, int row, int column, Matrix& whole) {
  for (int j = 0; j < part.columns(); ++j) {
    std::ranges::copy(part.column(j), whole.column(column + j).begin() + row);
  }
}

/// C on the modes, the residual vectors and the stretches, in that order. With the stretch as a
/// branch's unknown, the other part of its deformation is the dashpot's stroke.
Matrix damping_with_stretches(const ReducedDamping& reduced) {
  const int size = reduced.viscous.rows() + static_cast<int>(reduced.branches.size());
  Matrix damping(size, size);
  place(reduced.viscous, 0, 0, damping);
  for (const auto& [damper, stroke] : reduced.branches) {
    for (const Term& j : stroke)
      add_scaled(damper.coefficient * j.weight, stroke, damping.column(j.index));
  }
  return damping;
}

/// The massless coordinates, transformed so that their stiffness is I and their damping diagonal.
struct MasslessCoordinates {
  Vector lag;       ///< τ, s
  Matrix shapes;    ///< rows as in Kinematics
  Matrix coupling;  ///< their rows of C in the columns of the modes
};

MasslessCoordinates massless_coordinates(const Model& model, const Matrix& residuals,
                                         const std::vector<SeriesBranch>& branches,
                                         const Matrix& damping, int count) {
  const int size = damping.rows() - count;
  if (size == 0) return {};
  Matrix stiffness(size, size);
  Matrix shapes(model.equations + static_cast<int>(branches.size()), size);
  place(project(linear_stiffness(model), residuals), 0, 0, stiffness);
  place(residuals, 0, 0, shapes);
  int column = residuals.columns();
  int row = model.equations;
  for (const SeriesBranch& branch : branches) {
    stiffness(column, column) = branch.damper.series_stiffness;
    shapes(row++, column++) = 1;
  }
  Eigenpairs pairs = symmetric_eigenpairs(block(damping, count, count, size, size), stiffness);
  return {std::move(pairs.values), multiply(shapes, pairs.vectors),
          multiply_transposed(pairs.vectors, block(damping, count, 0, size, count))};
}

/// The massless coordinates whose τ is not negligible beside the period of the highest mode.
std::vector<int> damped_coordinates(const Vector& lag, double highest_omega) {
  std::vector<int> kept;
  for (int k = 0; k < std::ssize(lag); ++k) {
    const double size = std::abs(lag[k]);
    if (size * std::max(highest_omega, 1.0) > 1e-7 && size > 1e-13 * lag.back()) kept.push_back(k);
  }
  return kept;
}

/// Coupling that is only rounding error becomes 0, so that classical modes stay apart.
double without_rounding(double coupling, double own, double other, double omega) {
  const double noise = 1e-10 * std::sqrt(std::abs(own * other)) + 1e-13 * omega;
  return std::abs(coupling) > noise ? coupling : 0.0;
}

/// q̈ = Φᵀp − ω²q − C q̇, so far without the massless coordinates.
void add_modes(const Matrix& damping, const Matrix& loads, ModalModel& modal) {
  const int first_rate = modal.coordinates();
  for (int i = 0; i < modal.count; ++i) {
    const double omega = modal.modes->omega[i];
    const auto shape = modal.modes->shapes.column(i);
    add_scaled(1 / modal.scale(i), shape, modal.shapes.column(i).first(shape.size()));
    modal.a(i, first_rate + i) = modal.scale(i);
    modal.a(first_rate + i, i) = -omega;
    for (int j = 0; j < modal.count; ++j) {
      modal.a(first_rate + i, first_rate + j) =
          -without_rounding(damping(i, j), damping(i, i), damping(j, j), omega);
    }
    for (int input = 0; input < loads.columns(); ++input) {
      modal.b(first_rate + i, input) = dot(shape, loads.column(input));
    }
  }
}

/// τ·η̇ = load − η − cᵀq̇, and the modes feel −c·η̇.
void add_first_order_state(int state, double lag, const Vector& coupling, const Vector& load,
                           ModalModel& modal) {
  const int first_rate = modal.coordinates();
  modal.a(state, state) = -1 / lag;
  for (int j = 0; j < modal.count; ++j) modal.a(state, first_rate + j) = -coupling[j] / lag;
  for (int input = 0; input < modal.b.columns(); ++input) modal.b(state, input) = load[input] / lag;
  for (Matrix* matrix : {&modal.a, &modal.b}) {
    for (int column = 0; column < matrix->columns(); ++column) {
      add_scaled(-(*matrix)(state, column), coupling, matrix->column(column).subspan(first_rate));
    }
  }
}

void add_massless(const MasslessCoordinates& massless, const std::vector<int>& kept,
                  const Matrix& damping, const Matrix& loads, ModalModel& modal) {
  int state = modal.count;
  for (int k = 0; k < std::ssize(massless.lag); ++k) {
    const auto shape = massless.shapes.column(k);
    Vector load(modal.b.columns());
    for (int input = 0; input < loads.columns(); ++input) {
      load[input] = dot(loads.column(input), shape.first(loads.rows()));
    }
    if (!std::ranges::binary_search(kept, k)) {
      for (int input = 0; input < loads.columns(); ++input) {
        add_scaled(load[input], shape, modal.correction.column(input));
      }
      continue;
    }
    Vector coupling(modal.count);
    for (int j = 0; j < modal.count; ++j) {
      coupling[j] = without_rounding(massless.coupling(k, j), massless.lag[k], damping(j, j), 0);
    }
    std::ranges::copy(shape, modal.shapes.column(state).begin());
    add_first_order_state(state++, massless.lag[k], coupling, load, modal);
  }
}

/// y += A x
void add_columns(const Matrix& a, std::span<const double> x, std::span<double> y) {
  for (int column = 0; column < a.columns(); ++column) {
    if (x[column] != 0) add_scaled(x[column], a.column(column), y);
  }
}

}  // namespace

ModalModel modal_model(const Problem& problem, int count, const Matrix& loads,
                       ResidualLoad residual_load) {
  assert(count > 0 && loads.rows() == problem.model->equations);
  const Model& model = *problem.model;
  ModalModel modal{problem.modes->lowest(model, count), count, count == mode_count(model)};
  const Modes& modes = *modal.modes;
  const bool is_damped = residual_load == ResidualLoad::through_damping;
  const Residuals residuals =
      residual_vectors(model, *problem.damping, modes, count, loads, is_damped);

  // Bells act through mass, so they must not damp residual vectors. Giving these ω = 0 does that.
  Modes basis{Vector(modes.omega.begin(), modes.omega.begin() + count),
              Matrix(model.equations, count + residuals.basis.columns())};
  basis.omega.resize(basis.shapes.columns());
  place(leading_columns(modes.shapes, count), 0, 0, basis.shapes);
  place(residuals.basis, 0, count, basis.shapes);
  const ReducedDamping reduced = reduce_damping(model, *problem.damping, basis, basis.count());
  const Matrix damping = damping_with_stretches(reduced);
  const MasslessCoordinates massless =
      massless_coordinates(model, residuals.basis, reduced.branches, damping, count);
  const std::vector<int> kept = damped_coordinates(massless.lag, modes.omega[count - 1]);

  const int rows = model.equations + static_cast<int>(reduced.branches.size());
  const int coordinates = count + static_cast<int>(kept.size());
  modal.a = Matrix(coordinates + count, coordinates + count);
  modal.b = Matrix(coordinates + count, loads.columns());
  modal.shapes = Matrix(rows, coordinates);
  modal.correction = Matrix(rows, loads.columns());
  place(residuals.of_loads, 0, 0, modal.correction);
  add_modes(damping, loads, modal);
  add_massless(massless, kept, damping, is_damped ? loads : Matrix(), modal);
  return modal;
}

int modes_to_superpose(const Model& model) {
  const int available = mode_count(model);
  return available <= most_modes_for_all ? available : modes_of_a_large_model;
}

void require_modes(const Model& model, int count, const Settings& blamed) {
  const int available = mode_count(model);
  if (available == 0) blamed.reject("the structure has no mass, and so no modes", "give it mass");
  if (count <= available) return;
  blamed.reject(fmt::format("there is no mode {}: the structure has {}", count, available),
                fmt::format("ask for at most {} modes", available));
}

double captured_mass(const ModalModel& modal, const Model& model, int direction) {
  if (model.total_mass[direction] == 0) return 1;
  double mass = 0;
  for (int mode = 0; mode < modal.count; ++mode) {
    mass +=
        std::pow(dot(modal.modes->shapes.column(mode), model.ground_inertia.column(direction)), 2);
  }
  return mass / model.total_mass[direction];
}

bool leaves_out_mass(const ModalModel& modal, const Model& model, int direction) {
  return !modal.is_complete && captured_mass(modal, model, direction) < 1 - 1e-9;
}

std::string name_last_mode(const ModalModel& modal, const Model& model) {
  return fmt::format("the last mode in use (mode {} of {}, at {:.3g} Hz)", modal.count,
                     mode_count(model), modal.last_omega() / two_pi);
}

void warn_of_missing_mass(const ModalModel& modal, const Model& model, int direction,
                          Group& group) {
  const double share = captured_mass(modal, model, direction);
  if (share >= enough_mass) return;
  group.warnings.push_back(fmt::format(
      "the {} mode{} in use capture only {:.1f} % of the mass in {}. Raise 'modes'", modal.count,
      modal.count == 1 ? "" : "s", 100 * share, model.directions[direction]));
}

Kinematics at_rest(const Model& model) {
  const Vector zeros(model.equations + series_dampers(model).size());
  return {zeros, zeros, zeros};
}

Recovery::Recovery(const ModalModel& modal)
    : modal_(modal), a_(to_sparse(modal.a)), rate_(modal.states()), second_rate_(modal.states()) {}

void Recovery::recover(std::span<const double> state, std::span<const double> input,
                       std::span<const double> input_rate, Kinematics& motion) {
  assert(std::ssize(state) == modal_.states() && std::ssize(input) == modal_.b.columns());
  for (Vector* sum :
       {&rate_, &second_rate_, &motion.displacement, &motion.velocity, &motion.acceleration}) {
    std::ranges::fill(*sum, 0.0);
  }
  multiply_add(a_, state, rate_);
  add_columns(modal_.b, input, rate_);
  multiply_add(a_, rate_, second_rate_);
  add_columns(modal_.b, input_rate, second_rate_);
  // Residual vectors that stand for modes were given no inertia, so they report no acceleration.
  if (!modal_.is_complete) std::fill(second_rate_.begin() + modal_.count, second_rate_.end(), 0.0);

  const std::size_t rows = motion.displacement.size();
  double* const displacement = motion.displacement.data();
  double* const velocity = motion.velocity.data();
  double* const acceleration = motion.acceleration.data();
  for (int k = 0; k < modal_.coordinates(); ++k) {
    const double* const shape = modal_.shapes.column(k).data();
    const double x = state[k];
    const double v = rate_[k];
    const double a = second_rate_[k];
    for (std::size_t row = 0; row < rows; ++row) {
      const double entry = shape[row];
      displacement[row] += x * entry;
      velocity[row] += v * entry;
      acceleration[row] += a * entry;
    }
  }
  add_columns(modal_.correction, input, motion.displacement);
  add_columns(modal_.correction, input_rate, motion.velocity);
}

void linear_channel_forces(const Model& model, const Kinematics& motion, std::span<double> forces) {
  int stretch = model.equations;
  for (int c = 0; c < std::ssize(model.channels); ++c) {
    const Channel& channel = model.channels[c];
    const LinearLaw& law = channel.law.linear;
    const double rate = dot(channel.deformation, motion.velocity);
    forces[c] =
        tangent_force(model, linear_tangents(model), c, motion.displacement) + law.damping * rate;
    if (law.inertance != 0)
      forces[c] += law.inertance * dot(channel.deformation, motion.acceleration);
    if (law.series_stiffness != 0)
      forces[c] += law.series_damping * (rate - motion.velocity[stretch++]);
  }
}

}  // namespace gensui
