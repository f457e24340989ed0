// Elastic materials, stops and dampers.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/import/material_reader.hpp"

namespace gensui::opensees {

Fields MaterialReader::stop(double modulus, double gap, bool is_positive) const {
  return {{"stiffness", slope(modulus)},
          {"gap", length(gap)},
          {"closes", is_positive ? "positive" : "negative"}};
}

void MaterialReader::add_gap(double modulus, double gap, bool is_positive) {
  add("gap", stop(modulus, gap, is_positive));
}

void MaterialReader::elastic() {
  const double modulus = in_.number();
  const double viscosity = in_.number_or(0);
  const double negative = in_.number_or(modulus);
  require(negative <= modulus, "a greater stiffness in compression");
  add_elastic(negative);
  if (negative < modulus) add_gap(modulus - negative, 0, true);
  if (viscosity != 0) add("viscous", {{"coefficient", slope(viscosity)}});
}

/// The strength's sign is the side that closes. One that takes a kilometre to reach is none.
void MaterialReader::gap() {
  const double modulus = in_.number();
  const double strength = in_.number();
  const double gap = in_.number();
  const double ratio = in_.number_or(0);
  const bool recovers = !in_.takes({"damage", "Damage"});
  in_.takes({"noDamage"});
  require(strength * gap >= 0, "a strength and a gap of opposite signs");
  if (std::abs(strength / modulus) * scale_.deformation * domain_.units.metres >= 1000)
    return add_gap(modulus, std::abs(gap), strength > 0);
  Fields fields = stop(modulus, std::abs(gap), strength > 0);
  fields.insert(fields.end(), {{"yield_force", force(std::abs(strength))},
                               {"post_yield_ratio", plain(ratio)},
                               {"recovers", recovers ? "true" : "false"}});
  add("yielding_gap", fields);
  if (recovers) note_step();
}

void MaterialReader::impact() {
  const double first = in_.number();
  const double second = in_.number();
  const double yield = in_.number();
  const double gap = in_.number();
  // With no gap it is open in OpenSees's modes, and closed in ours.
  require(yield < 0 && gap < 0, "a yield displacement or a gap that is not negative");
  Fields fields = stop(first, std::abs(gap), false);
  fields.insert(fields.end(), {{"yield_force", force(-first * yield)},
                               {"post_yield_ratio", plain(second / first)}});
  add("impact", fields);
  note_step();
}

void MaterialReader::elastic_multilinear() {
  const double viscosity = in_.number_or(0);
  const std::vector<double> strains =
      in_.takes({"-strain"}) ? in_.numbers() : std::vector<double>();
  const std::vector<double> stresses =
      in_.takes({"-stress"}) ? in_.numbers() : std::vector<double>();
  require(strains.size() >= 2 && stresses.size() == strains.size() &&
              std::ranges::adjacent_find(strains, std::greater_equal()) == strains.end(),
          "anything but rising strains and as many stresses");
  // The first and last branches go on.
  const auto stress_at = [&](double strain) {
    const auto end = std::upper_bound(strains.begin() + 1, strains.end() - 1, strain);
    const auto i = end - strains.begin();
    return std::lerp(stresses[i - 1], stresses[i],
                     (strain - strains[i - 1]) / (strains[i] - strains[i - 1]));
  };
  require(
      std::abs(stress_at(0)) <= 1e-12 * (std::ranges::max(stresses) - std::ranges::min(stresses)),
      "a stress at no strain");
  const auto side = [&](double sign) {
    Corners corners;
    for (const double strain : strains)
      if (sign * strain > 0) corners.push_back({sign * strain, sign * stress_at(strain) + 0.0});
    if (corners.empty()) corners.push_back({1, sign * stress_at(sign) + 0.0});
    std::sort(corners.begin(), corners.end());
    return corners;
  };
  const Corners positive = side(1), negative = side(-1);
  // OpenSees's modes take the slope in tension, and ours the greater.
  require(negative[0][1] / negative[0][0] <= (1 + 1e-9) * positive[0][1] / positive[0][0],
          "a greater initial stiffness in compression");
  Fields fields{{"points", points(positive)}};
  if (points(negative) != points(positive))
    fields.emplace_back("negative", flow({{"points", points(negative)}}));
  add("multilinear_elastic", fields);
  const auto ends_falling = [](const Corners& corners) {
    return corners.size() > 1 && corners.back()[1] < corners[corners.size() - 2][1];
  };
  if (ends_falling(positive) || ends_falling(negative)) {
    domain_.note(
        fmt::format("The last branch of ElasticMultiLinear {} falls on through zero in OpenSees, "
                    "and ends there here.",
                    in_.words[1]));
  }
  if (viscosity != 0) add("viscous", {{"coefficient", slope(viscosity)}});
}

void MaterialReader::elastic_bilinear() {
  const double first = in_.number();
  const double second = in_.number();
  const double corner = std::abs(in_.number());
  require(in_.number_or(first) == first && in_.number_or(second) == second &&
              std::abs(in_.number_or(corner)) == corner,
          "other numbers in compression");
  if (second < first) {
    return add("flag", {{"stiffness", slope(first)},
                        {"yield_force", force(first * corner)},
                        {"post_yield_ratio", plain(second / first)},
                        {"flag_ratio", "0"}});
  }
  add_elastic(first);
  if (second > first) add("gap", {{"stiffness", slope(second - first)}, {"gap", length(corner)}});
}

void MaterialReader::no_tension() { add_gap(in_.number(), 0, false); }

void MaterialReader::viscous() {
  const double coefficient = in_.number();
  const double exponent = in_.number();
  in_.numbers();  // the velocity below which it is linear
  add("viscous", {{"coefficient", slope(coefficient, exponent)}, {"exponent", plain(exponent)}});
}

void MaterialReader::finish_damper() {
  require(in_.number_or(0) == 0, "a gap");
  in_.numbers();  // of its integration
  domain_.note(fmt::format("{} is integrated by another rule here; the two agree as dt falls.",
                           in_.words[0]));
}

void MaterialReader::viscous_damper() {
  const double modulus = in_.number();
  const double coefficient = in_.number();
  const double exponent = in_.number();
  finish_damper();
  add("maxwell", {{"stiffness", slope(modulus)},
                  {"coefficient", slope(coefficient, exponent)},
                  {"exponent", plain(exponent)}});
}

void MaterialReader::oil_damper() {
  Fields fields{{"stiffness", slope(in_.number())}, {"coefficient", slope(in_.number())}};
  const double relief = in_.number_or(1);
  const double ratio = in_.number_or(1);
  finish_damper();
  if (ratio == 1) return add("maxwell", fields);
  fields.insert(fields.end(),
                {{"relief_force", force(relief)}, {"post_relief_ratio", plain(ratio)}});
  add("oil_damper", fields);
}

}  // namespace gensui::opensees
