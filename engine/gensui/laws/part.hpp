#pragma once

// A law made of laws is a struct with
//
//   static constexpr const char* type, * description;
//   static std::vector<Key> keys();
//   static Law combine(const LawInput&, int kind);      // reads its parts, and calls set_parts()
//   template <class R> static Response<R> respond(const LawPart<R>& self, const TrialMotion<R>&);
//   static double stored_energy(const LawPart<double>& self, double force);
//
// It sees its parts through LawPart, and so is compiled once whatever they are.

#include <optional>
#include <span>

#include "gensui/laws/reading.hpp"

namespace gensui {

template <class Kind>
concept CompositeLaw = requires {
  &Kind::combine;
};

/// One law in a LawTree, with the tree's numbers and states.
template <class R>
struct LawPart {
  using Respond = Response<R> (*)(const LawPart&, const TrialMotion<R>&);

  const Respond* by_kind;
  const LawNode* node;
  const R* parameters;
  const R* all_committed;
  R* all_trial;
  int state = 0;  ///< where its own begins in those two

  [[nodiscard]] Response<R> respond(const TrialMotion<R>& motion) const {
    return by_kind[node->kind](*this, motion);
  }

  [[nodiscard]] LawPart first_part() const {
    return {by_kind,       node + 1,  parameters + node->own.parameters,
            all_committed, all_trial, state + node->own.state};
  }
  /// The part of the same law that follows this one.
  [[nodiscard]] LawPart next() const {
    return {by_kind,       node + node->nodes, parameters + node->whole.parameters,
            all_committed, all_trial,          state + node->whole.state};
  }

  template <class Members>
  [[nodiscard]] const Members& parameters_as() const {
    return *reinterpret_cast<const Members*>(parameters);
  }
  template <class Members>
  [[nodiscard]] const Members& committed_as() const {
    return *reinterpret_cast<const Members*>(all_committed + state);
  }
  template <class Members>
  [[nodiscard]] Members& trial_as() const {
    return *reinterpret_cast<Members*>(all_trial + state);
  }
};

/// From its committed state.
double stored_energy_of(const LawPart<double>& part, double force);

Key part_key(const char* description);
Key parts_key(std::size_t fewest, const char* description);

/// Gives `law` its kernel and its force at rest. `parameters` and `state_size` are its own.
void set_parts(Law& law, int kind, std::span<const double> parameters, int state_size,
               std::span<const Law> parts);

template <class Kind>
void set_parts(Law& law, int kind, const ParametersOf<Kind>& typed, std::span<const Law> parts) {
  std::array<double, member_count<ParametersOf<Kind>>> numbers;
  store_members(typed, numbers.data());
  set_parts(law, kind, numbers, member_count<StateOf<Kind>>, parts);
}

/// The traits of parts that act together, which `slides` is not among.
Traits joint_traits(std::span<const Law> parts);
/// Refuses an inerter, whose inertance is in the mass matrix and so beyond the reach of a law.
void refuse_inertance(const LawProperties& part, const Settings& blamed, std::string_view holder);

inline double steepest_slope(const LawProperties& law) {
  return law.linear.stiffness + law.added_stiffness;
}

/// A slow move from rest.
Response<double> respond_from_rest(const Law& law, double deformation);
/// Where such a move first reaches this force; nothing if it never does.
std::optional<double> deformation_at(const Law& law, double force);
/// Sets the initial stiffness to the greater of the slopes on the two sides of the state at rest.
void measure_initial_stiffness(Law& law, double steepest, double size);

}  // namespace gensui
