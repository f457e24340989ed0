#pragma once

#include <array>

#include "gensui/model/assembler.hpp"
#include "gensui/model/member.hpp"

namespace gensui {

/// What a beam or a truss carries.
struct BeamForces {
  Reading tension;  ///< at mid-length
  /// By end and local direction: the force or moment of the node on the member.
  std::array<std::array<Reading, direction_count>, 2> at_end;
};

/// Adds a beam or a truss as an element, with its hinges, its mass and its gravity load.
BeamForces add_beam(Assembler& assembler, const Member& member, bool has_consistent_mass);

/// The translation of the member's second node relative to its first, along one of its own axes.
Row relative_translation(const Freedoms& freedoms, const Member& member, int axis);

}  // namespace gensui
