#include "gensui/model/structure.hpp"

#include "gensui/model/building.hpp"
#include "gensui/model/frame.hpp"
#include "gensui/model/imported.hpp"

namespace gensui {

ShapeRef structure_shape() {
  return shape::tagged({
      shape::optional("building", building_shape(), "Floors on storey springs."),
      shape::optional("frame", frame_shape(), "Beams, trusses and springs between nodes."),
      shape::optional("matrices", imported_shape(), "M, K and C from another program."),
  });
}

Model build_model(const Settings& structure, const std::optional<Settings>& named_laws) {
  const std::string type = structure.type();
  if (type == "building") return build_building(structure, named_laws);
  if (type == "frame") return build_frame(structure, named_laws);
  return build_imported(structure);
}

}  // namespace gensui
