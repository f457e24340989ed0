// The laws that pinch or lose strength, against values worked out by hand.

#include <cmath>

#include "support/catch.hpp"
#include "support/laws.hpp"

using namespace gensui;
using namespace gensui::test;

namespace {

void check_last_force(const std::string& keys, std::initializer_list<double> path, double force) {
  INFO(keys);
  Specimen specimen("{type: " + keys + "}");
  for (const double deformation : path) specimen.move(deformation);
  CHECK(specimen.force() == Approx(force).epsilon(0).margin(1e-3));
}

/// The work that a copy of the specimen gives back on its way to zero force, by trapezoids.
double area_under_unloading(Specimen specimen) {
  const double step = std::copysign(1e-3, specimen.force());
  double area = 0;
  for (int i = 0; i < 10000; ++i) {
    const double before = specimen.force();
    const double after = specimen.move(specimen.deformation() - step);
    if (after * step <= 0) break;
    area += 0.5 * (before + after) * step;
  }
  return area;
}

}  // namespace

TEST_CASE("the IMK laws follow their backbone, and wear by the energy of an excursion", "[laws]") {
  const std::string backbone =
      ", stiffness: 100, yield_force: 100, cap_ratio: 1.2, plastic_deformation: 4, "
      "post_cap_deformation: 20, residual_ratio: 0.3, ultimate_deformation: 40";
  const std::string peak = "imk_peak_oriented" + backbone;
  const std::string pinched =
      "imk_pinching, pinch_force_ratio: 0.3, pinch_deformation_ratio: 0.6" + backbone;
  // The excursion to 4 dissipates 372.5 − 115²/200.
  const double kept = 1 - 306.375 / (5000 - 306.375);
  for (const std::string& law : {"imk_bilinear" + backbone, peak, pinched}) {
    check_last_force(law, {3}, 110);
    check_last_force(law, {15}, 60);
    check_last_force(law, {-30}, -30);
    check_last_force(law, {41}, 0);
    check_last_force(law + ", energy_capacity: {strength: 50}", {4, -3},
                     -kept * (100 + 5 * (3 - kept)));
    check_last_force(law + ", energy_capacity: {post_cap: 50}", {4, -8}, 48 - 150 * kept);
    check_last_force(law + ", energy_capacity: {unloading: 50}", {4, 3}, 115 - 100 * kept);
    check_last_force(law + ", energy_capacity: {unloading: 50}, member_stiffness: 25", {4, 3},
                     115 - 1 / ((0.01 + 0.04) / kept - 0.04));
    check_last_force(law + ", energy_capacity: {strength: 6}", {4, -3, 2}, 0);
  }
  check_last_force("imk_bilinear" + backbone, {30, 29.8}, 30 - 0.2 * 50);
  check_last_force("imk_bilinear, rules: older" + backbone, {30, 29.8}, 30 - 0.2 * 100);
  check_last_force("imk_bilinear" + backbone, {41, 0}, -30);
  check_last_force("imk_bilinear, rules: older" + backbone, {41, 0}, 0);
  check_last_force(peak, {4, 0}, -100 * 2.85 / 3.85);
  check_last_force(pinched, {4, 0}, -30 * 2.85 / 3.85);
  check_last_force(pinched, {4, -3, 1.14}, 0.3 * 115 * 3.04 / 5.9);
}

TEST_CASE("cycles do not wear the reloading IMK laws below the residual strength", "[laws]") {
  for (const std::string type :
       {"imk_peak_oriented",
        "imk_pinching, pinch_force_ratio: 0.5, pinch_deformation_ratio: 0.5"}) {
    const std::string law =
        type +
        ", stiffness: 100, yield_force: 100, cap_ratio: 1.1, plastic_deformation: 10, "
        "post_cap_deformation: 50, residual_ratio: 0.8, energy_capacity: {strength: 20}";
    // The excursion to −4 would wear the yield force below 80. The earlier peak is at 4.
    for (const double deformation : {4.0, 4.001, 5.0, 20.0})
      check_last_force(law, {4, -4, deformation}, 80);
    check_last_force(law, {4, -4, 5, -5}, -80);
  }
}

TEST_CASE("the stored energy of a worn law is the area under its unloading path", "[laws]") {
  const std::string imk =
      ", stiffness: 100, yield_force: 100, cap_ratio: 1.2, plastic_deformation: 4, "
      "post_cap_deformation: 20, residual_ratio: 0.3, energy_capacity: 150";
  const std::string trilinear =
      "pinched_trilinear, points: [[1, 100], [3, 140], [10, 80]], pinch_deformation_ratio: 0.6, "
      "pinch_force_ratio: 0.3, unloading_exponent: 0.3, ductility_damage: 0.02, "
      "negative: {points: [[0.8, 120], [2, 150], [8, 180]]}";
  for (const std::string& law :
       {"imk_bilinear" + imk, "imk_peak_oriented" + imk,
        "imk_pinching, pinch_force_ratio: 0.3, pinch_deformation_ratio: 0.6" + imk, trilinear}) {
    Specimen specimen("{type: " + law + "}");
    // Elastic, hardening, unloading, reloading, falling and residual branches.
    for (const double deformation : {0.5, 4.0, 3.7, -3.0, 2.0, 1.9, 8.0, -7.0, -6.8, 30.0}) {
      INFO(law << " at " << deformation);
      REQUIRE(std::abs(specimen.move(deformation)) > 1);
      CHECK(specimen.stored_energy() ==
            Approx(area_under_unloading(specimen)).epsilon(0).margin(1e-4));
    }
  }
}

TEST_CASE("pinched_trilinear reloads through its pinch point", "[laws]") {
  const std::string law =
      "pinched_trilinear, points: [[1, 100], [3, 140], [10, 80]], pinch_deformation_ratio: 0.6, "
      "pinch_force_ratio: 0.3, negative: {points: [[0.8, 120], [2, 150], [8, 180]]}";
  check_last_force(law, {5}, 140 - 120.0 / 7);
  check_last_force(law, {20}, 80);
  // Zero force is at 3.7714, and the pinch point at (1.3646, −36).
  check_last_force(law, {5, 0}, -36 - 84 * 1.364571 / 2.164571);
  check_last_force(law + ", unloading_exponent: 0.5", {4, 3}, 140 - 60.0 / 7 - 50);
  // The peak moves to 5·(1 + 0.1·4).
  check_last_force(law + ", ductility_damage: 0.1", {-0.5, 5, -4, 7}, 140 - 240.0 / 7);
}

TEST_CASE("lowes_mitra unloads, slips and climbs", "[laws]") {
  const std::string law =
      "lowes_mitra, points: [[1, 100], [3, 140], [6, 160], [12, 60]], unloading_force_ratio: 0.05, "
      "reloading_deformation_ratio: 0.4, reloading_force_ratio: 0.3, negative: {points: "
      "[[0.8, 120], [2, 150], [8, 180], [14, 90]], reloading_deformation_ratio: 0.5, "
      "reloading_force_ratio: 0.2, unloading_force_ratio: 0.1}";
  const double peak = 460.0 / 3;
  check_last_force(law, {5, 4}, peak - 100);
  // It slips from (3.2867, −18) to (−0.16, −24).
  check_last_force(law, {5, 0}, -18 - 6 * 3.286667 / 3.446667);
  check_last_force(law, {5, -4, 2}, 0.3 * peak);
  const std::string rule = "_damage: {deformation: 0.5, limit: 0.9}";
  check_last_force(law + ", strength" + rule, {5, -4, 5}, peak * (1 - 2.5 / 14));
  check_last_force(law + ", unloading" + rule, {5, -4, 7, 6.8}, 430.0 / 3 - 20 * (1 - 2.5 / 14));
}

TEST_CASE("kolozvari_steel does not overshoot after a partial unloading", "[laws]") {
  const std::string law =
      "kolozvari_steel, stiffness: 100, yield_force: 100, post_yield_ratio: 0.02, "
      "negative: {yield_force: 150, post_yield_ratio: 0.05}";
  check_last_force(law, {5}, 108);
  check_last_force(law, {-30}, -150 - 5 * 28.5);
  Specimen direct("{type: " + law + "}");
  for (const double deformation : {5, -4, 2}) direct.move(deformation);
  check_last_force(law, {5, -4, 1, 0.9, 2}, direct.force());
}

TEST_CASE("a multilinear law that falls ends at zero force", "[laws]") {
  Specimen specimen("{type: multilinear_elastic, points: [[1, 100], [2, 50]]}");
  CHECK(specimen.probe(2.5).force == 25);
  CHECK(specimen.probe(2.5).stiffness == -50);
  CHECK(specimen.move(-7) == 0);
  CHECK(specimen.stored_energy() == 150);
  CHECK(specimen.move(0.5) == 50);
}
