#pragma once

#include <vector>

#include "gensui/analysis/time_history/integrator.hpp"
#include "gensui/analysis/time_history/loading.hpp"
#include "gensui/analysis/time_history/peaks.hpp"
#include "gensui/analysis/time_history/row_buffer.hpp"

namespace gensui {

/// The states of one block of steps.
struct StateBlock {
  Block displacement, velocity, acceleration;  ///< by equation
  Block amplitude;                             ///< by input of the Loading
};

/// Keeps the energy balance. Each term is measured by itself, none as what the others leave, so
/// their sum is a check on the run.
class EnergyMeter {
 public:
  /// `plan` and `loading` must outlive it.
  EnergyMeter(const TimeHistoryPlan& plan, const Loading& loading, const Start& start);

  /// Takes the state at place `t` of the block. False, and without effect, if it is not finite.
  bool add_step(const State& state, int t, bool is_stored);
  /// Takes a block once its springs are known, and writes its energies if they are stored. Places
  /// from `count` on repeat the last step.
  void add_block(const StateBlock& states, int count, AllSeries& series);
  /// Fills in the energies, with `peaks.springs` at its size.
  void finish(Peaks& peaks) const;

 private:
  /// A gap is elastic, so its work is what it holds.
  struct Gap {
    std::size_t spring;
    double energy;  // at the last step
  };

  [[nodiscard]] double stored_in(std::size_t spring, const Vector& displacement,
                                 const Vector& forces, const Vector& law_states) const;
  void write_histories(const StateBlock& states, const Block& spring_work, AllSeries& series);

  const Model* model_;
  const Loading* loading_;
  bool has_histories_;
  std::vector<int> offsets_;
  double rest_energy_;
  double initial_energy_ = 0;
  Vector initial_work_;  // by spring

  std::vector<Gap> gaps_;

  // Of the last step.
  Vector displacement_, damping_force_, spring_force_, spring_state_;

  WorkMeter input_work_;
  WorkMeter spring_work_;
  double input_ = 0;
  double peak_input_ = 0;
  double damping_ = 0;
  double structure_work_ = 0;  // of the springs that are no devices
  double device_work_ = 0;

  Steps input_steps_{}, damping_steps_{}, stored_steps_{};
  Series input_displacement_;
  Series forces_;           // scratch, by equation
  Vector negated_gravity_;  // times 2
};

}  // namespace gensui
