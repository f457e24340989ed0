#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "gensui/analysis/analysis.hpp"
#include "gensui/analysis/mode_request.hpp"
#include "gensui/linalg/symmetric_eigen.hpp"
#include "gensui/model/linearisation.hpp"
#include "gensui/observe/model_results.hpp"
#include "gensui/solve/linear/linear_system.hpp"
#include "gensui/solve/linear/modal_damping.hpp"

namespace gensui {
namespace {

/// |Kφ − ω²Mφ| / |ω²Mφ|, with each equation over √(Kᵢᵢ + ω²Mᵢᵢ) so that units do not matter. A
/// rigid-body mode has no inertia force, and is compared with the diagonal of K instead.
Vector residuals(const Model& model, const Vector& omega, const Matrix& shapes,
                 const Matrix& momenta) {
  const Vector stiffness = diagonal_sizes(linear_stiffness(model));
  const Vector mass = diagonal_sizes(model.mass);
  Vector all(omega.size());
  for (int j = 0; j < shapes.columns(); ++j) {
    const double lambda = omega[j] * omega[j];
    const Vector force = multiply(linear_stiffness(model), shapes.column(j));
    double miss = 0;
    double whole = 0;
    for (int i = 0; i < model.equations; ++i) {
      const double scale = stiffness[i] + lambda * mass[i];
      if (scale == 0) continue;
      const double inertia = lambda * momenta(i, j);
      const double reference = lambda > 0 ? inertia : stiffness[i] * shapes(i, j);
      miss += (force[i] - inertia) * (force[i] - inertia) / scale;
      whole += reference * reference / scale;
    }
    all[j] = miss == 0 ? 0 : std::sqrt(miss / whole);
  }
  return all;
}

/// The largest entry in each column of |ΦᵀMΦ − I|.
Vector orthogonality_errors(const Matrix& shapes, const Matrix& momenta) {
  const Matrix products = multiply_transposed(shapes, momenta);
  Vector errors(shapes.columns(), 0.0);
  for (int j = 0; j < products.columns(); ++j) {
    for (int i = 0; i < products.rows(); ++i) {
      errors[j] = std::max(errors[j], std::abs(products(i, j) - (i == j ? 1 : 0)));
    }
  }
  return errors;
}

class ModalAnalysis : public Analysis {
 public:
  ModalAnalysis(const Settings& settings, const Problem& problem)
      : problem_(problem), model_(*problem.model), count_(requested_modes(settings, model_)) {}

  [[nodiscard]] Group run(const RunContext& context) const override {
    const std::shared_ptr<const Modes> modes = problem_.modes->lowest(model_, count_);
    context.monitor.throw_if_stopped();
    const Vector omega(modes->omega.begin(), modes->omega.begin() + count_);
    const Matrix shapes = leading_columns(modes->shapes, count_);
    const Matrix momenta = multiply(model_.mass, shapes);
    const Matrix on_dofs = multiply(model_.dof_map, shapes);

    Group group;
    group.add_numbered("mode", "mode", count_);
    add_axes(Over::dof, model_, group);
    add_frequencies(group, omega);
    group.add(
        "shape", {"mode", "dof"}, fmt::format("({})^-0.5", mass_unit()),
        "mode shape with unit modal mass", {on_dofs.values().begin(), on_dofs.values().end()},
        {.rotational_units = fmt::format("({})^-0.5 per {}", mass_unit(), model_.units.length)});
    add_participation(shapes, group);
    add_damping(*modes, group);
    add_residuals(group, residuals(model_, omega, shapes, momenta));
    group.add("orthogonality_error", {"mode"}, "1", "largest departure from mass orthonormality",
              orthogonality_errors(shapes, momenta), {Role::diagnostic});
    report_rigid_modes(*modes, group);
    report_rounding(omega, shapes, group);
    return group;
  }

  [[nodiscard]] std::string summary() const override {
    return count_ == 1 ? "the lowest mode" : fmt::format("the lowest {} modes", count_);
  }

  [[nodiscard]] Footprint footprint() const override {
    const double shapes = 8.0 * count_ * static_cast<double>(model_.dofs.size());
    return {.memory = 7 * shapes, .results = shapes + 160.0 * count_};
  }

 private:
  [[nodiscard]] std::string mass_unit() const { return model_.units.label(dimension::mass); }

  void add_participation(const Matrix& shapes, Group& group) const {
    const std::size_t directions = model_.directions.size();
    if (directions == 0) return;
    const Matrix by_mode = multiply_transposed(model_.ground_inertia, shapes);
    const Vector factors(by_mode.values().begin(), by_mode.values().end());
    Vector masses(factors.size());
    Vector ratios(factors.size());
    Vector sums(factors.size());
    for (std::size_t k = 0; k < factors.size(); ++k) {
      const double total = model_.total_mass[k % directions];
      masses[k] = factors[k] * factors[k];
      ratios[k] = total > 0 ? masses[k] / total : 0;
      sums[k] = ratios[k] + (k >= directions ? sums[k - directions] : 0);
    }
    const std::vector<std::string> axes{"mode", "direction"};
    group.add_labels("direction", "direction of ground motion", model_.directions);
    group.add("participation_factor", axes, fmt::format("({})^0.5", mass_unit()),
              "participation factor", factors);
    group.add("effective_mass", axes, mass_unit(), "effective modal mass", std::move(masses));
    group.add("effective_mass_ratio", axes, "1", "effective mass over total mass",
              std::move(ratios));
    group.add("cumulative_mass_ratio", axes, "1", "effective mass ratio of this and lower modes",
              std::move(sums));
  }

  void add_damping(const Modes& modes, Group& group) const {
    const Matrix projected = projected_damping(model_, *problem_.damping, modes, count_);
    Vector ratios(count_);
    for (int j = 0; j < count_; ++j) ratios[j] = ratio_of(projected(j, j), modes.omega[j]);
    group.add("damping_ratio", {"mode"}, "1", "damping ratio by the diagonal estimate",
              std::move(ratios));
    group.add("damping_coupling", {"mode"}, "1", "largest damping coupling with another mode",
              damping_coupling(projected));
    report_linearisation(model_, *problem_.damping, group);
  }

  void report_rigid_modes(const Modes& modes, Group& group) const {
    const auto rigid = std::ranges::count(modes.omega, 0.0);
    if (rigid == 0) return;
    group.warnings.push_back(fmt::format(
        "the structure is free to move (at {}, for one): {} a frequency of 0, an infinite period "
        "and no damping ratio; add supports if it is not meant to float",
        model_.equation_labels[main_equation(modes.shapes.column(0), model_.mass)],
        rigid == 1 ? "1 rigid-body mode has" : fmt::format("{} rigid-body modes have", rigid)));
  }

  /// A soft member's share of Kᵢᵢ is rounded away beside a far stiffer one's. No residual shows
  /// that, since the modes are right for the rounded matrix.
  void report_rounding(const Vector& omega, const Matrix& shapes, Group& group) const {
    const Vector diagonal = diagonal_sizes(linear_stiffness(model_));
    for (int j = 0; j < count_; ++j) {
      Vector energies(model_.equations);
      for (int i = 0; i < model_.equations; ++i)
        energies[i] = diagonal[i] * shapes(i, j) * shapes(i, j);
      const double relative_error = std::numeric_limits<double>::epsilon() / 2 *
                                    std::accumulate(energies.begin(), energies.end(), 0.0) /
                                    (omega[j] * omega[j]);
      if (omega[j] == 0 || relative_error < 1e-3) continue;
      group.warnings.push_back(fmt::format(
          "rounding may move the period of mode {} by about {:.1g} %, because the stiffness at {} "
          "is far beyond what that mode feels; use ties or diaphragms for rigid parts, and fewer, "
          "longer members",
          j + 1, 100 * relative_error,
          model_.equation_labels[std::ranges::max_element(energies) - energies.begin()]));
      return;
    }
  }

  const Problem& problem_;
  const Model& model_;
  int count_;
};

}  // namespace

AnalysisKind modal_kind() {
  return {.type = "modal",
          .description = "Undamped modes, their participation and the damping that each gets",
          .keys = shape::record({shape::optional(
              "modes", shape::integer(1),
              "How many modes, from the lowest; all of a building's and 12 of a frame's")}),
          .prepare = prepare_as<ModalAnalysis>};
}

}  // namespace gensui
