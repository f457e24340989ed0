#pragma once

// Takes a vector of buildings through their records, and lets each lane end in its own time.
// Part of kernel-inl.hpp.

#include "gensui/lanes/transfer-inl.hpp"

namespace gensui {
namespace {

class LaneStepper {
 public:
  /// `chains` has one entry for each lane; those beyond results.size() only fill the vector.
  LaneStepper(std::span<const Chain* const> chains, std::span<std::optional<Peaks>> results)
      : buildings_(chains), chains_(chains), results_(results), ground_(block_steps + 2) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const std::optional<double>& limit = plan(lane).stop_at_drift_ratio;
      may_collapse_ |= limit.has_value();
      collapse_ratio_.set_lane(lane, limit.value_or(std::numeric_limits<double>::infinity()));
      is_running_[lane] = lane < results.size();
      if (!is_running_[lane]) buildings_.clear(lane);
    }
  }

  void run(const Monitor& monitor) {
    sample_ground(0);
    buildings_.start(ground_[1]);
    for (std::size_t step = 0; std::count(is_running_.begin(), is_running_.end(), true) > 0;) {
      monitor.throw_if_stopped();
      sample_ground(step);
      step = run_block(step);
    }
  }

 private:
  static constexpr std::size_t block_steps = 128;

  [[nodiscard]] const TimeHistoryPlan& plan(std::size_t lane) const { return *chains_[lane]->plan; }

  /// The ground acceleration from step `first` on. Neighbours often share a record.
  void sample_ground(std::size_t first) {
    std::array<double, block_steps + 2> samples{};
    const TimeHistoryPlan* sampled = nullptr;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const Motion& motion = plan(lane).ground[0].motion;
      if (sampled == nullptr || sampled->dt != plan(lane).dt ||
          sampled->ground[0].motion.record != motion.record) {
        sampled = &plan(lane);
        for (std::size_t i = 0; i < samples.size(); ++i)
          samples[i] = motion.record->acceleration.at(sampled->time(first + i));
      }
      const double scale = is_running_[lane] ? motion.scale : 0;
      for (std::size_t i = 0; i < samples.size(); ++i)
        ground_[i].set_lane(lane, scale * samples[i]);
    }
  }

  /// Steps on from `first` until the block or a lane ends; gives the last step taken.
  std::size_t run_block(std::size_t first) {
    std::size_t last = first + block_steps;
    Pack running(0.0);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      if (!is_running_[lane]) continue;
      last = std::min(last, plan(lane).steps);
      running.set_lane(lane, 1);
    }
    const PackMask is_running = running > Pack(0.0);
    const PackMask no_lane = negate(every_lane());
    PackMask is_stuck = no_lane;
    PackMask has_collapsed = no_lane;
    std::size_t step = first;
    for (const Pack* ground = ground_.data(); step < last && !any(one_of(is_stuck, has_collapsed));
         ++ground, ++step) {
      is_stuck = buildings_.solve_step(is_running);
      buildings_.commit_step({ground[0], ground[1], ground[2]});
      buildings_.note_softening();
      if (may_collapse_)
        has_collapsed = both(is_running, buildings_.exceeds_drift(collapse_ratio_));
    }
    end_lanes(step, select(is_stuck, Pack(1.0), Pack(0.0)),
              select(has_collapsed, Pack(1.0), Pack(0.0)));
    return step;
  }

  void end_lanes(std::size_t step, const Pack& is_stuck, const Pack& has_collapsed) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const bool stuck = is_stuck.lane(lane) != 0;
      const bool collapsed = has_collapsed.lane(lane) != 0;
      if (!is_running_[lane] || (!stuck && !collapsed && step < plan(lane).steps)) continue;
      if (!stuck) keep(lane, step, collapsed);
      is_running_[lane] = false;
      buildings_.clear(lane);
    }
  }

  void keep(std::size_t lane, std::size_t step, bool has_collapsed) {
    Peaks peaks = buildings_.peaks(*chains_[lane], lane, step);
    // The general stepper can say when a run diverged.
    if (!std::isfinite(peaks.input_energy + peaks.damping_energy)) return;
    if (has_collapsed) peaks.status = Status::collapsed;
    results_[lane] = std::move(peaks);
  }

  BuildingLanes buildings_;
  Pack collapse_ratio_{};
  std::span<const Chain* const> chains_;
  std::span<std::optional<Peaks>> results_;
  PackArray<Pack> ground_;
  std::array<bool, lane_count> is_running_{};
  bool may_collapse_ = false;
};

inline void run_chains(std::span<const Chain* const> chains, std::span<std::optional<Peaks>> peaks,
                       const Monitor& monitor) {
  assert(!chains.empty() && chains.size() <= lane_count && peaks.size() == chains.size());
  std::array<const Chain*, lane_count> filled{};
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    filled[lane] = chains[std::min(lane, chains.size() - 1)];
  LaneStepper(filled, peaks).run(monitor);
}

}  // namespace
}  // namespace gensui
