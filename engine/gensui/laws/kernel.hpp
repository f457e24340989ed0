#pragma once

// A law with its numbers, behind a type that does not name it. Kernels are immutable. The state
// lives in a ComponentSet, which alone can call them.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <limits>
#include <vector>

#include "gensui/laws/response.hpp"

namespace gensui {

inline constexpr int most_law_parameters = 24;
inline constexpr int most_channels = 15;  ///< of one component

template <class Members>
Members load_members(const double* numbers) {
  Members members{};
  if constexpr (!std::is_empty_v<Members>) std::memcpy(&members, numbers, sizeof members);
  return members;
}

template <class Members>
void store_members(const Members& members, double* numbers) {
  if constexpr (!std::is_empty_v<Members>) std::memcpy(numbers, &members, sizeof members);
}

/// A ScalarLaw. It holds no pointer to the heap, since a study builds millions.
class ScalarKernel {
 public:
  template <ScalarLaw Kind>
  static ScalarKernel of(const ParametersOf<Kind>& typed, int place) {
    static_assert(member_count<ParametersOf<Kind>> <= most_law_parameters);
    ScalarKernel kernel;
    kernel.kind = place;
    kernel.state_size = member_count<StateOf<Kind>>;
    store_members(typed, kernel.parameters.data());
    kernel.respond_ = [](const double* p, const double* committed, double* trial,
                         const TrialMotion<double>& motion) {
      StateOf<Kind> next{};
      const Response<double> response =
          Kind::respond(load_members<ParametersOf<Kind>>(p), load_members<StateOf<Kind>>(committed),
                        next, motion);
      store_members(next, trial);
      return response;
    };
    kernel.stored_energy_ = [](const double* p, const double* state, double force) {
      return Kind::stored_energy(load_members<ParametersOf<Kind>>(p),
                                 load_members<StateOf<Kind>>(state), force);
    };
    if constexpr (requires { &Kind::force_rate; }) {
      kernel.force_rate_ = [](const double* p, double force, double velocity) {
        return Kind::force_rate(load_members<ParametersOf<Kind>>(p), force, velocity);
      };
    }
    if constexpr (requires(StateOf<Kind> state) { state.lost_energy; })
      kernel.lost_energy_place_ = offsetof(StateOf<Kind>, lost_energy) / sizeof(double);
    return kernel;
  }

  /// True for a spring and a dashpot in series, whose force obeys an equation of first order.
  [[nodiscard]] bool has_force_rate() const { return force_rate_ != nullptr; }
  bool operator==(const ScalarKernel&) const = default;

  int kind = 0;  ///< its place in catalogue.hpp
  int state_size = 0;
  std::array<double, most_law_parameters> parameters{};

 private:
  friend class ComponentSet;
  Response<double> (*respond_)(const double*, const double*, double*,
                               const TrialMotion<double>&) = nullptr;
  double (*stored_energy_)(const double*, const double*, double) = nullptr;
  double (*force_rate_)(const double*, double, double) = nullptr;
  int lost_energy_place_ = -1;  // in the state
};

/// A law of several channels. Matrices are stored by rows. One whose state has no fixed size
/// derives from this directly; any other is a CoupledLaw in a FixedKernel.
class CoupledKernel {
 public:
  virtual ~CoupledKernel() = default;

  int channels = 0;
  int state_size = 0;
  Traits traits;
  std::vector<double> initial_stiffness, initial_damping;  ///< the tangents at rest

 private:
  friend class ComponentSet;
  virtual void respond(const double* committed, double* trial, const TrialMotion<double>* motion,
                       double* force, double* stiffness, double* damping) const = 0;
  [[nodiscard]] virtual double stored_energy(const double* state, const double* force) const = 0;
};

template <CoupledLaw Kind>
class FixedKernel final : public CoupledKernel {
 public:
  explicit FixedKernel(const ParametersOf<Kind>& parameters) : parameters_(parameters) {
    static_assert(n <= most_channels && !Kind::traits.impacts);
    channels = n;
    state_size = member_count<StateOf<Kind>>;
    traits = Kind::traits;
    Motions rest;
    rest.fill({0, 0, 0, std::numeric_limits<double>::quiet_NaN()});
    StateOf<Kind> unused{};
    const auto response = Kind::respond(parameters, StateOf<Kind>{}, unused, rest);
    for (int i = 0; i < n * n; ++i) {
      initial_stiffness.push_back(response.stiffness[i / n][i % n]);
      initial_damping.push_back(response.damping[i / n][i % n]);
    }
  }

 private:
  static constexpr int n = Kind::channels;
  using Motions = std::array<TrialMotion<double>, n>;

  void respond(const double* committed, double* trial, const TrialMotion<double>* motion,
               double* force, double* stiffness, double* damping) const override {
    Motions motions;
    std::copy_n(motion, n, motions.begin());
    StateOf<Kind> next{};
    const auto response =
        Kind::respond(parameters_, load_members<StateOf<Kind>>(committed), next, motions);
    store_members(next, trial);
    store_members(response.force, force);
    store_members(response.stiffness, stiffness);
    store_members(response.damping, damping);
  }

  [[nodiscard]] double stored_energy(const double* state, const double* force) const override {
    return Kind::stored_energy(parameters_, load_members<StateOf<Kind>>(state),
                               load_members<std::array<double, n>>(force));
  }

  ParametersOf<Kind> parameters_;
};

}  // namespace gensui
