#pragma once

#include <cstddef>
#include <vector>

#include "gensui/analysis/time_history/energy_meter.hpp"

namespace gensui {

/// Turns the state at every step into peaks, energies and stored histories.
class Recorder {
 public:
  /// `plan` and `sink` must outlive it.
  Recorder(const TimeHistoryPlan& plan, const Start& start, HistorySink& sink);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;

  /// Takes step 0, then step 1, and so on. False, and without effect, if the state is not finite.
  [[nodiscard]] bool record(const State& state);
  /// All but the status and the counts.
  Peaks finish();

 private:
  /// Steps as they arrive, one row each, until there are enough for a block.
  struct Staging {
    const Vector State::*source;
    Block* block;
    Vector rows;
  };

  void size_blocks();
  void build_rows();
  void process(int count);
  void find_motions();
  void find_springs();
  void find_storeys();
  void find_probes(Quantity quantity, const Probes& probes);
  void track(Quantity quantity) { track_magnitude(values_[quantity], peaks_[quantity]); }

  const TimeHistoryPlan& plan_;
  const Model& model_;
  Loading loading_;
  HistoryStream stream_;
  EnergyMeter energy_;
  std::size_t steps_ = 0;  // recorded, step 0 included

  std::vector<Staging> staging_;
  StateBlock states_;
  QuantityBlocks values_;
  QuantityBlocks peaks_;  // for spring_deformation, the most

  SparseMatrix spring_rows_, damped_rows_;           // springs × equations
  SparseMatrix drift_rows_, bending_rows_;           // storeys × equations
  SparseMatrix floor_mass_;                          // storeys × equations
  SparseMatrix floor_load_;                          // storeys × inputs
  SparseMatrix influence_;                           // dofs × inputs
  Block by_spring_, by_storey_;                      // scratch
  Block least_deformation_, spring_velocity_, damped_rate_;  // peaks; the first is negated
  Block shear_drift_, overturning_moment_;           // peaks
  Vector spring_damping_force_;                      // peaks
  std::vector<Signal> floor_acceleration_;
};

}  // namespace gensui
