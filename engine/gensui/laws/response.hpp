#pragma once

// What a law is: a struct of static functions, which go from a committed state straight to a trial
// motion and write every member of the trial state. The two states are different objects.
//
//   static constexpr Traits traits;
//   template <class R> struct Parameters { R …; };   // R's only, or structs or arrays of them
//   template <class R> struct State { R …; };        // likewise; all zero at rest
//
// R is double or a pack of vector lanes: see lane_math.hpp. A CoupledLaw is only ever given double,
// so its functions need not be templates, and may use any C++.

#include <array>
#include <concepts>
#include <type_traits>

#include "gensui/laws/lane_math.hpp"

namespace gensui {

/// What solvers must know of a law before they call it.
struct Traits {
  /// If not, as for a dashpot, static analyses leave it out and a run starts with it relaxed.
  bool carries_static_force = true;
  /// If not, it may be given zero for the velocity and the time step.
  bool uses_velocity = false;
  /// A stop. Steps are halved while it is in contact: see solve/integrator.hpp. One that is not
  /// elastic sums what it dissipates in a `lost_energy` of its state.
  bool impacts = false;
  /// It has a slip force in place of a yield point, and so no ductility.
  bool slides = false;
  /// It can lose strength: its tangent may be negative, and its force may drop at once.
  bool softens = false;
  /// The force of a member's moving geometry. It is elastic, and its tangent may be indefinite.
  bool is_geometric = false;
};

inline constexpr Traits dashpot_traits{.carries_static_force = false, .uses_velocity = true};

/// The motion of one channel at the end of a trial step.
template <class R>
struct TrialMotion {
  R deformation;
  R velocity;
  R dt;  ///< s; 0 asks for the instantaneous response, in which dashpots do not move
  /// The force that Newton's last linearisation gives here, or NaN. A law with a near-vertical
  /// tangent may linearise at that force rather than at this velocity, and answer from that line.
  R predicted_force;
};

template <class R>
struct Response {
  R force;
  R stiffness;  ///< ∂force/∂deformation, consistent with the step
  R damping;    ///< ∂force/∂velocity
};

/// The same for N channels. Entry [i][j] is the derivative of force i by the motion of channel j.
template <class R, int N>
struct CoupledResponse {
  std::array<R, N> force;
  std::array<std::array<R, N>, N> stiffness;
  std::array<std::array<R, N>, N> damping;
};

template <class Kind>
using ParametersOf = typename Kind::template Parameters<double>;
template <class Kind>
using StateOf = typename Kind::template State<double>;

/// How many numbers a law's parameters or state hold.
template <class Members>
inline constexpr int member_count = sizeof(Members) / sizeof(double);

// clang-format off
template <class Kind>
concept HasLawData = std::is_trivially_copyable_v<ParametersOf<Kind>> &&
                     std::is_trivially_copyable_v<StateOf<Kind>> &&
                     std::same_as<decltype(Kind::traits), const Traits>;

/// One force from one deformation. stored_energy() is what unloading would give back.
template <class Kind>
concept ScalarLaw = HasLawData<Kind> &&
    requires(const ParametersOf<Kind>& parameters, const StateOf<Kind>& committed,
             StateOf<Kind>& trial, const TrialMotion<double>& motion, double force) {
  { Kind::respond(parameters, committed, trial, motion) } -> std::same_as<Response<double>>;
  { Kind::stored_energy(parameters, committed, force) } -> std::same_as<double>;
};

/// Kind::channels forces, each of which may depend on all the deformations. stored_energy() is that
/// of all the channels together.
template <class Kind>
concept CoupledLaw = HasLawData<Kind> &&
    requires(const ParametersOf<Kind>& parameters, const StateOf<Kind>& committed,
             StateOf<Kind>& trial, const std::array<TrialMotion<double>, Kind::channels>& motion,
             const std::array<double, Kind::channels>& force) {
  { Kind::respond(parameters, committed, trial, motion) }
      -> std::same_as<CoupledResponse<double, Kind::channels>>;
  { Kind::stored_energy(parameters, committed, force) } -> std::same_as<double>;
};
// clang-format on

}  // namespace gensui
