#include "gensui/laws/kolozvari_steel.hpp"

#include <algorithm>

namespace gensui {

std::vector<Key> KolozvariSteel::keys() {
  using namespace shape;
  const std::vector<Key> side{
      optional("yield_force", positive(dimension::force),
               "Force at the corner of the bilinear skeleton."),
      optional("post_yield_ratio", ratio(),
               "Stiffness after yield over the initial stiffness; 0 if left out."),
      optional("isotropic_hardening", non_negative(),
               "Growth of the strength for each unit of the other direction's ductility above the "
               "threshold; 0 if left out."),
      optional("hardening_threshold", non_negative(), "That threshold; 1 if left out.")};
  std::vector<Key> keys{stiffness_key(),
                        required("yield_force", side[0].shape, side[0].description.c_str())};
  keys.insert(keys.end(), side.begin() + 1, side.end());
  keys.push_back(
      optional("negative", record(side), "What differs in the negative direction, as magnitudes."));
  add_sharpness_keys(keys);
  return keys;
}

KolozvariSteel::Parameters<double> KolozvariSteel::read(const LawInput& input, Law& law) {
  const Settings& shared = input.settings;
  const double stiffness = input.stiffness();
  check_sharpness(input);
  const auto read_side = [&](const Settings& own) {
    const auto value = [&](const char* key, double otherwise) {
      return own.number_or(key, shared.number_or(key, otherwise));
    };
    return Side<double>{value("yield_force", 0) / stiffness,
                        value("post_yield_ratio", 0) * stiffness, value("isotropic_hardening", 0),
                        value("hardening_threshold", 1)};
  };
  const std::array sides{read_side(shared),
                         read_side(shared.has("negative") ? shared["negative"] : shared)};
  describe_yielding(law, stiffness,
                    stiffness * std::min(sides[0].yield_deformation, sides[1].yield_deformation));
  for (int i = 0; i < 2; ++i) {
    law.yield_deformation[i] = sides[i].yield_deformation;
    law.yield_force[i] = stiffness * sides[i].yield_deformation;
  }
  return {stiffness, sides, input["sharpness"], input["sharpness_loss"],
          input["sharpness_excursion"]};
}

}  // namespace gensui
