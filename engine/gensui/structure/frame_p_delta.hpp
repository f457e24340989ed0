#pragma once

#include <vector>

#include "gensui/elements/member.hpp"
#include "gensui/structure/frame_input.hpp"

namespace gensui {

/// The geometric stiffness of a frame, from a first-order elastic solution under gravity. Members
/// whose geometry moves get none. Without `p_delta: true` nothing does, and only the checks are
/// made.
class FramePDelta {
 public:
  /// The last three must outlive it.
  FramePDelta(const Settings& structure, const FrameNodes& nodes, const Members& members,
              Assembler& assembler);

  /// Once for each member, in their order.
  void add_member(const Member& member, const MemberForces& forces);
  /// Gives the assembler the geometric stiffness. `loads` are gravity's on the nodes.
  void apply(const std::vector<NodalValue>& loads);
  /// False if only level members have moving geometry, and the rest no P-Delta.
  [[nodiscard]] bool acts_on_storeys() const;

 private:
  /// A weight that a tie takes from one elevation to another.
  struct TiedWeight {
    std::array<int, 2> nodes;
    double weight;
  };

  void warn_if_propped(const std::vector<NodalValue>& loads);
  std::vector<TiedWeight> add_rigid_bodies(Vector forces);
  std::vector<bool> members_that_sway();
  void check_pendulum_layers(const Vector& tension, const std::vector<bool>& sways,
                             std::vector<TiedWeight>& tied) const;
  void warn_of_ties(const std::vector<TiedWeight>& tied, const std::vector<NodalValue>& loads);

  void warn_of_fixed_springs(const Vector& tension, const std::vector<NodalValue>& loads);
  [[nodiscard]] double notable_weight(const std::vector<NodalValue>& loads) const;

  Settings structure_;
  bool is_constant_;  // the structure has `p_delta: true`
  const FrameNodes& nodes_;
  const Members& members_;
  Assembler& assembler_;
  ProbeList tensions_;                 // by member, along its chord
  std::vector<Reading> on_followers_;  // by node and axis: the force of members and loads
};

}  // namespace gensui
