#pragma once

// Chains into the lanes, and peaks out of them. Part of kernel-inl.hpp.

#include "gensui/lanes/buildings-inl.hpp"

namespace gensui {
namespace {

inline const Channel& spring_in_slot(const Chain& chain, std::size_t slot) {
  return chain.plan->model().channels[chain.springs[slot]];
}

inline void BuildingLanes::place_springs(std::span<const Chain* const> chains) {
  std::vector<int> kinds(slots_.size());
  for (std::size_t slot = 0; slot < slots_.size(); ++slot)
    kinds[slot] = lane_kind(chains[0]->plan->model(), chains[0]->springs[slot]);
  std::vector<Seat> next_seat(*std::max_element(kinds.begin(), kinds.end()) + 2);  // by kind + 1
  SofteningSlot* softening = softening_.data();
  for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
    Seat& seat = next_seat[kinds[slot] + 1];
    if (seat.bank == nullptr) {
      const auto springs =
          static_cast<std::size_t>(std::count(kinds.begin(), kinds.end(), kinds[slot]));
      seat.bank = banks_.emplace_back(make_bank(kinds[slot], springs, Catalogue{})).get();
    }
    const int floor = spring_in_slot(*chains[0], slot).storey + 1;
    if (spring_in_slot(*chains[0], slot).law.traits.softens)
      (softening++)->place = {floor, static_cast<int>(slot)};
    seats_.push_back(seat);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const Channel& spring = spring_in_slot(*chains[lane], slot);
      seat.bank->set(seat.index, {floor, static_cast<int>(slot)}, lane, spring.law.linear,
                     chains[lane]->plan->model().components[spring.component].spring);
    }
    ++seat.index;
    slots_[slot].storey = &floors_[floor].state;
    ++first_slot_[floor + 1];
  }
  for (std::size_t i = 1; i < first_slot_.size(); ++i) first_slot_[i] += first_slot_[i - 1];
}

inline void BuildingLanes::fill_scheme(const TimeHistoryPlan& plan, std::size_t lane) {
  const double dt = plan.dt;
  const double beta = plan.integrator.beta;
  const double gamma = plan.integrator.gamma;
  scheme_.dt.set_lane(lane, dt);
  scheme_.a_of_x.set_lane(lane, 1 / (beta * dt * dt));
  scheme_.a_of_v.set_lane(lane, -1 / (beta * dt));
  scheme_.a_of_a.set_lane(lane, 1 - 1 / (2 * beta));
  scheme_.v_of_x.set_lane(lane, gamma / (beta * dt));
  scheme_.v_of_v.set_lane(lane, 1 - gamma / beta);
  scheme_.v_of_a.set_lane(lane, dt * (1 - gamma / (2 * beta)));
  scheme_.tolerance.set_lane(lane, plan.tolerance);
}

inline void BuildingLanes::fill_floors(const Chain& chain, std::size_t lane) {
  const double ground = chain.plan->ground[0].motion.at(0);
  double shear = 0;
  double moment = 0;
  for (int i = roof() - 1; i >= 0; --i) {
    Floor& floor = floors_[i + 1];
    const double height = chain.plan->model().storeys[i].height;
    floor.mass.set_lane(lane, chain.mass[i]);
    floor.ground_damping.set_lane(lane, chain.ground_damping[i]);
    floor.storey_damping.set_lane(lane, chain.storey_damping[i]);
    floor.p_delta_stiffness.set_lane(lane, chain.p_delta_stiffness[i]);
    floor.height.set_lane(lane, height);
    const double absolute = chain.first_acceleration[i] + ground;
    shear += chain.mass[i] * absolute;
    moment += shear * height;
    floor.state.base_velocity.set_lane(lane,
                                       scheme_.v_of_a.lane(lane) * chain.first_acceleration[i]);
    floor.state.base_acceleration.set_lane(lane,
                                           scheme_.a_of_a.lane(lane) * chain.first_acceleration[i]);
    floor.state.peak_acceleration.set_lane(lane, std::abs(absolute));
    floor.state.peak_total_shear.set_lane(lane, std::abs(shear));
    floor.state.peak_moment.set_lane(lane, std::abs(moment));
  }
}

inline void BuildingLanes::fill_slots(const Chain& chain, std::size_t lane) {
  ComponentSet components(chain.plan->model().components);
  for (std::size_t i = 0; i < slots_.size(); ++i) {
    Slot& slot = slots_[i];
    const Channel& spring = spring_in_slot(chain, i);
    const LawProperties& law = spring.law;
    Response<double> at_rest{0, law.linear.stiffness, law.linear.damping};
    if (!law.is_linear) {
      at_rest = components.respond(chain.plan->model().components[spring.component],
                                   {0, 0, chain.plan->dt, 0});
    }
    const double slope = at_rest.stiffness + at_rest.damping * scheme_.v_of_x.lane(lane) +
                         law.linear.inertance * scheme_.a_of_x.lane(lane);
    slot.slope.set_lane(lane, slope);
    slot.tangent.set_lane(lane, slope);
    slot.greatest_stiffness.set_lane(
        lane, law.linear.stiffness + law.added_stiffness + law.linear.series_stiffness);
    // A linear law lies on Newton's line but for rounding, so nothing is asked of it.
    slot.least_allowed.set_lane(lane, law.is_linear ? std::numeric_limits<double>::max()
                                                    : chain.plan->tolerance * law.reference_force);
    const double force = law.linear.inertance * dot(spring.deformation, chain.first_acceleration);
    slot.state.old_force.set_lane(lane, force);
    slot.state.peak_force.set_lane(lane, std::abs(force));
  }
}

inline Peaks BuildingLanes::peaks(const Chain& chain, std::size_t lane, std::size_t steps) const {
  const auto by_floor = [&](Pack FloorState::*member) {
    Vector values(roof());
    for (int i = 0; i < roof(); ++i) values[i] = (floors_[i + 1].state.*member).lane(lane);
    return values;
  };
  Peaks peaks;
  peaks.steps = steps;
  peaks.counts.iterations = steps + static_cast<std::size_t>(totals_.extra_iterations.lane(lane));
  peaks.displacement = by_floor(&FloorState::peak_displacement);
  peaks.velocity = by_floor(&FloorState::peak_velocity);
  peaks.absolute_acceleration = by_floor(&FloorState::peak_acceleration);
  peaks.total_shear = by_floor(&FloorState::peak_total_shear);
  peaks.overturning_moment = by_floor(&FloorState::peak_moment);
  peaks.final_displacement = by_floor(&FloorState::displacement);
  peaks.final_velocity = by_floor(&FloorState::velocity);
  peaks.input_energy = totals_.twice_input.lane(lane) / 2;
  peaks.peak_input_energy = totals_.peak_twice_input.lane(lane) / 2;
  peaks.damping_energy = totals_.twice_damping.lane(lane) / 2;

  const std::vector<Component>& components = chain.plan->model().components;
  peaks.final_components = ComponentSet(components);
  peaks.channels.resize(slots_.size());
  for (std::size_t i = 0; i < slots_.size(); ++i) {
    const LawProperties& law = spring_in_slot(chain, i).law;
    const FloorState& storey = floors_[spring_in_slot(chain, i).storey + 1].state;
    const SlotState& slot = slots_[i].state;
    const double drift = storey.drift.lane(lane);
    ChannelTrack& track = peaks.channels[chain.springs[i]];
    track.most_deformation = storey.most_drift.lane(lane);
    track.least_deformation = storey.least_drift.lane(lane);
    track.velocity = storey.peak_drift_rate.lane(lane);
    track.force = slot.peak_force.lane(lane);
    track.final_force = slot.old_force.lane(lane);
    track.work = slot.twice_work.lane(lane) / 2;
    track.stored_energy = law.linear.stiffness * drift * drift / 2;
    if (law.is_linear) continue;
    const Component& component = components[spring_in_slot(chain, i).component];
    peaks.final_components.restore(component,
                                   seats_[i].bank->state(seats_[i].index, committed_, lane));
    track.stored_energy = peaks.final_components.stored_energy(component, &track.final_force);
    if (law.traits.impacts)
      track.work = peaks.final_components.work_on_stop(component, track.final_force);
  }
  if (softening_.size() > 0) peaks.softening.resize(slots_.size());
  for (SofteningSlot& own : softening_) {
    std::array<double, member_count<SofteningTrack<double>>> numbers{};
    for_each_pack(own.track,
                  [&](const Pack& pack, std::size_t i) { numbers[i] = pack.lane(lane); });
    peaks.softening[chain.springs[own.place.slot]] =
        load_members<SofteningTrack<double>>(numbers.data());
  }
  return peaks;
}

}  // namespace
}  // namespace gensui
