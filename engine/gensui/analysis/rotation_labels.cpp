#include "gensui/analysis/rotation_labels.hpp"

#include <algorithm>
#include <cmath>

#include "gensui/base/text.hpp"
#include "gensui/results/main_results.hpp"
#include "gensui/results/rotations.hpp"

namespace gensui {

bool is_rotational(const Spring& spring, const Model& model) {
  if (spring.is_hinge) return model.type == "frame";
  // A translation reaches a rotation only through a lever arm.
  return !spring.deformation.empty() &&
         std::ranges::all_of(spring.deformation, [&](const Term& term) {
           return std::abs(term.weight) == 1 && is_rotational(model.equation_labels[term.index]);
         });
}

void list_rotational_springs(const Model& model, Group& group) {
  std::vector<std::string> names;
  for (const Spring& spring : model.springs) {
    if (!spring.is_hinge && is_rotational(spring, model)) names.push_back(spring.name);
  }
  if (!names.empty()) group.set(rotational_springs, join(names, "\n"));
}

void label_rotations(const Model& model, Group& group) {
  list_rotational_springs(model, group);
  const Rotations rotations(group);
  const Units& units = model.units;
  for (const Axis& axis : group.axes) {
    const auto count = std::ranges::count_if(axis.labels, [&](const std::string& label) {
      return is_rotational(label) || rotations.is_spring(axis.name, label);
    });
    if (count == 0) continue;
    const bool is_whole = count == std::ssize(axis.labels) &&
                          (axis.name.ends_with("spring") || axis.name == "device");
    for (Array& array : group.arrays) {
      if (std::ranges::count(array.axes, axis.name) == 0) continue;
      const std::string turned = turned_units(array.units, units.force, units.length);
      if (turned == array.units) continue;
      const std::string note =
          (array.units == units.force ? "; moments in " : "; rotations in ") + turned;
      if (!array.long_name.ends_with(note)) array.long_name += note;
      if (is_whole) array.units = turned;
    }
  }
}

}  // namespace gensui
