#pragma once

#include <string>
#include <vector>

#include "gensui/model/frame_freedoms.hpp"

namespace gensui {

/// Reads a frame's `gravity_load`: sets the load of each member, and gives the loads on nodes.
std::vector<NodalValue> read_gravity(const Settings& gravity, const FrameNodes& nodes,
                                     const std::vector<NodalValue>& masses,
                                     std::vector<Member>& members,
                                     std::vector<std::string>& warnings);

}  // namespace gensui
