#pragma once

#include <string>
#include <vector>

#include "gensui/model/frame_nodes.hpp"
#include "gensui/model/freedoms.hpp"
#include "gensui/model/member.hpp"

namespace gensui {

/// A mass or a load on one direction of one node.
struct NodalValue {
  Freedom freedom;
  double value;
};

/// Reads {node: {direction: value}}.
std::vector<NodalValue> read_nodal_values(const Settings& map, const FrameNodes& nodes);

/// The supports, ties and diaphragms of a frame. A node has a rotation only if something acts on
/// it, so the joints of a truss need no supports against spinning.
Freedoms frame_freedoms(const Settings& structure, const FrameNodes& nodes,
                        const std::vector<Member>& members,
                        std::initializer_list<std::span<const NodalValue>> nodal_values,
                        std::vector<std::string>& warnings);

}  // namespace gensui
