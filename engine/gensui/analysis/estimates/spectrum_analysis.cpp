#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "gensui/analysis/estimates/combination.hpp"
#include "gensui/analysis/estimates/ground_estimate.hpp"
#include "gensui/analysis/kinds.hpp"
#include "gensui/analysis/modal_damping.hpp"
#include "gensui/base/numbers.hpp"
#include "gensui/damping/negative.hpp"

namespace gensui {
namespace {

constexpr double notable_mass = 0.02;
constexpr double notable_mixing = 0.1;
constexpr double notable_correlation = 0.2;
constexpr double notable_acceleration = 0.25;  // of the ground's, left out at some dof
constexpr double most_rigid_gain = 1.2;        // Sa over the ground's peak, for a rigid mode

class SpectrumAnalysis final : public GroundEstimate {
 public:
  SpectrumAnalysis(const Settings& settings, const Problem& problem)
      : GroundEstimate(settings, problem, "a spectrum analysis"),
        demand_(settings, problem),
        combination_(settings["combination"].text()),
        adds_missing_mass_(settings["missing_mass"].flag()) {}

  [[nodiscard]] Group run(const RunContext& context) const override {
    const ModalModel modal = reduce();
    const std::vector<Oscillator> oscillators = oscillators_of(modal, context.monitor);
    Group group = begin_results(modal);
    check_periods(oscillators, group);
    const bool is_coupled = !is_classical(model(), *problem().damping, *modal.modes, modal.count);
    const bool is_complex = combination_ == "complex_cqc" || (combination_ == "auto" && is_coupled);

    SquareSums sums(model(), direction());
    if (is_complex) {
      combine_complex_modes(modal, demand_, context.monitor, sums);
    } else {
      combine_real_modes(model(), *modal.modes, oscillators, combination_ != "srss", sums);
      if (is_coupled) warn_of_coupling(modal, group);
      if (combination_ == "srss") warn_of_close_modes(oscillators, group);
    }
    if (adds_missing_mass_ || modal.is_complete) add_rigid_response(modal, sums);
    warn_of_acceleration_left_out(modal, oscillators.back(), group);
    group.add_scalar("used_complex_modes", "1", "1 if complex modes were combined, else 0",
                     is_complex ? 1 : 0);
    add_modes(oscillators, group);
    sums.write("peak", "estimated peak", group);
    return group;
  }

  [[nodiscard]] std::string summary() const override {
    return fmt::format("{} combination under {}, {}", combination_, demand_.name(), scope());
  }

 private:
  [[nodiscard]] double mass_ratio(const Oscillator& oscillator) const {
    return oscillator.participation * oscillator.participation / model().total_mass[direction()];
  }

  [[nodiscard]] std::vector<Oscillator> oscillators_of(const ModalModel& modal,
                                                       const Monitor& monitor) const {
    const Modes& modes = *modal.modes;
    const auto parts = diagonal_damping(model(), *problem().damping, modes, modal.count);
    std::vector<Oscillator> oscillators;
    std::vector<int> negative;
    for (int mode = 0; mode < modal.count; ++mode) {
      monitor.throw_if_stopped();
      const double omega = modes.omega[mode];
      const double found = ratio_of(parts[mode].total(), omega);
      if (found < -1e-9) negative.push_back(mode);
      const double ratio = std::max(found, 0.0);
      oscillators.push_back(
          {omega, ratio, dot(modes.shapes.column(mode), model().ground_inertia.column(direction())),
           demand_.displacement(omega, ratio)});
    }
    if (!negative.empty()) {
      throw AnalysisError(fmt::format(
          "there is negative damping in {}, so the response has no peak", name_modes(negative)));
    }
    return oscillators;
  }

  void check_periods(const std::vector<Oscillator>& oscillators, Group& group) const {
    if (const double period = two_pi / oscillators[0].omega; period > demand_.longest_period()) {
      throw AnalysisError(fmt::format(
          "the first period, {:.4g} s, lies beyond the end of the spectrum, {:.4g} s. Give a table "
          "that reaches it",
          period, demand_.longest_period()));
    }
    double mass_below = 0;
    for (const Oscillator& oscillator : oscillators) {
      if (two_pi / oscillator.omega < demand_.shortest_period())
        mass_below += mass_ratio(oscillator);
    }
    if (mass_below < notable_mass) return;
    group.warnings.push_back(fmt::format(
        "modes with {:.0f} % of the mass lie below the spectrum's first period, {:.4g} s, and take "
        "its value there. Start the table at a period of 0",
        100 * mass_below, demand_.shortest_period()));
  }

  void warn_of_coupling(const ModalModel& modal, Group& group) const {
    const Matrix projected =
        projected_damping(model(), *problem().damping, *modal.modes, modal.count);
    if (mode_mixing(projected, *modal.modes) < notable_mixing &&
        std::ranges::none_of(model().springs, has_stretch)) {
      return;
    }
    group.warnings.push_back(fmt::format(
        "the damping is not classical, and {} uses undamped modes without their coupling. Use "
        "'combination: complex_cqc'",
        combination_));
  }

  void warn_of_close_modes(const std::vector<Oscillator>& oscillators, Group& group) const {
    for (std::size_t j = 1; j < oscillators.size(); ++j) {
      for (std::size_t i = 0; i < j; ++i) {
        const double rho = correlation(oscillators[i], oscillators[j]);
        const double mass = std::min(mass_ratio(oscillators[i]), mass_ratio(oscillators[j]));
        if (rho < notable_correlation || mass < notable_mass) continue;
        group.warnings.push_back(fmt::format(
            "modes {} and {} are close (correlation {:.2f}), and srss takes them as independent. "
            "Use 'combination: cqc'",
            i + 1, j + 1, rho));
        return;
      }
    }
  }

  /// The largest |1 − Σ Γφ| along the shaking. It can be near 1 while little mass is left out.
  [[nodiscard]] double share_left_out(const ModalModel& modal) const {
    Vector left(model().dofs.size());
    multiply_add(model().dof_map, instant_response(modal).acceleration, left);
    double most = 0;
    for (int dof = 0; dof < std::ssize(left); ++dof) {
      const double influence = model().dof_influence(dof, direction());
      if (influence != 0) most = std::max(most, std::abs(1 + left[dof] / influence));
    }
    return most;
  }

  void warn_of_acceleration_left_out(const ModalModel& modal, const Oscillator& last,
                                     Group& group) const {
    if (!leaves_out_mass(modal, model(), direction())) return;
    const bool is_rigid =
        last.peak * last.omega * last.omega <= most_rigid_gain * demand_.ground_acceleration();
    if (is_rigid && adds_missing_mass_) return;
    const double share = share_left_out(modal);
    if (share < notable_acceleration) return;
    group.warnings.push_back(fmt::format(
        "modes above {} carry up to {:.0f} % of the ground's acceleration at some nodes{}, so "
        "peak_absolute_acceleration and the forces near them are too low. {}",
        name_last_mode(modal, model()), 100 * share,
        is_rigid ? "" : ", and the spectrum still amplifies there",
        is_rigid ? "Set 'missing_mass: true', or raise 'modes'" : "Raise 'modes'"));
  }

  /// What the modes do not carry moves with the ground, and is taken as independent of them.
  void add_rigid_response(const ModalModel& modal, SquareSums& sums) const {
    const double peak = demand_.ground_acceleration();
    Kinematics motion = instant_response(modal);
    for (Vector* part : {&motion.displacement, &motion.velocity, &motion.acceleration}) {
      for (double& value : *part) value *= peak;
    }
    sums.add(motion, peak);
  }

  void add_modes(const std::vector<Oscillator>& oscillators, Group& group) const {
    const auto add = [&](const char* name, const std::string& units, const char* long_name,
                         const auto& get) {
      Vector values(oscillators.size());
      std::ranges::transform(oscillators, values.begin(), get);
      group.add(name, {"mode"}, units, long_name, std::move(values));
    };
    group.add_numbered("mode", "undamped mode", oscillators.size());
    add("period", "s", "undamped period", [](auto& mode) { return two_pi / mode.omega; });
    add("damping_ratio", "1", "damping ratio, diagonal estimate",
        [](auto& mode) { return mode.ratio; });
    add("effective_mass_ratio", "1", "effective mass over total mass",
        [&](auto& mode) { return mass_ratio(mode); });
    add("spectral_displacement", model().units.length, "Sd at the mode's period and ratio",
        [](auto& mode) { return mode.peak; });
  }

  Demand demand_;
  std::string combination_;
  bool adds_missing_mass_;
};

std::unique_ptr<Analysis> prepare_spectrum_analysis(const Settings& settings,
                                                    const Problem& problem) {
  return std::make_unique<SpectrumAnalysis>(settings, problem);
}

}  // namespace

AnalysisKind spectrum_analysis_kind() {
  using namespace shape;
  std::vector<Key> keys = demand_keys();
  for (Key& key : ground_estimate_keys()) keys.push_back(std::move(key));
  keys.push_back(optional("combination", choice({"auto", "srss", "cqc", "complex_cqc"}),
                          "auto is cqc for classical damping, and otherwise complex_cqc", "auto"));
  keys.push_back(optional("missing_mass", flag(),
                          "Add the modes left out, as a rigid response to the peak ground "
                          "acceleration",
                          "false"));
  return {"spectrum_analysis", "Peak response of the initial structure from a response spectrum",
          record(std::move(keys)), true, prepare_spectrum_analysis};
}

}  // namespace gensui
