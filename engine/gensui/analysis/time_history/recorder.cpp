#include "gensui/analysis/time_history/recorder.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "gensui/analysis/nonlinear_audit.hpp"
#include "gensui/analysis/time_history/sparse_algebra.hpp"

namespace gensui {

using enum Quantity;

Recorder::Recorder(const TimeHistoryPlan& plan, const Start& start, HistorySink& sink)
    : plan_(plan),
      model_(plan.model()),
      loading_(plan),
      stream_(plan, sink),
      energy_(plan, loading_, start),
      spring_damping_force_(plan.damping().tangent ? model_.springs.size() : 0) {
  size_blocks();
  build_rows();
  const auto stage = [&](const Vector State::*source, Block& block) {
    staging_.push_back({source, &block, Vector(block.size() * block_steps)});
  };
  stage(&State::displacement, states_.displacement);
  stage(&State::velocity, states_.velocity);
  stage(&State::acceleration, states_.acceleration);
  stage(&State::spring_force, values_[spring_force]);
  if (is_stored(info(damping_force), plan.histories)) {
    stage(&State::damping_force, values_[damping_force]);
  }
  if (plan.floor_spectra) {
    floor_acceleration_.assign(plan.floor_spectra->dofs.size(), {plan.dt, {}});
    for (Signal& signal : floor_acceleration_) signal.values.reserve(plan.steps + 1);
  }
}

void Recorder::size_blocks() {
  for (const QuantityInfo& quantity : quantities()) {
    if (quantity.quantity == damping_force && !is_stored(quantity, plan_.histories)) continue;
    values_[quantity.quantity].resize(size_of(quantity, model_));
  }
  peaks_ = values_;
  states_.displacement.resize(model_.equations);
  states_.velocity = states_.acceleration = states_.displacement;
  states_.amplitude.resize(loading_.inputs());
  by_spring_ = least_deformation_ = spring_velocity_ = values_[spring_force];
  by_storey_ = overturning_moment_ = values_[drift];
  shear_drift_ = values_[bending_drift];
}

void Recorder::build_rows() {
  const auto stack = [&](const auto& items, const auto& row_of) {
    std::vector<Row> rows;
    rows.reserve(items.size());
    for (const auto& item : items) rows.push_back(std::invoke(row_of, item));
    return stack_rows(rows, model_.equations);
  };
  spring_rows_ = stack(model_.springs, &Spring::deformation);
  if (std::ranges::any_of(model_.springs, &Spring::is_hinge)) {
    damped_rows_ = stack_rows(damped_rows(model_), model_.equations);
    damped_rate_.resize(model_.springs.size());
  }
  drift_rows_ = stack(model_.storeys, &Storey::drift);
  bending_rows_ = stack(model_.storeys, &Storey::bending_drift);
  const SparseMatrix loads = transposed(loading_.shapes());
  floor_mass_ = stack(model_.storeys, [&](const Storey& storey) {
    return multiply(storey.floor, model_.real_mass);
  });
  floor_load_ =
      stack(model_.storeys, [&](const Storey& storey) { return multiply(storey.floor, loads); });
  std::vector<Triplet> entries;
  const int dofs = model_.dof_map.rows;
  for (int input = 0; input < std::ssize(plan_.ground); ++input) {
    for (int dof = 0; dof < dofs; ++dof) {
      const double share = model_.dof_influence(dof, plan_.ground[input].direction);
      if (share != 0) entries.push_back({dof, input, share});
    }
  }
  influence_ = SparseMatrix(dofs, loading_.inputs(), entries);
}

bool Recorder::record(const State& state) {
  const auto t = static_cast<int>(steps_ % block_steps);
  if (!energy_.add_step(state, t, stream_.stores(steps_))) return false;
  for (Staging& staging : staging_) {
    const std::size_t size = staging.block->size();
    std::copy_n((state.*staging.source).begin(), size, staging.rows.data() + t * size);
  }
  for (int input = 0; input < loading_.inputs(); ++input) {
    states_.amplitude[input][t] = loading_.amplitude(input, plan_.time(steps_));
  }
  for (std::size_t s = 0; s < state.spring_damping_force.size(); ++s) {
    spring_damping_force_[s] =
        std::max(spring_damping_force_[s], std::abs(state.spring_damping_force[s]));
  }
  ++steps_;
  if (t + 1 == block_steps) process(block_steps);
  return true;
}

void Recorder::process(int count) {
  // A short block is filled up with its last step, which changes no peak and does no work.
  const auto fill_up = [count](Block& block) {
    if (count == block_steps) return;
    for (Steps& steps : block) std::fill(steps.begin() + count, steps.end(), steps[count - 1]);
  };
  for (Staging& staging : staging_) {
    transpose_into(staging.rows, *staging.block);
    fill_up(*staging.block);
  }
  fill_up(states_.amplitude);
  find_motions();
  find_springs();
  find_storeys();
  find_probes(shear, model_.storey_shear);
  find_probes(force, model_.element_force);
  find_probes(deformation, model_.element_deformation);
  find_probes(end_force, model_.end_forces);
  find_probes(reaction, model_.reactions);
  energy_.add_block(states_, count, values_);
  stream_.add(values_, steps_ - count, count);
  for (std::size_t i = 0; i < floor_acceleration_.size(); ++i) {
    const Steps& steps = values_[absolute_acceleration][plan_.floor_spectra->dofs[i]];
    Vector& samples = floor_acceleration_[i].values;
    samples.insert(samples.end(), steps.begin(), steps.begin() + count);
  }
}

void Recorder::find_motions() {
  multiply(model_.dof_map, states_.displacement, values_[displacement]);
  track(displacement);
  multiply(model_.dof_map, states_.velocity, values_[velocity]);
  track(velocity);
  multiply(model_.dof_map, states_.acceleration, values_[absolute_acceleration]);
  multiply_add(influence_, states_.amplitude, values_[absolute_acceleration]);
  track(absolute_acceleration);
}

void Recorder::find_springs() {
  track(spring_force);
  multiply(spring_rows_, states_.displacement, values_[spring_deformation]);
  track_range(values_[spring_deformation], peaks_[spring_deformation], least_deformation_);
  multiply(spring_rows_, states_.velocity, by_spring_);
  track_magnitude(by_spring_, spring_velocity_);
  if (damped_rate_.empty()) return;
  multiply(damped_rows_, states_.velocity, by_spring_);
  track_magnitude(by_spring_, damped_rate_);
}

void Recorder::find_storeys() {
  multiply(drift_rows_, states_.displacement, values_[drift]);
  track(drift);
  if (!shear_drift_.empty()) {
    multiply(bending_rows_, states_.displacement, values_[bending_drift]);
    track(bending_drift);
    by_storey_ = values_[drift];
    multiply_add(bending_rows_, states_.displacement, by_storey_, -1);
    track_magnitude(by_storey_, shear_drift_);
  }
  Block& shears = values_[total_shear];
  multiply(floor_load_, states_.amplitude, shears);
  multiply_add(floor_mass_, states_.acceleration, shears, -1);
  Steps above{};
  Steps moment{};
  for (std::size_t i = shears.size(); i-- > 0;) {
    const double height = model_.storeys[i].height;
    for (int t = 0; t < block_steps; ++t) above[t] += shears[i][t];
    for (int t = 0; t < block_steps; ++t) moment[t] += height * above[t];
    shears[i] = above;
    by_storey_[i] = moment;
  }
  track(total_shear);
  track_magnitude(by_storey_, overturning_moment_);
}

void Recorder::find_probes(Quantity quantity, const Probes& probes) {
  Block& values = values_[quantity];
  if (values.empty()) return;
  multiply(probes.of_displacement, states_.displacement, values);
  multiply_add(probes.of_spring_force, values_[spring_force], values);
  for (std::size_t i = 0; i < probes.of_gravity.size(); ++i) {
    for (double& value : values[i]) value += probes.of_gravity[i];
  }
  track(quantity);
}

Peaks Recorder::finish() {
  if (const auto left = static_cast<int>(steps_ % block_steps); left > 0) process(left);
  stream_.flush();
  Peaks peaks;
  peaks.steps = std::max<std::size_t>(steps_, 1) - 1;
  peaks.displacement = largest(peaks_[displacement]);
  peaks.velocity = largest(peaks_[velocity]);
  peaks.absolute_acceleration = largest(peaks_[absolute_acceleration]);
  const Vector most = largest(peaks_[spring_deformation]);
  const Vector least = largest(least_deformation_);
  const Vector forces = largest(peaks_[spring_force]);
  const Vector velocities = largest(spring_velocity_);
  for (std::size_t s = 0; s < most.size(); ++s) {
    peaks.springs.push_back({most[s], -least[s], forces[s], velocities[s]});
  }
  peaks.total_shear = largest(peaks_[total_shear]);
  peaks.overturning_moment = largest(overturning_moment_);
  peaks.drift = largest(peaks_[drift]);
  peaks.shear = largest(peaks_[shear]);
  peaks.element_force = largest(peaks_[force]);
  peaks.element_deformation = largest(peaks_[deformation]);
  peaks.bending_drift = largest(peaks_[bending_drift]);
  peaks.shear_drift = largest(shear_drift_);
  peaks.end_force = largest(peaks_[end_force]);
  peaks.reaction = largest(peaks_[reaction]);
  peaks.damped_rate = largest(damped_rate_);
  peaks.spring_damping_force = std::move(spring_damping_force_);
  peaks.floor_acceleration = std::move(floor_acceleration_);
  for (const Steps& steps : states_.velocity) peaks.final_velocity.push_back(steps.back());
  energy_.finish(peaks);
  return peaks;
}

}  // namespace gensui
