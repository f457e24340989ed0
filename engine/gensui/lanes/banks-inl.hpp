#pragma once

// A bank is all the springs of one law, in every lane. Part of kernel-inl.hpp.

#include "gensui/lanes/storage-inl.hpp"
#include "gensui/laws/dispatch.hpp"

namespace gensui {
namespace {

/// Where a spring stands.
struct Place {
  int floor;
  int slot;
};

class Bank {
 public:
  virtual ~Bank() = default;

  virtual void set(std::size_t index, Place place, std::size_t lane, const LinearLaw& linear,
                   const ScalarKernel& kernel) = 0;
  /// Before a step, for laws of velocity: moves Newton's line to where the step should end.
  virtual void predict(const StepView& /*step*/) {}
  /// Tries the floors' increments.
  virtual void evaluate(const StepView& step) = 0;
  /// For a bank that has the one spring of every storey: substitutes and evaluates in one loop, but
  /// keeps no tangent. True if every lane has converged; if not, evaluate() must follow.
  virtual bool substitute_and_test(const StepView& /*step*/, Floor* /*floors*/) { return false; }
  [[nodiscard]] virtual Vector state(std::size_t /*index*/, std::size_t /*committed*/,
                                     std::size_t /*lane*/) const {
    return {};
  }
  virtual void clear(std::size_t /*lane*/) {}
};

/// The storey's drift rate at the end of the step.
GENSUI_INLINE Pack drift_rate(const Floor* floor, const Scheme& scheme, const Pack& increment) {
  return plus_product(floor->state.base_velocity - floor[-1].state.base_velocity, scheme.v_of_x,
                      increment);
}

/// What a law works out once a step, if it offers that.
template <class Kind>
struct StepOf {};
template <class Kind>
requires requires { typename Kind::template Step<Pack>; }
struct StepOf<Kind> {
  typename Kind::template Step<Pack> value;
};

template <class Kind>
class LawBank final : public Bank {
 public:
  explicit LawBank(std::size_t count) : springs_(count) {}

  void set(std::size_t index, Place place, std::size_t lane, const LinearLaw& /*linear*/,
           const ScalarKernel& kernel) override {
    Spring& spring = springs_[index];
    spring.place = place;
    for_each_pack(spring.parameters,
                  [&](Pack& pack, std::size_t i) { pack.set_lane(lane, kernel.parameters[i]); });
  }

  void predict(const StepView& shared_step) override {
    if constexpr (Kind::traits.uses_velocity) {
      const StepView step = shared_step;  // a copy, which no store in a loop can alias
      // A loop of its own, so that the divisions of several springs overlap.
      if constexpr (has_step) {
        for (Spring& spring : springs_) {
          spring.step.value =
              Kind::begin_step(spring.parameters, spring.states[step.committed], step.scheme->dt);
        }
      }
      for (Spring& spring : springs_) {
        const Floor* floor = step.floors + spring.place.floor;
        Slot& slot = step.slots[spring.place.slot];
        Pack guess = step.scheme->dt * floor->state.drift_rate;
        State unused;
        Response<Pack> response =
            respond(spring, step, unused, floor->state.drift + guess, guess, slot.state.old_force);
        slot.state.intercept = minus_product(response.force, slot.slope, guess);
      }
    }
  }

  void evaluate(const StepView& shared_step) override {
    const StepView step = shared_step;
    for (Spring& spring : springs_) {
      Slot& slot = step.slots[spring.place.slot];
      const Floor* floor = step.floors + spring.place.floor;
      const Pack& increment = floor->state.drift_increment;
      Pack on_line = plus_product(slot.state.intercept, slot.slope, increment);
      Response<Pack> response = respond(spring, step, spring.states[1 - step.committed],
                                        floor->state.drift, increment, on_line);
      slot.state.force = response.force;
      slot.tangent = response.stiffness;
      if constexpr (Kind::traits.uses_velocity) {
        slot.tangent = plus_product(response.stiffness, response.damping, step.scheme->v_of_x);
      }
    }
  }

  bool substitute_and_test(const StepView& step, Floor* floor) override {
    if constexpr (Kind::traits.uses_velocity) {
      return false;
    } else {
      return step.committed == 0 ? substitute_and_test<0>(step.slots, floor)
                                 : substitute_and_test<1>(step.slots, floor);
    }
  }

  [[nodiscard]] Vector state(std::size_t index, std::size_t committed,
                             std::size_t lane) const override {
    State copy = springs_[index].states[committed];
    Vector numbers;
    for_each_pack(
        copy, [&](const Pack& pack, std::size_t /*place*/) { numbers.push_back(pack.lane(lane)); });
    return numbers;
  }

  void clear(std::size_t lane) override {
    for (Spring& spring : springs_) {
      for (State& state : spring.states) clear_lane(state, lane);
    }
  }

 private:
  using State = typename Kind::template State<Pack>;
  static constexpr bool has_step = !std::is_empty_v<StepOf<Kind>>;
  struct Spring {
    typename Kind::template Parameters<Pack> parameters;
    std::array<State, 2> states;
    [[no_unique_address]] StepOf<Kind> step;
    Place place;
  };

  // No aggregate here is const, because GCC would then keep it in memory.
  GENSUI_INLINE static Response<Pack> respond(const Spring& spring, const StepView& step,
                                              State& trial, const Pack& drift,
                                              const Pack& increment, const Pack& predicted_force) {
    TrialMotion<Pack> motion{drift,
                             drift_rate(step.floors + spring.place.floor, *step.scheme, increment),
                             step.scheme->dt, predicted_force};
    const State& committed = spring.states[step.committed];
    if constexpr (has_step) {
      return Kind::end_step(spring.parameters, spring.step.value, committed, trial, motion);
    } else {
      return Kind::respond(spring.parameters, committed, trial, motion);
    }
  }

  template <int Committed>
  GENSUI_INLINE bool substitute_and_test(Slot* slot, Floor* floor) {
    Pack below(0.0);
    PackMask has_converged = every_lane();
    for (Spring *spring = springs_.data(), *end = spring + springs_.size(); spring != end;
         ++spring, ++slot) {
      FloorState& state = (++floor)->state;
      Pack own = substituted(*floor, below);
      start_drift(state, own - below);
      state.increment = below = own;
      Pack on_line = plus_product(slot->state.intercept, slot->slope, state.drift_increment);
      TrialMotion<Pack> motion{state.drift, Pack(0.0), Pack(0.0), on_line};
      Pack force = Kind::respond(spring->parameters, spring->states[Committed],
                                 spring->states[1 - Committed], motion)
                       .force;
      slot->state.force = force;
      has_converged = both(has_converged, magnitude(force - on_line) <= slot->least_allowed);
    }
    return all(has_converged);
  }

  PackArray<Spring> springs_;
};

/// Laws made of laws, and laws too long to be worth a loop of their own. A spring has the same
/// tree in every lane, but its own numbers.
class TreeBank final : public Bank {
 public:
  explicit TreeBank(std::size_t count) : springs_(count) {}

  void set(std::size_t index, Place place, std::size_t lane, const LinearLaw& /*linear*/,
           const ScalarKernel& kernel) override {
    const LawTree& tree = *kernel.tree;
    const std::size_t count = tree.parameters.size();
    const std::size_t size = tree.rest_state.size();
    Spring& spring = springs_[index];
    if (spring.tree == nullptr) {
      spring.tree = &tree;
      spring.place = place;
      spring.numbers = PackArray<Pack>(count + 3 * size);
      for (std::size_t i = 0; i < 3; ++i)
        spring.states[i] = spring.numbers.data() + count + i * size;
    }
    for (std::size_t i = 0; i < count; ++i) spring.numbers[i].set_lane(lane, tree.parameters[i]);
    for (Pack* state : spring.states) {
      for (std::size_t i = 0; i < size; ++i) state[i].set_lane(lane, tree.rest_state[i]);
    }
  }

  void predict(const StepView& step) override {
    for (const Spring& spring : springs_) {
      if (!spring.tree->uses_velocity) continue;
      const FloorState& storey = step.floors[spring.place.floor].state;
      Slot& slot = step.slots[spring.place.slot];
      const Pack guess = step.scheme->dt * storey.drift_rate;
      const Pack force =
          respond(spring, step, storey.drift + guess, guess, slot.state.old_force).force;
      slot.state.intercept = minus_product(force, slot.slope, guess);
    }
  }

  void evaluate(const StepView& step) override {
    for (const Spring& spring : springs_) {
      const FloorState& storey = step.floors[spring.place.floor].state;
      Slot& slot = step.slots[spring.place.slot];
      const Response<Pack> response =
          respond(spring, step, storey.drift, storey.drift_increment,
                  plus_product(slot.state.intercept, slot.slope, storey.drift_increment));
      slot.state.force = response.force;
      slot.tangent = plus_product(response.stiffness, response.damping, step.scheme->v_of_x);
    }
  }

  /// It only substitutes, since these laws cost too much to be tried twice.
  bool substitute_and_test(const StepView& /*step*/, Floor* floors) override {
    Pack below(0.0);
    for (std::size_t i = 1; i <= springs_.size(); ++i) {
      const Pack own = substituted(floors[i], below);
      start_drift(floors[i].state, own - below);
      floors[i].state.increment = below = own;
    }
    return false;
  }

  [[nodiscard]] Vector state(std::size_t index, std::size_t committed,
                             std::size_t lane) const override {
    const Spring& spring = springs_[index];
    Vector numbers(spring.tree->rest_state.size());
    for (std::size_t i = 0; i < numbers.size(); ++i)
      numbers[i] = spring.states[committed][i].lane(lane);
    return numbers;
  }

  void clear(std::size_t lane) override {
    for (const Spring& spring : springs_) {
      for (std::size_t i = 0; i < spring.tree->rest_state.size(); ++i) {
        spring.states[0][i].set_lane(lane, spring.states[2][i].lane(lane));
        spring.states[1][i].set_lane(lane, spring.states[2][i].lane(lane));
      }
    }
  }

 private:
  struct Spring {
    const LawTree* tree = nullptr;
    PackArray<Pack> numbers;        ///< the parameters, and then the states
    std::array<Pack*, 3> states{};  ///< the third is that at rest
    Place place{};
  };

  static Response<Pack> respond(const Spring& spring, const StepView& step, const Pack& drift,
                                const Pack& increment, const Pack& predicted_force) {
    const Pack rate = drift_rate(step.floors + spring.place.floor, *step.scheme, increment);
    return root_of<Pack>(*spring.tree, spring.numbers.data(), spring.states[step.committed],
                         spring.states[1 - step.committed])
        .respond({drift, rate, step.scheme->dt, predicted_force});
  }

  PackArray<Spring> springs_;
};

/// force = k·d + c·ḋ + b·d̈, which is Newton's line itself.
class LinearBank final : public Bank {
 public:
  explicit LinearBank(std::size_t count) : springs_(count) {}

  void set(std::size_t index, Place place, std::size_t lane, const LinearLaw& linear,
           const ScalarKernel& /*kernel*/) override {
    Spring& spring = springs_[index];
    spring.place = place;
    spring.stiffness.set_lane(lane, linear.stiffness);
    spring.damping.set_lane(lane, linear.damping);
    spring.inertance.set_lane(lane, linear.inertance);
  }

  void predict(const StepView& step) override {
    const Scheme& scheme = *step.scheme;
    for (const Spring& spring : springs_) {
      const Floor* floor = step.floors + spring.place.floor;
      const Pack acceleration = floor->state.base_acceleration - floor[-1].state.base_acceleration;
      const Pack force = plus_product(spring.stiffness * floor->state.drift, spring.damping,
                                      drift_rate(floor, scheme, Pack(0.0)));
      step.slots[spring.place.slot].state.intercept =
          plus_product(force, spring.inertance, acceleration);
    }
  }

  void evaluate(const StepView& step) override {
    for (const Spring& spring : springs_) {
      Slot& slot = step.slots[spring.place.slot];
      slot.state.force = plus_product(slot.state.intercept, slot.slope,
                                      step.floors[spring.place.floor].state.drift_increment);
    }
  }

 private:
  struct Spring {
    Pack stiffness, damping, inertance;
    Place place;
  };
  PackArray<Spring> springs_;
};

template <class Kind>
Bank* new_bank(std::size_t count) {
  if constexpr (SmallLaw<Kind>) {
    return new LawBank<Kind>(count);
  } else {
    return new TreeBank(count);
  }
}

template <class... Kinds>
std::unique_ptr<Bank> make_bank(int kind, std::size_t count, LawList<Kinds...> /*catalogue*/) {
  static constexpr std::array<Bank* (*)(std::size_t), sizeof...(Kinds)> makers{&new_bank<Kinds>...};
  return std::unique_ptr<Bank>(kind == linear_spring ? new LinearBank(count) : makers[kind](count));
}

}  // namespace
}  // namespace gensui
