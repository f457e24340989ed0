// Materials that yield and keep their strength.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/import/material_reader.hpp"

namespace gensui::opensees {

Fields MaterialReader::bilinear(double modulus, double strength, double ratio) const {
  return {{"stiffness", slope(modulus)},
          {"yield_force", force(strength)},
          {"post_yield_ratio", plain(ratio)}};
}

void MaterialReader::add_bilinear(double modulus, double strength, double ratio) {
  if (ratio == 1) return add_elastic(modulus);
  add("bilinear", bilinear(modulus, strength, ratio));
}

void MaterialReader::elastic_plastic() {
  const double modulus = in_.number();
  const double positive = std::abs(in_.number());
  const double negative = std::abs(in_.number_or(positive));
  const double unstressed = in_.number_or(0);
  if (negative == positive) {
    add_bilinear(modulus, modulus * positive, 0);
  } else {
    add("bilinear", {{"stiffness", slope(modulus)},
                     {"yield_force", force(modulus * positive)},
                     {"negative", flow({{"yield_force", force(modulus * negative)}})}});
  }
  if (unstressed != 0) add_prestrained(take_last(), "initial_deformation", length(-unstressed));
}

/// a1 and a3 are the growth in compression and in tension, at the ductilities a2 and a4.
Fields MaterialReader::read_isotropic_hardening() {
  std::array<double, 2> gains{};
  for (double& gain : gains) {
    const double growth = in_.number_or(0);
    const double ductility = in_.number_or(1);
    require(growth == 0 || ductility > 0, "an a2 or a4 that is not positive");
    if (growth != 0) gain = growth / std::pow(ductility, 0.8);
  }
  const auto [negative, positive] = gains;
  Fields fields;
  if (positive != 0) fields.emplace_back("isotropic_hardening", plain(positive));
  if (negative != positive) fields.emplace_back("negative_isotropic_hardening", plain(negative));
  return fields;
}

void MaterialReader::steel() {
  const double strength = in_.number();
  const double modulus = in_.number();
  const double ratio = in_.number();
  const Fields isotropic = read_isotropic_hardening();
  if (isotropic.empty() || ratio == 1) return add_bilinear(modulus, strength, ratio);
  Fields fields = bilinear(modulus, strength, ratio);
  fields.insert(fields.end(), isotropic.begin(), isotropic.end());
  add("isotropic_bilinear", fields);
  note_step();
}

void MaterialReader::menegotto_pinto() {
  const double strength = in_.number();
  const double modulus = in_.number();
  Fields fields = bilinear(modulus, strength, in_.number());
  fields.insert(fields.end(), {{"sharpness", plain(in_.number_or(15))},
                               {"sharpness_loss", plain(in_.number_or(0.925))},
                               {"sharpness_excursion", plain(in_.number_or(0.15))}});
  const Fields isotropic = read_isotropic_hardening();
  fields.insert(fields.end(), isotropic.begin(), isotropic.end());
  const double initial = in_.number_or(0);
  add("menegotto_pinto", fields);
  if (initial == 0) return;
  require(std::abs(initial) <= 0.9 * strength,
          "an initial stress above 0.9 Fy: put it in an InitStressMaterial instead");
  add_prestrained(take_last(), "initial_deformation", length(initial / modulus));
  domain_.note(
      "If its first move relieves its initial stress, Steel02 goes back along its first curve, and "
      "the law here unloads. If that move goes on to yield, forces differ by up to 5 %.");
}

void MaterialReader::hardening() {
  const double modulus = in_.number();
  const double strength = in_.number();
  require(in_.number() == 0, "isotropic hardening");
  const double kinematic = in_.number();
  require_zeros("viscosity");
  add_bilinear(modulus, strength, kinematic / (modulus + kinematic));
  note_step();
}

/// Masing's rule is that of elastic-plastic springs side by side, one for each corner.
void MaterialReader::multilinear() {
  Corners corners;
  while (in_.has_number()) corners.push_back({in_.number(), in_.number()});
  require(corners.size() >= 2, "one point");
  if (corners.size() <= 3)
    return add(corners.size() == 2 ? "bilinear" : "trilinear", {{"points", points(corners)}});
  double before = corners[0][1] / corners[0][0];
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const double after = (corners[i][1] - corners[i - 1][1]) / (corners[i][0] - corners[i - 1][0]);
    if (after != before) add_bilinear(before - after, (before - after) * corners[i - 1][0], 0);
    before = after;
  }
  add_elastic(before);
}

/// Stress first, as magnitudes.
Corners MaterialReader::read_corners(int count) {
  Corners corners(count);
  for (auto& [strain, stress] : corners) {
    stress = std::abs(in_.number());
    strain = std::abs(in_.number());
  }
  return corners;
}

/// Its force stays constant beyond the third point, and a skeleton has no such corner.
void MaterialReader::origin_centred() {
  const Corners corners = read_corners(3);
  if (corners[2][1] != corners[1][1]) {
    require(corners[2][0] >= 20 * corners[1][0], "a third point within 20 times the second");
    domain_.note(fmt::format(
        "Beyond its third point OriginCentered {} keeps its force, and the law here its slope.",
        in_.words[1]));
  }
  add("origin_oriented", {{"points", points(corners)}});
  note_step();
}

void MaterialReader::self_centring() {
  const double first = in_.number();
  const double second = in_.number();
  const double strength = in_.number();
  const double height = in_.number();
  require(in_.number_or(0) == 0 && in_.number_or(0) == 0, "slip or bearing");
  in_.numbers();
  add("flag", {{"stiffness", slope(first)},
               {"yield_force", force(strength)},
               {"post_yield_ratio", plain(second / first)},
               {"flag_ratio", plain(height)}});
  note_step();
}

/// dz/dε = 1 − |z|ⁿ(γ + β·sign(z·ε̇)) tends to the yield strain (β + γ)^(−1/n).
void MaterialReader::bouc_wen() {
  const double ratio = in_.number();
  const double modulus = in_.number();
  const double sharpness = in_.number();
  const double gamma = in_.number();
  const double beta = in_.number();
  require(in_.number() == 1, "an Ao other than 1");
  require(in_.number() == 0 && in_.number() == 0 && in_.number() == 0, "degradation");
  in_.numbers();  // of its iteration
  add("bouc_wen", {{"stiffness", slope(modulus)},
                   {"yield_force", force(modulus * std::pow(beta + gamma, -1 / sharpness))},
                   {"post_yield_ratio", plain(ratio)},
                   {"sharpness", plain(sharpness)},
                   {"beta", plain(beta / (beta + gamma))}});
  note_step();
}

}  // namespace gensui::opensees
