// The vector kernel against the general stepper, which shares only the laws with it.

#include "gensui/analysis/time_history/time_history.hpp"

#include <fmt/format.h>

#include <cmath>
#include <random>

#include "gensui/scenario/scenario.hpp"
#include "support/catch.hpp"
#include "support/scenarios.hpp"

using namespace gensui;

namespace {

constexpr int case_count = 11;  // fills no vector evenly

std::string record(int samples, unsigned seed) {
  std::mt19937 random(seed);
  std::string values;
  double value = 0;
  for (int i = 0; i < samples; ++i) {
    value = 0.9 * value + 0.3 * (random() / 4294967296.0 - 0.5);
    values += fmt::format("{:.5f},", value);
  }
  return fmt::format("{{values: [{}], dt: 0.01, unit: g, scale: $scale}}", values);
}

struct Building {
  std::string spring =
      "{type: bilinear, stiffness: 4e5 * $k, yield_force: 3000 * $f, post_yield_ratio: 0.05}";
  std::string devices;
  std::string damping = "{type: rayleigh, modes: [1, 3], ratio: $h}";
  std::string structure_keys;
  std::string analysis_keys;
  std::string top = "stiffness: 2e5";

  [[nodiscard]] std::string yaml() const {
    return fmt::format(R"(
units: {{force: kN, length: m}}
parameters: {{k: 1, f: 1, h: 0.02, scale: 1, dt: 0.005, quake: short}}
structure:
  type: building
  {3}
  storeys:
  - {{height: 5, weight: 6000, spring: {0} {1}}}
  - {{height: 4, weight: 4000 * $f, spring: {0} {1}, repeat: 2}}
  - {{height: 4, weight: 4500, spring: {0}}}
  - {{height: 3, weight: 3000, {7}}}
damping: {2}
motions: {{short: {5}, long: {6}}}
analyses:
  run: {{type: time_history, motion: $quake, dt: $dt, output: peaks {4}}}
)",
                       spring, devices.empty() ? "" : ", devices: [" + devices + "]", damping,
                       structure_keys, analysis_keys, record(150, 1), record(260, 2), top);
  }
};

std::vector<std::unique_ptr<Case>> random_cases(const Scenario& scenario) {
  std::mt19937 random(7);
  const auto between = [&](double low, double high) {
    return low + (high - low) * (random() / 4294967296.0);
  };
  std::vector<std::unique_ptr<Case>> cases;
  cases.reserve(case_count);
  for (int i = 0; i < case_count; ++i) {
    cases.push_back(
        scenario.bind({between(0.5, 2), between(0.6, 1.5), between(0.005, 0.08), between(0.5, 4),
                       i % 3 == 0 ? 0.004 : 0.005, i % 2 == 0 ? "short" : "long"},
                      true));
  }
  return cases;
}

std::vector<std::optional<Group>> in_lanes(std::span<const std::unique_ptr<Case>> cases) {
  std::vector<const Analysis*> analyses;
  for (const auto& bound : cases) analyses.push_back(bound->analyses[0].analysis.get());
  std::vector<std::optional<Group>> results(cases.size());
  run_in_lanes(analyses, results, {});
  return results;
}

/// NaN marks what does not apply, such as the ductility of an elastic storey.
Vector without_nan(Vector values) {
  for (double& value : values) value = std::isnan(value) ? -1e-300 : value;
  return values;
}

/// What an array's error is measured against, where it is a remainder of something larger.
double scale_of(const Group& group, const Array& array) {
  const auto largest = [](const Vector& values) {
    double peak = 0;
    for (const double value : without_nan(values)) peak = std::max(peak, std::abs(value));
    return peak;
  };
  if (array.units == "1") return std::max(1.0, largest(array.values));
  if (test::contains(array.name, "energy")) return largest(group.values("final_energy_input"));
  if (array.units == "m") return largest(group.values("peak_drift"));
  return largest(array.values);
}

void check_against_scalar(const Group& lane, const Group& alone) {
  CHECK(lane.status == alone.status);
  REQUIRE(lane.arrays.size() == alone.arrays.size());
  for (const Array& array : alone.arrays) {
    if (array.name == "iterations") continue;
    const Vector got = without_nan(lane.values(array.name));
    const Vector expected = without_nan(array.values);
    REQUIRE(got.size() == expected.size());
    double error = 0;
    for (std::size_t i = 0; i < got.size(); ++i)
      error = std::max(error, std::abs(got[i] - expected[i]));
    INFO(array.name);
    CHECK(error <= 1e-9 * scale_of(alone, array));
  }
}

/// Gives how many cases collapsed.
int check_building(const Building& building) {
  INFO(building.spring << " " << building.devices << " " << building.damping << " "
                       << building.analysis_keys);
  const Scenario scenario = Scenario::parse(building.yaml());
  const auto cases = random_cases(scenario);
  const auto together = in_lanes(cases);
  int collapsed = 0;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    REQUIRE(together[i].has_value());
    MemoryHistory histories;
    check_against_scalar(*together[i], run_analysis(cases[i]->analyses[0], {histories, Monitor{}}));
    collapsed += together[i]->status == Status::collapsed ? 1 : 0;

    const auto by_itself = in_lanes(std::span(cases).subspan(i, 1));
    bool has_same_bits = true;
    for (const Array& array : together[i]->arrays) {
      has_same_bits &=
          without_nan(by_itself[0].value().values(array.name)) == without_nan(array.values);
    }
    CHECK(has_same_bits);
  }
  return collapsed;
}

}  // namespace

TEST_CASE("every hysteresis law in lanes equals the case run alone", "[lanes]") {
  const std::string two = "stiffness: 4e5 * $k, yield_force: 3000 * $f, post_yield_ratio: 0.05";
  const std::string three = two + ", crack_force: 1000 * $f, post_crack_ratio: 0.3";
  for (const std::string& law :
       {"bilinear, " + two, "trilinear, " + three, "takeda, " + three, "peak_oriented, " + three,
        "origin_oriented, " + three, "slip, " + two, "bouc_wen, " + two,
        "bilinear, negative: {yield_force: 2000}, " + two, "flag, flag_ratio: 0.6, " + two,
        "isotropic_bilinear, isotropic_hardening: 0.05, " + two, "menegotto_pinto, " + two,
        "menegotto_pinto, isotropic_hardening: 0.05, " + two,
        std::string("multilinear_elastic, points: [[0.005, 2000 * $k], [0.02, 3000 * $k]]")}) {
    check_building({.spring = "{type: " + law + "}"});
  }
}

TEST_CASE("laws that lose strength in lanes equal the case run alone", "[lanes]") {
  const std::string imk =
      "stiffness: 4e5 * $k, yield_force: 3000 * $f, cap_ratio: 1.1, plastic_deformation: 0.01, "
      "post_cap_deformation: 0.3, residual_ratio: 0.3, energy_capacity: 3";
  const std::string points = "points: [[0.007, 2800 * $f], [0.02, 3300 * $f], [0.1, 2500 * $f]";
  for (const std::string& law :
       {"imk_bilinear, " + imk, "imk_peak_oriented, deterioration_exponent: 1.1, " + imk,
        "imk_pinching, pinch_force_ratio: 0.4, pinch_deformation_ratio: 0.5, " + imk,
        "pinched_trilinear, pinch_force_ratio: 0.4, unloading_exponent: 0.2, " + points + "]",
        "lowes_mitra, reloading_deformation_ratio: 0.4, reloading_force_ratio: 0.3, "
        "unloading_force_ratio: 0, strength_damage: {cyclic: 0.3, limit: 0.5}, " +
            points + ", [0.2, 900]]",
        std::string("kolozvari_steel, stiffness: 4e5 * $k, yield_force: 3000 * $f, "
                    "post_yield_ratio: 0.03")}) {
    check_building({.spring = "{type: " + law + "}"});
  }
}

TEST_CASE("laws made of laws in lanes equal the case run alone", "[lanes]") {
  const std::string steel = Building{}.spring;
  const std::string brace = "{type: bilinear, stiffness: 1e5, yield_force: 500 * $f}";
  const std::string gap = "{type: gap, stiffness: 2e5, gap: 0.004 * $f}";
  const std::string brittle = "{type: breakable, limit: 0.012 * $f, part: " + brace + "}";
  const auto with = [&](const std::string& other) {
    return "{type: parallel, parts: [" + steel + ", " + other + "]}";
  };
  const auto tendon = [&](const std::string& force) {
    return "{type: prestrained, initial_force: " + force + ", part: " + brace + "}";
  };
  for (const std::string& law :
       {with(brittle), with("{type: viscous, coefficient: 3000}"),
        with("{type: fatigue, failure_range: 0.04, part: " + brace + "}"),
        with(tendon("200") + ", " + tendon("-200")),
        with("{type: series, parts: [" + brittle + ", {type: elastic, stiffness: 3e5}]}"),
        "{type: series, parts: [" + steel + ", {type: elastic, stiffness: 1e6}]}"}) {
    Building building{.spring = law};
    check_building(building);
    building.top = "spring: " + law;
    if (law == with(brittle)) check_building(building);
  }
  check_building({.devices = "{type: series, parts: [" + brace + ", " + gap + ", " + brace + "]}"});
  check_building({.devices = "{type: breakable, limit: 0.01, part: {type: maxwell, stiffness: 2e5, "
                             "coefficient: 9000 * $f}}"});
}

TEST_CASE("a force at rest is left to the general stepper", "[lanes]") {
  const Scenario scenario = Scenario::parse(Building{
      .devices = "{type: prestrained, initial_force: 100, part: {type: elastic, stiffness: 1e4}}"}
                                                .yaml());
  for (const auto& result : in_lanes(random_cases(scenario))) CHECK_FALSE(result.has_value());
}

TEST_CASE("a building of one law in lanes equals the case run alone", "[lanes]") {
  Building building;
  building.top = "spring: " + building.spring;
  check_building(building);
  building.analysis_keys = ", integrator: {type: newmark, beta: 0.2}";
  check_building(building);
}

TEST_CASE("every device in lanes equals the case run alone", "[lanes]") {
  for (const char* devices : {
           "{type: viscous, coefficient: 9000 * $f}",
           "{type: viscous, coefficient: 2000 * $f, exponent: 0.3}",
           "{type: maxwell, stiffness: 2e5, coefficient: 9000 * $f}",
           "{type: maxwell, stiffness: 2e5, coefficient: 2000 * $f, exponent: 0.4}",
           ("{type: oil_damper, stiffness: 2e5, coefficient: 2e4, relief_force: 600 * $f, "
            "post_relief_ratio: 0.05}"),
           "{type: inerter, inertance: 300 * $f}, {type: elastic, stiffness: 1e4}",
           "{type: gap, stiffness: 2e5, gap: 0.01 * $f}",
           "{type: yielding_gap, stiffness: 2e5, gap: 0.003 * $f, yield_force: 200}",
           ("{type: impact, stiffness: 2e5, gap: 0.003 * $f, yield_force: 200, "
            "post_yield_ratio: 0.3}"),
           "{type: friction, stiffness: 1e6, slip_force: 500 * $f}",
       }) {
    check_building({.devices = devices});
  }
}

TEST_CASE("every frozen damping rule in lanes equals the case run alone", "[lanes]") {
  for (const char* rule : {
           "{type: mass_proportional, ratio: $h}",
           "{type: stiffness_proportional, ratio: $h, exclude: [storey1]}",
           "{type: element_stiffness, ratios: {storey2: 0.1}, default: $h}",
           ("{type: element_rayleigh, coefficients: {storey2: {alpha: 0.5, beta: 0.1 * $h}}, "
            "default: {alpha: 0.1, beta: 0.001}}"),
           "{type: modal, ratio: $h, modes: 5}",
           "[{type: modal, ratios: [$h, 0, 0.03]}, {type: mass_proportional, ratio: 1%}]",
           "{type: modal, ratio: $h, modes: 3, tail: stiffness}",
           "{type: strain_energy, ratios: {storey1: 0.1}, default: $h}",
           "{type: wide_band, ratio: $h, frequencies: [0.5, 15]}",
       }) {
    check_building({.damping = rule});
  }
}

TEST_CASE("lanes take any implicit Newmark scheme", "[lanes]") {
  check_building({.damping = "{type: modal, ratio: $h, modes: 2}",
                  .analysis_keys = ", integrator: {type: newmark, beta: 0.1667}"});
  check_building({.analysis_keys = ", integrator: {type: newmark, beta: 0.3025, gamma: 0.6}"});
}

TEST_CASE("a lane that collapses under P-Delta leaves the others as they were", "[lanes]") {
  const int collapsed = check_building(
      {.structure_keys = "p_delta: true", .analysis_keys = ", stop_at_drift_ratio: 0.02"});
  CHECK(collapsed > 0);
  CHECK(collapsed < case_count);
}

TEST_CASE("a lane that diverges leaves without disturbing the others", "[lanes]") {
  const Scenario scenario =
      Scenario::parse(Building{.damping = "{type: rayleigh, alpha: 10 * $h, beta: 0}"}.yaml());
  auto cases = random_cases(scenario);
  const auto before = in_lanes(cases);
  cases[2] = scenario.bind({1.0, 1.0, -39.0, 1.0, 0.005, "short"}, true);
  const auto after = in_lanes(cases);
  CHECK_FALSE(after[2].has_value());
  for (std::size_t i = 0; i < cases.size(); ++i) {
    if (i != 2)
      CHECK(after[i].value().values("peak_drift") == before[i].value().values("peak_drift"));
  }
}

TEST_CASE("tangent damping is left to the general stepper", "[lanes]") {
  const Scenario scenario = Scenario::parse(
      Building{.damping = "{type: stiffness_proportional, ratio: $h, stiffness: tangent}"}.yaml());
  for (const auto& result : in_lanes(random_cases(scenario))) CHECK_FALSE(result.has_value());
}
