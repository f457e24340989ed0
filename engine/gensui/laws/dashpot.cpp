#include "gensui/laws/dashpot.hpp"

#include <cmath>
#include <numbers>

namespace gensui {
namespace {

constexpr double core_velocity = 1e-6;              // m/s
constexpr double default_reference_velocity = 0.1;  // m/s

/// (2/π) ∫ sin^(α+1) over half a cycle: the energy of c|v|^α over that of c·v, at unit amplitude.
double harmonic_energy_ratio(double exponent) {
  return 2 * std::numbers::inv_sqrtpi * std::tgamma(1 + exponent / 2) /
         std::tgamma(1.5 + exponent / 2);
}

}  // namespace

Key series_stiffness_key() {
  return shape::required("stiffness", shape::positive(dimension::stiffness),
                         "Of the spring in series: the device and its brace together.");
}

Key reference_velocity_key(const char* description) {
  return shape::optional("reference_velocity", shape::positive(dimension::velocity), description);
}

std::vector<Key> power_dashpot_keys() {
  using namespace shape;
  return {required("coefficient", non_negative(), "c in force = c × velocity^exponent."),
          optional("exponent", between(0.1, 2), "The power of the velocity.", "1"),
          reference_velocity_key("Velocity amplitude at which linear analyses match the energy of "
                                 "a nonlinear dashpot; 0.1 m/s if left out.")};
}

PowerDashpot read_power_dashpot(const LawInput& input, Law& law) {
  const Settings& settings = input.settings;
  const bool has_reference = settings.has("reference_velocity");
  if (has_reference && !settings.given("exponent")) {
    settings["reference_velocity"].reject_key(
        "'reference_velocity' has no effect on a linear dashpot", "Add 'exponent', or remove it.");
  }
  const double coefficient = input["coefficient"];
  const double exponent = input["exponent"];
  const double metres = settings.units().metres;
  const double core = core_velocity / metres;
  if (exponent == 1 || coefficient == 0) return {1, core, coefficient, coefficient};

  const double reference =
      has_reference ? input["reference_velocity"] : default_reference_velocity / metres;
  law.linearisation = has_reference
                          ? matched_at_reference_velocity
                          : "a linear dashpot that absorbs the same energy in a harmonic cycle at "
                            "0.1 m/s (set reference_velocity to change this)";
  return {exponent, core, coefficient * std::pow(core, exponent - 1),
          harmonic_energy_ratio(exponent) * coefficient * std::pow(reference, exponent - 1)};
}

}  // namespace gensui
