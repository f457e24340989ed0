#pragma once

// The mechanics of one Newmark step for a vector of shear buildings. Part of kernel-inl.hpp.

#include "gensui/analysis/lanes/banks-inl.hpp"
#include "gensui/analysis/lanes/modal-inl.hpp"

namespace gensui {
namespace {

/// The ground acceleration around the step that has just been solved.
struct Ground {
  Pack before, now, next;
};

class BuildingLanes {
 public:
  /// One chain for each lane, all of one layout.
  explicit BuildingLanes(std::span<const Chain* const> chains)
      : is_plain_(chains[0]->is_plain),
        floors_(chains[0]->mass.size() + 1),
        slots_(chains[0]->springs.size()),
        first_slot_(floors_.size() + 1, 0),
        correction_(floors_.size() - 1),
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
  void start(const Pack& ground) { load_next_step({Pack(0.0), Pack(0.0), ground}); }

  /// Newton's method. Gives the running lanes that it could not settle.
  PackMask solve_step(const PackMask& is_running) {
    substitute();
    PackMask is_open = both(is_running, negate(evaluate()));
    for (int iteration = 1; iteration < most_lane_iterations && any(is_open); ++iteration) {
      relinearise(is_open);
      correct(is_open);
      totals_.extra_iterations = totals_.extra_iterations + select(is_open, Pack(1.0), Pack(0.0));
      is_open = both(is_open, negate(evaluate()));
    }
    return is_open;
  }

  /// Accepts the solved step, notes its peaks and energies, and sets up the next one.
  void commit_step(const Ground& ground) {
    committed_ = 1 - committed_;
    if (!modal_.empty())
      totals_.twice_damping = totals_.twice_damping + modal_.twice_work(floors_.data());
    if (is_plain_) return sweep<true, true, true>(ground);
    sweep<true, false, false>(ground);
    load_next_step(ground);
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

  /// Brings a finished lane to rest, so that it costs the others nothing.
  void clear(std::size_t lane) {
    for (Floor& floor : floors_) clear_lane(floor.state, lane);
    for (Slot& slot : slots_) clear_lane(slot.state, lane);
    for (const auto& bank : banks_) bank->clear(lane);
    modal_.clear(lane);
  }

 private:
  struct Totals {
    Pack twice_input, peak_twice_input, twice_damping, extra_iterations;
  };
  struct Seat {
    const Bank* bank;
    std::size_t index;
  };
  /// A floor's motion, as the sweep hands it from one storey to the next.
  struct FloorMotion {
    Pack increment, velocity, velocity_sum, acceleration;
  };

  [[nodiscard]] int roof() const { return static_cast<int>(floors_.size()) - 1; }
  StepView view() { return {&scheme_, floors_.data(), slots_.data(), committed_}; }

  void place_springs(std::span<const Chain* const> chains);
  void fill_scheme(const TimeHistoryPlan& plan, std::size_t lane);
  void fill_floors(const Chain& chain, std::size_t lane);
  void fill_slots(const Chain& chain, std::size_t lane);

  void load_next_step(const Ground& ground) {
    for (const auto& bank : banks_) bank->predict(view());
    sweep<false, true, false>(ground);
  }

  PackMask evaluate() {
    PackMask is_settled = every_lane();
    for (const auto& bank : banks_) is_settled = both(is_settled, bank->evaluate(view()));
    return is_settled;
  }

  /// The second half of the step's first solve, from the ground up.
  void substitute() {
    Pack below(0.0);
    for (Floor *floor = &floors_[1], *end = floor + roof(); floor != end; ++floor) {
      below = plus_product(floor->state.increment * floor->inverse_pivot, floor->carry, below);
      floor->state.increment = below;
    }
    if (!modal_.empty()) modal_.correct_step(scheme_, floors_.data());
  }

  /// In the open lanes, moves each spring's line to its latest trial. Then refactors, and starts to
  /// solve for what the lines had missed. In the other lanes it repeats the same arithmetic.
  void relinearise(const PackMask& is_open) {
    Pack link_above(0.0);   // what the floors above add to this floor's pivot
    Pack force_above(0.0);  // and to its right-hand side
    const Scheme scheme = scheme_;
    for (int i = roof(); i >= 1; --i) {
      Floor& floor = floors_[i];
      const Pack increment = drift_increment(&floor);
      Pack link = plus_product(floor.geometric_stiffness, scheme.v_of_x, floor.storey_damping);
      Pack missed(0.0);
      for (Slot *slot = slots_.data() + first_slot_[i], *end = slots_.data() + first_slot_[i + 1];
           slot != end; ++slot) {
        SlotState& state = slot->state;
        missed = missed + (state.force - plus_product(state.intercept, slot->slope, increment));
        slot->slope = select(is_open, slot->tangent, slot->slope);
        state.intercept =
            select(is_open, minus_product(state.force, slot->slope, increment), state.intercept);
        link = link + slot->slope;
      }
      const Pack own =
          plus_product(scheme.a_of_x * floor.mass, scheme.v_of_x, floor.ground_damping);
      floor.inverse_pivot = Pack(1.0) / ((own + link) + link_above);
      floor.carry = link * floor.inverse_pivot;
      link_above = minus_product(link, link * link, floor.inverse_pivot);
      correction_[i - 1] = force_above - missed;
      force_above = plus_product(missed, floor.carry, correction_[i - 1]);
    }
    if (!modal_.empty()) modal_.refactor(scheme_, floors_.data());
  }

  void correct(const PackMask& is_open) {
    Pack below(0.0);
    for (int i = 1; i <= roof(); ++i) {
      below = plus_product(correction_[i - 1] * floors_[i].inverse_pivot, floors_[i].carry, below);
      correction_[i - 1] = select(is_open, below, Pack(0.0));
    }
    if (!modal_.empty()) modal_.correct_iteration(scheme_, correction_.data());
    for (int i = 1; i <= roof(); ++i)
      floors_[i].state.increment = floors_[i].state.increment + correction_[i - 1];
  }

  template <bool Commits>
  GENSUI_INLINE static FloorMotion motion_of(const FloorState& state, const Scheme& scheme) {
    if constexpr (!Commits) return {Pack(0.0), state.velocity, Pack(0.0), state.acceleration};
    const Pack& x = state.increment;
    const Pack velocity = plus_product(
        plus_product(scheme.v_of_v * state.velocity, scheme.v_of_a, state.acceleration),
        scheme.v_of_x, x);
    const Pack acceleration = plus_product(
        plus_product(scheme.a_of_v * state.velocity, scheme.a_of_a, state.acceleration),
        scheme.a_of_x, x);
    return {x, velocity, state.velocity + velocity, acceleration};
  }

  GENSUI_INLINE static void commit_floor(FloorState& state, const FloorMotion& own,
                                         const FloorMotion& below) {
    state.velocity = own.velocity;
    state.acceleration = own.acceleration;
    state.displacement = state.displacement + own.increment;
    state.drift = state.drift + (own.increment - below.increment);
    raise_peak(state.peak_displacement, state.displacement);
    raise_peak(state.peak_velocity, own.velocity);
    raise_peak(state.peak_drift_rate, own.velocity - below.velocity);
    state.most_drift = maximum(state.drift, state.most_drift);
    state.least_drift = minimum(state.drift, state.least_drift);
  }

  GENSUI_INLINE static void commit_slot(SlotState& state, const Pack& drift_increment) {
    const Pack force = state.force;
    state.twice_work = plus_product(state.twice_work, state.old_force + force, drift_increment);
    raise_peak(state.peak_force, force);
    state.old_force = force;
    state.intercept = force;
  }

  /// One pass from the roof down, which commits the solved step, or forms and eliminates the next
  /// step's right-hand side, or does both at once. The time of a study is spent here.
  template <bool Commits, bool Loads, bool IsPlain>
  void sweep(const Ground& shared_ground) {
    const Scheme scheme = scheme_;
    const Ground ground = shared_ground;
    Pack shear(0.0), moment(0.0), mass_travel(0.0), damping_work(0.0), force_above(0.0);
    Floor* floor = &floors_.back();
    Slot* slots_end = slots_.data() + slots_.size();
    FloorMotion own = motion_of<Commits>(floor->state, scheme);
    for (int i = roof(); i >= 1; --i, --floor) {
      const FloorMotion below = motion_of<Commits>(floor[-1].state, scheme);
      Slot* const slots = IsPlain ? slots_end - 1 : slots_.data() + first_slot_[i];
      FloorState& state = floor->state;
      if constexpr (Commits) {
        const Pack drift = own.increment - below.increment;
        commit_floor(state, own, below);
        for (Slot* slot = slots; slot != slots_end; ++slot) commit_slot(slot->state, drift);
        const Pack absolute = own.acceleration + ground.now;
        shear = plus_product(shear, floor->mass, absolute);
        moment = plus_product(moment, shear, floor->height);
        raise_peak(state.peak_acceleration, absolute);
        raise_peak(state.peak_total_shear, shear);
        raise_peak(state.peak_moment, moment);
        mass_travel = plus_product(mass_travel, floor->mass, own.increment);
        damping_work =
            damping_work + plus_product(floor->ground_damping * own.velocity_sum * own.increment,
                                        floor->storey_damping * drift,
                                        own.velocity_sum - below.velocity_sum);
      }
      if constexpr (Loads) {
        const Pack velocity =
            plus_product(scheme.v_of_v * own.velocity, scheme.v_of_a, own.acceleration);
        const Pack velocity_below =
            plus_product(scheme.v_of_v * below.velocity, scheme.v_of_a, below.acceleration);
        const Pack absolute = plus_product(plus_product(ground.next, scheme.a_of_v, own.velocity),
                                           scheme.a_of_a, own.acceleration);
        Pack springs = IsPlain ? slots->state.intercept : floor->geometric_stiffness * state.drift;
        if constexpr (!IsPlain) {
          for (const Slot* slot = slots; slot != slots_end; ++slot)
            springs = springs + slot->state.intercept;
        }
        const Pack storey = plus_product(springs, floor->storey_damping, velocity - velocity_below);
        state.increment = force_above - plus_product(plus_product(storey, floor->mass, absolute),
                                                     floor->ground_damping, velocity);
        force_above = plus_product(storey, floor->carry, state.increment);
      }
      own = below;
      slots_end = slots;
    }
    if constexpr (Commits) {
      totals_.twice_input =
          minus_product(totals_.twice_input, ground.before + ground.now, mass_travel);
      raise_peak(totals_.peak_twice_input, totals_.twice_input);
      totals_.twice_damping = totals_.twice_damping + damping_work;
    }
  }

  Scheme scheme_{};
  Totals totals_{};
  bool is_plain_;
  std::size_t committed_ = 0;
  std::vector<Floor> floors_;
  std::vector<Slot> slots_;      // by rising storey
  std::vector<int> first_slot_;  // by floor, and one more
  std::vector<Seat> seats_;      // by slot
  std::vector<std::unique_ptr<Bank>> banks_;
  std::vector<Pack> correction_;
  ModalLanes modal_;
};

}  // namespace
}  // namespace gensui
