// Materials that pinch or lose strength.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/import/material_reader.hpp"

namespace gensui::opensees {
namespace {

double first_slope_of(const Corners& side) { return side[0][1] / side[0][0]; }

/// Each branch is flatter than the one before, and none falls.
bool is_skeleton(const Corners& side) {
  double before = first_slope_of(side);
  for (std::size_t i = 1; i < side.size(); ++i) {
    const double after = (side[i][1] - side[i - 1][1]) / (side[i][0] - side[i - 1][0]);
    if (!(after >= 0 && after < before)) return false;
    before = after;
  }
  return true;
}

/// Adds under `negative` what differs from the fields of the positive direction.
void add_differences(const Fields& negative, Fields& fields) {
  Fields differing;
  for (const auto& field : negative) {
    if (std::ranges::count(fields, field) == 0) differing.push_back(field);
  }
  if (!differing.empty()) fields.emplace_back("negative", flow(differing));
}

}  // namespace

/// Stress first. Gives magnitudes.
Corners MaterialReader::read_side(int count, double sign) {
  Corners corners(count);
  for (auto& [strain, stress] : corners) {
    stress = sign * in_.number() + 0.0;
    strain = sign * in_.number();
    require(stress >= 0 && strain > 0, "a point of the wrong sign");
  }
  return corners;
}

void MaterialReader::note_stiffer_compression(const Corners& positive, const Corners& negative) {
  if (first_slope_of(negative) <= (1 + 1e-6) * first_slope_of(positive)) return;
  domain_.note(
      fmt::format("{} {} is stiffer in compression. Modes and damping take that stiffness here, "
                  "and the one in tension in OpenSees.",
                  in_.words[0], in_.words[1]));
}

void MaterialReader::hysteretic() {
  const int count = Command(in_).numbers().size() >= 16 ? 3 : 2;
  const Corners positive = read_side(count, 1);
  const Corners negative = read_side(count, -1);
  Fields fields{{"points", points(positive)}};
  add_differences({{"points", points(negative)}}, fields);
  const std::size_t skeleton_keys = fields.size();
  for (const auto& [key, neutral] : {std::pair{"pinch_deformation_ratio", 1.0},
                                     {"pinch_force_ratio", 1.0},
                                     {"ductility_damage", 0.0},
                                     {"energy_damage", 0.0}}) {
    if (const double value = in_.number(); value != neutral) fields.emplace_back(key, plain(value));
  }
  const double exponent = in_.number_or(0);
  // Its ductility counts from the first corner, and that of peak_oriented from the last.
  const bool is_plain = fields.size() == skeleton_keys && (exponent == 0 || count == 2) &&
                        is_skeleton(positive) && is_skeleton(negative) &&
                        std::abs(first_slope_of(negative) / first_slope_of(positive) - 1) < 1e-6;
  if (exponent != 0) fields.emplace_back("unloading_exponent", plain(exponent));
  add(is_plain ? "peak_oriented" : "pinched_trilinear", fields);
  if (exponent != 0 || !is_plain) note_step();
  note_stiffer_compression(positive, negative);
}

void MaterialReader::lowes_mitra() {
  const std::size_t count = Command(in_).numbers().size();
  require(count == 27 || count == 38, "anything but 28 or 39 arguments");
  const Corners positive = read_side(4, 1);
  const Corners negative = count == 38 ? read_side(4, -1) : positive;
  const auto read_ratios = [&](const Corners& side) {
    return Fields{{"points", points(side)},
                  {"reloading_deformation_ratio", plain(in_.number())},
                  {"reloading_force_ratio", plain(in_.number())},
                  {"unloading_force_ratio", plain(in_.number())}};
  };
  Fields fields = read_ratios(positive);
  if (count == 38) add_differences(read_ratios(negative), fields);
  bool has_damage = false;
  for (const char* key : {"unloading_damage", "reloading_damage", "strength_damage"}) {
    Fields rule;
    for (const char* term :
         {"deformation", "cyclic", "deformation_exponent", "cyclic_exponent", "limit"})
      rule.emplace_back(term, plain(in_.number() + 0.0));
    if (rule.back().second == "0") continue;
    fields.emplace_back(key, flow(rule));
    has_damage = true;
  }
  const double capacity = in_.number();
  const bool counts_cycles = in_.takes({"cycle"});
  require(counts_cycles || in_.takes({"energy"}), "a kind of damage other than cycle or energy");
  if (has_damage) {
    fields.emplace_back("energy_capacity_ratio", plain(capacity));
    if (counts_cycles) fields.emplace_back("cyclic_measure", "cycles");
    note_step();
  }
  add("lowes_mitra", fields);
  note_stiffer_compression(positive, negative);
}

void MaterialReader::kolozvari_steel() {
  const std::vector<double> n = in_.numbers();
  require(n.size() == 8 || n.size() == 12, "anything but 8 or 12 numbers");
  const auto side = [&](int i) {
    Fields own{{"yield_force", force(n[i])}, {"post_yield_ratio", plain(n[3 + i])}};
    if (n.size() == 12) {
      own.insert(own.end(), {{"isotropic_hardening", plain(n[10 - 2 * i])},
                             {"hardening_threshold", plain(n[11 - 2 * i])}});
    }
    return own;
  };
  Fields fields = side(0);
  fields.insert(fields.begin(), {"stiffness", slope(n[2])});
  add_differences(side(1), fields);
  fields.insert(fields.end(), {{"sharpness", plain(n[5])},
                               {"sharpness_loss", plain(n[6])},
                               {"sharpness_excursion", plain(n[7])}});
  add("kolozvari_steel", fields);
  domain_.note(
      "Where two branches of SteelMPF coincide, rounding decides whether they join. Forces can "
      "then differ from OpenSees's by several per cent.");
}

Fields MaterialReader::imk_fields(double modulus, const std::array<ImkDirection, 2>& sides,
                                  std::span<const ImkWear> modes) {
  const auto of_side = [&](const ImkDirection& side) {
    return Fields{{"yield_force", force(std::abs(side.strength))},
                  {"cap_ratio", plain(side.cap_ratio)},
                  {"plastic_deformation", length(std::abs(side.plastic))},
                  {"post_cap_deformation", length(std::abs(side.post_cap))},
                  {"residual_ratio", plain(side.residual_ratio)},
                  {"ultimate_deformation", length(std::abs(side.ultimate))},
                  {"deterioration_rate", plain(side.rate)}};
  };
  Fields fields = of_side(sides[0]);
  fields.insert(fields.begin(), {"stiffness", slope(modulus)});
  add_differences(of_side(sides[1]), fields);
  Fields capacities;
  Fields exponents;
  for (const ImkWear& mode : modes) {
    if (mode.capacity <= 0) continue;
    capacities.emplace_back(mode.name, length(mode.capacity));
    if (mode.exponent != 1) exponents.emplace_back(mode.name, plain(mode.exponent));
  }
  if (!capacities.empty()) fields.emplace_back("energy_capacity", flow(capacities));
  if (!exponents.empty()) fields.emplace_back("deterioration_exponent", flow(exponents));
  return fields;
}

void MaterialReader::imk() {
  const bool reloads = in_.words[0] != "IMKBilin";
  const bool pinches = in_.words[0] == "IMKPinching";
  const std::size_t count = pinches ? 25 : reloads ? 23 : 21;
  if (Command(in_).numbers().size() != count) {
    in_.refuse(fmt::format("'{}' is supported only with {} numbers, as in OpenSees 3.7",
                           in_.title(), count));
  }
  const double modulus = in_.number();
  std::array<ImkDirection, 2> sides;
  for (ImkDirection& s : sides) {
    for (double* value :
         {&s.plastic, &s.post_cap, &s.ultimate, &s.strength, &s.cap_ratio, &s.residual_ratio})
      *value = in_.number();
  }
  std::vector<ImkWear> modes{{"strength"}, {"post_cap"}, {"reloading"}, {"unloading"}};
  if (!reloads) modes.erase(modes.begin() + 2);
  for (ImkWear& mode : modes) mode.capacity = in_.number();
  for (ImkWear& mode : modes) mode.exponent = in_.number();
  for (ImkDirection& side : sides) side.rate = in_.number();
  Fields fields = imk_fields(modulus, sides, modes);
  if (pinches) {
    fields.emplace_back("pinch_force_ratio", plain(in_.number()));
    fields.emplace_back("pinch_deformation_ratio", plain(in_.number()));
  }
  add(pinches ? "imk_pinching" : reloads ? "imk_peak_oriented" : "imk_bilinear", fields);
  domain_.note(
      "The IMK laws agree with OpenSees's until a hinge ruptures or has spent its energy capacity. "
      "There OpenSees may drop its force at a reversal, or go on unbroken.");
  const bool has_residual = sides[0].residual_ratio > 0 || sides[1].residual_ratio > 0;
  if (!reloads || !has_residual || modes[0].capacity <= 0) return;
  domain_.note(
      "Cycles do not wear IMKPeakOriented or IMKPinching below the residual strength here. Between "
      "its earlier peak and its cap, OpenSees's force can drop below that strength, by up to all "
      "of it.");
}

/// With the factor n, its numbers are those of a member whose spring is 1 + n times as stiff.
void MaterialReader::bilin() {
  const double member = in_.number();
  const std::array hardening{in_.number(), in_.number()};
  std::array<ImkDirection, 2> sides;
  for (ImkDirection& side : sides) side.strength = std::abs(in_.number());
  std::vector<ImkWear> modes{{"strength"}, {"post_cap"}, {"reloading"}, {"unloading"}};
  for (ImkWear& mode : modes) mode.capacity = in_.number();
  for (ImkWear& mode : modes) mode.exponent = in_.number();
  modes.erase(modes.begin() + 2);  // it has no effect
  modes.back().capacity *= 2;
  for (const auto number :
       {&ImkDirection::plastic, &ImkDirection::post_cap, &ImkDirection::residual_ratio,
        &ImkDirection::ultimate, &ImkDirection::rate}) {
    for (ImkDirection& side : sides) side.*number = in_.number();
  }
  const double n = in_.number_or(0);
  const double modulus = (1 + n) * member;
  for (int i = 0; i < 2; ++i) {
    ImkDirection& side = sides[i];
    const double ratio = hardening[i] / (1 + n * (1 - hardening[i]));
    const double cap = side.strength + std::abs(side.plastic) * modulus * ratio;
    side.cap_ratio = cap / side.strength;
    side.post_cap = std::abs(side.post_cap) + n * cap / modulus;
  }
  Fields fields = imk_fields(modulus, sides, modes);
  if (n > 0 && modes.back().capacity > 0)
    fields.emplace_back("member_stiffness", slope(modulus / n));
  fields.emplace_back("rules", "older");
  add("imk_bilinear", fields);
  domain_.note(
      "Bilin becomes imk_bilinear with its older rules. They agree but for three cases, in which "
      "forces can differ by up to the whole strength. After a very large reversal Bilin yields "
      "below its residual strength, and the law here at it. The law here breaks when it has spent "
      "its energy capacity, and when it has fallen to a residual strength of 0; Bilin may go on.");
}

}  // namespace gensui::opensees
