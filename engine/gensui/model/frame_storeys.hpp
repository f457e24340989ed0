#pragma once

#include <vector>

#include "gensui/model/assembler.hpp"
#include "gensui/model/frame_nodes.hpp"

namespace gensui {

/// The storeys declared for a frame. Each is cut at mid-height, and its shear is the force in the
/// elements that cross the cut.
class FrameStoreys {
 public:
  /// Gives the assembler's model its storeys.
  FrameStoreys(const Settings& storeys, const FrameNodes& nodes, Assembler& assembler);

  [[nodiscard]] int direction() const { return direction_; }
  /// Which of the two nodes is the upper one if they lie across a cut; otherwise -1.
  [[nodiscard]] int upper_end(std::array<int, 2> ends) const;
  /// Adds scale · force, which the upper node exerts on the element, to each storey that it
  /// crosses.
  void add_shear(std::array<int, 2> ends, double scale, const Reading& force);
  [[nodiscard]] Probes shears(const Model& model) const;

 private:
  void assign_floors(const FrameNodes& nodes, Assembler& assembler) const;

  int direction_;
  std::vector<int> level_;  ///< by node: how many cuts lie below it
  std::vector<Reading> shears_;
};

}  // namespace gensui
