// The stationary covariance P of ẏ = A y + B u solves A P + P Aᵀ + g Bᵀ + B gᵀ = 0, where
// g = E[y·u] = ∫ S(ω)·(iωI − A)⁻¹B dω. For white noise g is πS₀·B.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "gensui/analysis/estimates/ground_estimate.hpp"
#include "gensui/analysis/estimates/psd.hpp"
#include "gensui/analysis/estimates/square_sums.hpp"
#include "gensui/analysis/estimates/state_modes.hpp"
#include "gensui/analysis/kinds.hpp"
#include "gensui/analysis/modal_damping.hpp"
#include "gensui/damping/negative.hpp"
#include "gensui/linalg/dense.hpp"

namespace gensui {
namespace {

/// This share of a variance is 1 % of the RMS.
constexpr double notable_variance = 0.02;

Vector state_times_input(const ModalModel& modal, const Psd& psd) {
  Vector mean(modal.states());
  if (!psd.transform) {
    add_scaled(std::numbers::pi * psd.white_intensity, modal.b.column(0), mean);
    return mean;
  }
  const StateModes modes = state_modes(modal);
  for (int root = 0; root < modal.states(); ++root) {
    const Complex factor = psd.transform(modes.roots[root]);
    for (int i = 0; i < modal.states(); ++i) mean[i] += (modes.weights(i, root) * factor).real();
  }
  return mean;
}

/// Of the state and, unless it is white, the input.
Matrix covariance(const ModalModel& modal, const Psd& psd) {
  const int size = modal.states();
  const Vector mean = state_times_input(modal, psd);
  Matrix source(size, size);
  for (int j = 0; j < size; ++j) {
    add_scaled(modal.b(j, 0), mean, source.column(j));
    add_scaled(mean[j], modal.b.column(0), source.column(j));
  }
  std::optional<Matrix> of_state = solve_lyapunov(modal.a, source);
  if (!of_state) {
    throw AnalysisError(
        "some motion of the structure does not decay, so there is no stationary response. Give "
        "every mode positive damping");
  }
  if (!psd.transform) return std::move(*of_state);
  Matrix joint(size + 1, size + 1);
  for (int j = 0; j < size; ++j) {
    std::ranges::copy(of_state->column(j), joint.column(j).begin());
    joint(size, j) = joint(j, size) = mean[j];
  }
  joint(size, size) = psd.variance;
  return joint;
}

class RandomVibration final : public GroundEstimate {
 public:
  RandomVibration(const Settings& settings, const Problem& problem)
      : GroundEstimate(settings, problem, "random vibration"), psd_(read_psd(settings["psd"])) {}

  [[nodiscard]] Group run(const RunContext& context) const override {
    const ModalModel modal = reduce();
    const auto parts = diagonal_damping(model(), *problem().damping, *modal.modes, modal.count);
    require_damping(modal, parts);
    Group group = begin_results(modal);
    warn_of_power_left_out(modal, ratio_of(parts.back().total(), modal.last_omega()), group);
    SquareSums sums(model(), direction());
    sums.add_states(modal, covariance(modal, psd_), context.monitor);
    if (psd_.transform) {
      group.add_scalar("rms_ground_acceleration", model().units.label(dimension::acceleration),
                       "RMS ground acceleration", std::sqrt(psd_.variance));
    } else if (modal.is_complete && sums.mark_unbounded(instant_response(modal), 1)) {
      group.warnings.emplace_back(
          "white noise has no finite RMS, and an inerter, a consistent mass or a massless node "
          "passes some of it straight from the ground: the results that it reaches are NaN. Use a "
          "kanai_tajimi or table psd for them");
    }
    if (!psd_.transform) {
      group.set("note", "NaN marks a result that has no finite RMS under white noise");
    }
    sums.write("rms", "RMS", group);
    return group;
  }

  [[nodiscard]] std::string summary() const override { return psd_.name + ", " + scope(); }

 private:
  /// The modes left out are taken to be damped like the last, and resonance with the ratio h
  /// multiplies the power that reaches them by about π/4h.
  void warn_of_power_left_out(const ModalModel& modal, double last_ratio, Group& group) const {
    if (!leaves_out_mass(modal, model(), direction())) return;
    const double gain = std::max(1.0, std::numbers::pi / (4 * last_ratio));
    if (psd_.transform &&
        gain * psd_.variance_above(modal.last_omega()) <= notable_variance * psd_.variance) {
      return;
    }
    group.warnings.push_back(fmt::format(
        "the {} has power above {}, so rms_absolute_acceleration may be far too low, above all "
        "near the supports. Velocities and the forces in dampers and stiff members suffer less, "
        "and displacements least. Raise 'modes', or use a table psd that ends below that frequency",
        psd_.name, name_last_mode(modal, model())));
  }

  void require_damping(const ModalModel& modal, const std::vector<ModeDamping>& parts) const {
    std::vector<int> undamped;
    for (int mode = 0; mode < modal.count; ++mode) {
      if (ratio_of(parts[mode].total(), modal.modes->omega[mode]) < 1e-11) undamped.push_back(mode);
    }
    if (undamped.empty()) return;
    const std::string fewer =
        undamped[0] > 0 ? fmt::format(", or set 'modes: {}' in this analysis", undamped[0]) : "";
    throw AnalysisError(fmt::format(
        "there is no positive damping in {}, so there is no stationary response. Damp every mode "
        "(a modal rule takes 'tail: stiffness'){}",
        name_modes(undamped), fewer));
  }

  Psd psd_;
};

std::unique_ptr<Analysis> prepare_random_vibration(const Settings& settings,
                                                   const Problem& problem) {
  return std::make_unique<RandomVibration>(settings, problem);
}

}  // namespace

AnalysisKind random_vibration_kind() {
  std::vector<Key> keys = ground_estimate_keys();
  keys.push_back(shape::required(
      "psd", psd_shape(), "The two-sided spectral density of the ground acceleration, per rad/s"));
  return {"random_vibration", "Stationary RMS response of the initial structure to random shaking",
          shape::record(std::move(keys)), true, prepare_random_vibration};
}

}  // namespace gensui
