#pragma once

#include "gensui/elements/chord.hpp"

namespace gensui {

/// What stands for a rigid connection inside a member is this many times as stiff as the member.
inline constexpr double inner_penalty = 1e6;

/// What damping rules see of a corotational member's stiffness. One that stands for a rigid link
/// counts as an ordinary one: βK₀ takes a turn for a strain, and would lock the member.
double damped_stiffness(Assembler& assembler, double stiffness, bool is_rotational);
/// True if damped_stiffness() lowers it.
bool is_penalty(const Rigidity& rigidity, double stiffness, bool is_rotational);

/// The elastic part of a member, which is in the assembler already as a linear one. All is by
/// natural deformation; one that it does not resist has no stiffness.
struct ElasticChord {
  std::array<Row, natural::count> rows{};  ///< less the rotations of hinges
  Chord::Tangent stiffness{};
  Chord::Values fixed_end{};   ///< the forces of its span loads while it is not deformed
  double twist_share = 0.5;    ///< see Chord
  double axial_stiffness = 0;  ///< of the whole member

  /// Adds what the member's moving geometry changes, as a component with no stiffness at rest.
  /// Gives the change of each natural force.
  [[nodiscard]] std::array<Reading, natural::count> add_to(Assembler& assembler,
                                                           const Member& member) const;
};

}  // namespace gensui
