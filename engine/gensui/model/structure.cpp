#include "gensui/model/structure.hpp"

#include "gensui/model/building.hpp"

namespace gensui {

ShapeRef structure_shape() {
  return shape::tagged({
      shape::optional("building", building_shape(), "Floors on storey springs."),
  });
}

Model build_model(const Settings& structure, const std::optional<Settings>& named_laws) {
  return build_building(structure, named_laws);
}

}  // namespace gensui
