#pragma once

// The mechanics of one Newmark step for a vector of shear buildings. Part of kernel-inl.hpp.

#include "gensui/lanes/banks-inl.hpp"
#include "gensui/lanes/modal-inl.hpp"
#include "gensui/observe/softening_track.hpp"

namespace gensui {
namespace {

/// The ground acceleration around the step that has just been solved.
struct Ground {
  Pack before, now, next;
};

struct SofteningSlot {
  SofteningTrack<Pack> track;
  Place place;
};

inline std::size_t count_softening(const Model& model) {
  std::size_t count = 0;
  for (const Channel& spring : model.channels) count += spring.law.traits.softens ? 1 : 0;
  return count;
}

class BuildingLanes {
 public:
  /// One chain for each lane, all of one layout.
  explicit BuildingLanes(std::span<const Chain* const> chains)
      : has_storey_springs_only_(chains[0]->has_storey_springs_only),
        is_trapezoidal_(chains[0]->is_trapezoidal),
        floors_(chains[0]->mass.size() + 1),
        slots_(chains[0]->springs.size()),
        first_slot_(floors_.size() + 1, 0),
        correction_(floors_.size() - 1),
        softening_(count_softening(chains[0]->plan->model())),
        modal_(chains) {
    place_springs(chains);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      fill_scheme(*chains[lane]->plan, lane);
      fill_floors(*chains[lane], lane);
      fill_slots(*chains[lane], lane);
    }
    relinearise(negate(every_lane()));
  }

  /// Sets up the first step, which ends at this ground acceleration.
  void start(const Pack& ground) {
    for (int i = 1; i <= roof(); ++i) floors_[i].state.increment = floor_force(floors_[i], ground);
    load_storeys();
    if (!is_trapezoidal_) return;
    for (int i = 1; i <= roof(); ++i)
      floors_[i].state.base_acceleration = floors_[i].state.base_acceleration + ground;
  }

  /// Newton's method. Gives the running lanes that did not converge, or met an unstable tangent.
  PackMask solve_step(const PackMask& is_running) {
    if (has_storey_springs_only_ && banks_.size() == 1 && modal_.empty()) {
      if (banks_[0]->substitute_and_test(view(), floors_.data())) return negate(every_lane());
    } else {
      substitute();
    }
    PackMask is_iterating = both(is_running, negate(evaluate<false>()));
    for (int iteration = 1; iteration < most_lane_iterations && any(is_iterating); ++iteration) {
      relinearise(is_iterating);
      correct(is_iterating);
      totals_.extra_iterations =
          totals_.extra_iterations + select(is_iterating, Pack(1.0), Pack(0.0));
      is_iterating = both(is_iterating, negate(evaluate<true>()));
    }
    return one_of(is_iterating, both(is_running, totals_.least_inverse_pivot < Pack(0.0)));
  }

  /// Accepts the solved step, notes its peaks and energies, and sets up the next one.
  void commit_step(const Ground& ground) {
    committed_ = 1 - committed_;
    if (is_trapezoidal_) return commit_trapezoidal_step(ground);
    if (!modal_.empty())
      totals_.twice_damping = totals_.twice_damping + modal_.twice_work(floors_.data());
    commit_floors(ground);
    if (has_storey_springs_only_) return sweep_storeys<true, true, true>();
    sweep_storeys<true, false, false>();
    load_storeys();
  }

  /// After commit_step(). It has nothing to do unless some law softens.
  GENSUI_INLINE void note_softening() {
    for (std::size_t i = 0; i < softening_.size(); ++i) {
      const Floor* floor = floors_.data() + softening_[i].place.floor;
      Pack rate = floor->state.velocity - floor[-1].state.velocity;
      track_softening(softening_[i].track, slots_[softening_[i].place.slot].state.old_force, rate,
                      rate);
    }
  }

  /// The lanes in which some |drift| has reached ratio · height.
  [[nodiscard]] PackMask exceeds_drift(const Pack& ratio) const {
    PackMask exceeds = negate(every_lane());
    for (std::size_t i = 1; i < floors_.size(); ++i) {
      exceeds = one_of(exceeds, magnitude(floors_[i].state.drift) >= ratio * floors_[i].height);
    }
    return exceeds;
  }

  [[nodiscard]] Peaks peaks(const Chain& chain, std::size_t lane, std::size_t steps) const;

  /// Brings a finished lane to rest, so that it makes the others iterate no more.
  void clear(std::size_t lane) {
    for (Floor& floor : floors_) clear_lane(floor.state, lane);
    for (Slot& slot : slots_) clear_lane(slot.state, lane);
    for (const auto& bank : banks_) bank->clear(lane);
    modal_.clear(lane);
  }

 private:
  struct Totals {
    Pack twice_input, peak_twice_input, twice_damping, extra_iterations;
    Pack least_inverse_pivot;  // below 0 if a falling branch has outweighed the mass
  };
  /// Where a slot's spring is kept.
  struct Seat {
    Bank* bank;
    std::size_t index;
  };

  [[nodiscard]] int roof() const { return static_cast<int>(floors_.size()) - 1; }
  StepView view() { return {&scheme_, floors_.data(), slots_.data(), committed_}; }

  void place_springs(std::span<const Chain* const> chains);
  void fill_scheme(const TimeHistoryPlan& plan, std::size_t lane);
  void fill_floors(const Chain& chain, std::size_t lane);
  void fill_slots(const Chain& chain, std::size_t lane);

  void load_storeys() {
    for (const auto& bank : banks_) bank->predict(view());
    sweep_storeys<false, true, false>();
  }

  /// Tries the increments, and gives the lanes in which every spring lies on Newton's line. The
  /// test is a loop of its own because short chains of operations overlap better.
  template <bool AllowsRounding>
  PackMask evaluate() {
    for (const auto& bank : banks_) bank->evaluate(view());
    Pack tolerance = scheme_.tolerance;
    PackMask has_converged = every_lane();
    for (const Slot& slot : slots_) {
      const FloorState& storey = *slot.storey;
      Pack on_line = plus_product(slot.state.intercept, slot.slope, storey.drift_increment);
      Pack allowed = plus_product(slot.least_allowed, tolerance, slot.state.peak_force);
      if constexpr (AllowsRounding) {
        // A dashpot or a gap has no force to measure by until it acts, and may be steep.
        Pack noise = magnitude(slot.tangent * storey.drift_increment) +
                     magnitude(slot.state.intercept) +
                     magnitude(slot.greatest_stiffness * storey.drift);
        allowed = allowed + tolerance * magnitude(slot.state.force) + Pack(1e-14) * noise;
      }
      has_converged = both(has_converged, magnitude(slot.state.force - on_line) <= allowed);
    }
    return has_converged;
  }

  /// The second half of the step's first solve, from the ground up.
  void substitute() {
    if (modal_.empty()) return substitute_floors<true>();
    substitute_floors<false>();
    modal_.correct_step(scheme_, floors_.data());
    for (int i = 1; i <= roof(); ++i)
      start_drift(floors_[i].state, floors_[i].state.increment - floors_[i - 1].state.increment);
  }

  template <bool StartsDrifts>
  GENSUI_INLINE void substitute_floors() {
    Pack below(0.0);
    for (Floor *floor = &floors_[1], *end = floor + roof(); floor != end; ++floor) {
      Pack own = substituted(*floor, below);
      floor->state.increment = own;
      if constexpr (StartsDrifts) start_drift(floor->state, own - below);
      below = own;
    }
  }

  /// In the iterating lanes, moves each spring's line to its latest trial. Then refactors, and
  /// starts to solve for what the lines had missed. In the other lanes it repeats the same
  /// arithmetic.
  void relinearise(const PackMask& is_iterating) {
    Pack link_above(0.0);   // what the floors above add to this floor's pivot
    Pack force_above(0.0);  // and to its right-hand side
    const Scheme scheme = scheme_;
    for (int i = roof(); i >= 1; --i) {
      Floor& floor = floors_[i];
      const Pack increment = floor.state.drift_increment;
      Pack link = plus_product(floor.p_delta_stiffness, scheme.v_of_x, floor.storey_damping);
      Pack missed(0.0);
      for (Slot *slot = slots_.data() + first_slot_[i], *end = slots_.data() + first_slot_[i + 1];
           slot != end; ++slot) {
        SlotState& state = slot->state;
        missed = missed + (state.force - plus_product(state.intercept, slot->slope, increment));
        slot->slope = select(is_iterating, slot->tangent, slot->slope);
        state.intercept = select(is_iterating, minus_product(state.force, slot->slope, increment),
                                 state.intercept);
        link = link + slot->slope;
      }
      const Pack own =
          plus_product(scheme.a_of_x * floor.mass, scheme.v_of_x, floor.ground_damping);
      floor.inverse_pivot = Pack(1.0) / ((own + link) + link_above);
      totals_.least_inverse_pivot = minimum(floor.inverse_pivot, totals_.least_inverse_pivot);
      floor.carry = link * floor.inverse_pivot;
      link_above = minus_product(link, link * link, floor.inverse_pivot);
      correction_[i - 1] = force_above - missed;
      force_above = plus_product(missed, floor.carry, correction_[i - 1]);
    }
    if (!modal_.empty()) modal_.refactor(scheme_, floors_.data());
  }

  void correct(const PackMask& is_iterating) {
    Pack below(0.0);
    for (int i = 1; i <= roof(); ++i) {
      below = plus_product(correction_[i - 1] * floors_[i].inverse_pivot, floors_[i].carry, below);
      correction_[i - 1] = select(is_iterating, below, Pack(0.0));
    }
    if (!modal_.empty()) modal_.correct_iteration(scheme_, correction_.data());
    below = Pack(0.0);
    for (int i = 1; i <= roof(); ++i) {
      FloorState& state = floors_[i].state;
      const Pack drift = correction_[i - 1] - below;
      below = correction_[i - 1];
      state.increment = state.increment + below;
      state.drift_increment = state.drift_increment + drift;
      state.drift = state.drift + drift;
    }
  }

  /// The floor's inertia and its damping to the ground, were x zero.
  GENSUI_INLINE static Pack floor_force(const Floor& floor, const Pack& ground) {
    return plus_product(floor.ground_damping * floor.state.base_velocity, floor.mass,
                        floor.state.base_acceleration + ground);
  }

  // The next two loops are apart so that the sums which each carries from floor to floor stay in
  // registers.

  /// Moves the floors, and leaves floor_force() of the next step in their increments.
  [[gnu::noinline]] void commit_floors(const Ground& ground) {
    const Scheme& scheme = scheme_;
    Pack shear(0.0), moment(0.0), mass_travel(0.0), damping_work(0.0);
    for (Floor *floor = &floors_.back(), *end = floors_.data(); floor != end; --floor) {
      FloorState& state = floor->state;
      Pack x = state.increment;
      Pack velocity = plus_product(state.base_velocity, scheme.v_of_x, x);
      Pack acceleration = plus_product(state.base_acceleration, scheme.a_of_x, x);
      Pack absolute = acceleration + ground.now;
      damping_work =
          plus_product(damping_work, floor->ground_damping * x, state.velocity + velocity);
      mass_travel = plus_product(mass_travel, floor->mass, x);
      shear = plus_product(shear, floor->mass, absolute);
      // W·drift is −h times the geometric stiffness times the drift; `shear` is −V.
      moment = plus_product(moment, plus_product(shear, floor->p_delta_stiffness, state.drift),
                            floor->height);
      state.displacement = state.displacement + x;
      state.velocity = velocity;
      state.base_velocity = plus_product(scheme.v_of_v * velocity, scheme.v_of_a, acceleration);
      state.base_acceleration = plus_product(scheme.a_of_v * velocity, scheme.a_of_a, acceleration);
      state.increment = floor_force(*floor, ground.next);
      raise_peak(state.peak_displacement, state.displacement);
      raise_peak(state.peak_velocity, velocity);
      raise_peak(state.peak_acceleration, absolute);
      raise_peak(state.peak_total_shear, shear);
      raise_peak(state.peak_moment, moment);
    }
    add_energies(ground, mass_travel, damping_work);
  }

  GENSUI_INLINE static void commit_slot(SlotState& state, const Pack& drift_increment) {
    Pack force = state.force;
    state.twice_work = plus_product(state.twice_work, state.old_force + force, drift_increment);
    raise_peak(state.peak_force, force);
    state.old_force = force;
    state.intercept = force;
  }

  /// From the roof down: commits the storeys, or completes and eliminates the next step's
  /// right-hand side, or does both at once.
  template <bool Commits, bool Loads, bool StoreySpringsOnly>
  [[gnu::noinline]] void sweep_storeys() {
    Pack damping_work(0.0), force_above(0.0);
    Slot* slots_end = slots_.data() + slots_.size();
    const int* first_slot = &first_slot_[roof()];
    for (Floor *floor = &floors_.back(), *end = floors_.data(); floor != end;
         --floor, --first_slot) {
      Slot* const slots = StoreySpringsOnly ? slots_end - 1 : slots_.data() + *first_slot;
      FloorState& state = floor->state;
      if constexpr (Commits) {
        Pack increment = state.drift_increment;
        Pack rate = state.velocity - floor[-1].state.velocity;
        damping_work =
            plus_product(damping_work, floor->storey_damping * increment, state.drift_rate + rate);
        state.drift_rate = rate;
        raise_peak(state.peak_drift_rate, rate);
        state.most_drift = maximum(state.drift, state.most_drift);
        state.least_drift = minimum(state.drift, state.least_drift);
        for (Slot* slot = slots; slot != slots_end; ++slot) commit_slot(slot->state, increment);
      }
      if constexpr (Loads) {
        Pack storey =
            StoreySpringsOnly ? slots->state.intercept : floor->p_delta_stiffness * state.drift;
        if constexpr (!StoreySpringsOnly) {
          for (const Slot* slot = slots; slot != slots_end; ++slot)
            storey = storey + slot->state.intercept;
        }
        storey = plus_product(storey, floor->storey_damping,
                              state.base_velocity - floor[-1].state.base_velocity);
        state.increment = force_above - (state.increment + storey);
        force_above = plus_product(storey, floor->carry, state.increment);
      }
      slots_end = slots;
    }
    if constexpr (Commits) totals_.twice_damping = totals_.twice_damping + damping_work;
  }

  GENSUI_INLINE void add_energies(const Ground& ground, const Pack& mass_travel,
                                  const Pack& twice_damping) {
    totals_.twice_input =
        minus_product(totals_.twice_input, ground.before + ground.now, mass_travel);
    raise_peak(totals_.peak_twice_input, totals_.twice_input);
    totals_.twice_damping = totals_.twice_damping + twice_damping;
  }

  void commit_trapezoidal_step(const Ground& ground);

  Scheme scheme_{};
  Totals totals_{};
  bool has_storey_springs_only_;
  bool is_trapezoidal_;
  std::size_t committed_ = 0;
  PackArray<Floor> floors_;
  PackArray<Slot> slots_;        // by rising storey
  std::vector<int> first_slot_;  // by floor, and one more
  std::vector<Seat> seats_;      // by slot
  std::vector<std::unique_ptr<Bank>> banks_;
  PackArray<Pack> correction_;
  PackArray<SofteningSlot> softening_;
  ModalLanes modal_;
};

// Most studies spend their time here. Average acceleration, with c = 2/dt, makes both loops above
// short enough to be one:
//   v₁ = c·x − v₀        a₁ = c²·x − 2c·v₀ − a₀        (v₀ + v₁)·x = c·x²
// Here base_acceleration is absolute, and base_velocity and drift_rate are not kept.
[[gnu::noinline]] inline void BuildingLanes::commit_trapezoidal_step(const Ground& ground) {
  Pack c = scheme_.v_of_x;
  Pack grounds = ground.now + ground.next;
  Pack shear(0.0), moment(0.0), mass_travel(0.0), damping_work(0.0), force_above(0.0);
  Floor* floor = &floors_.back();
  Pack velocity = product_minus(c, floor->state.increment, floor->state.velocity);
  for (Slot *slot = slots_.data() + slots_.size(), *end = slots_.data(); slot != end; --floor) {
    FloorState& state = floor->state;
    SlotState& spring = (--slot)->state;
    Pack x = state.increment;
    Pack absolute = plus_product(state.base_acceleration, scheme_.a_of_x, x);
    mass_travel = plus_product(mass_travel, floor->mass, x);
    damping_work = plus_product(damping_work, floor->ground_damping * x, x);
    state.displacement = state.displacement + x;
    raise_peak(state.peak_displacement, state.displacement);
    shear = plus_product(shear, floor->mass, absolute);
    moment = plus_product(moment, shear, floor->height);
    raise_peak(state.peak_acceleration, absolute);
    state.base_acceleration = plus_product(grounds - absolute, scheme_.a_of_v, velocity);
    Pack own_force =
        minus_product(floor->mass * state.base_acceleration, floor->ground_damping, velocity);
    state.velocity = velocity;
    raise_peak(state.peak_velocity, velocity);

    Pack velocity_below = product_minus(c, floor[-1].state.increment, floor[-1].state.velocity);
    Pack rate = velocity - velocity_below;
    velocity = velocity_below;
    Pack storey = minus_product(spring.force, floor->storey_damping, rate);
    state.increment = force_above - (own_force + storey);
    force_above = plus_product(storey, floor->carry, state.increment);
    raise_peak(state.peak_drift_rate, rate);
    state.most_drift = maximum(state.drift, state.most_drift);
    state.least_drift = minimum(state.drift, state.least_drift);
    damping_work = plus_product(damping_work, floor->storey_damping * state.drift_increment,
                                state.drift_increment);
    commit_slot(spring, state.drift_increment);
    raise_peak(state.peak_total_shear, shear);
    raise_peak(state.peak_moment, moment);
  }
  add_energies(ground, mass_travel, c * damping_work);
}

}  // namespace
}  // namespace gensui
