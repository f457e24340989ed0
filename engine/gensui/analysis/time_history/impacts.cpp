#include "gensui/analysis/time_history/impacts.hpp"

#include <cmath>

namespace gensui {

std::vector<Impact> possible_impacts(const Model& model) {
  std::vector<Impact> impacts;
  for (int s = 0; s < std::ssize(model.springs); ++s) {
    const Law& law = model.springs[s].law;
    if (!is_gap(law)) continue;
    double mobility = 0;
    for (const Term& term : model.springs[s].deformation) {
      const double mass = model.mass(term.index, term.index);
      if (mass > 0) mobility += term.weight * term.weight / mass;
    }
    impacts.push_back({s, std::sqrt((law.linear.stiffness + law.added_stiffness) * mobility)});
  }
  return impacts;
}

}  // namespace gensui
