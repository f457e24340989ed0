#include "gensui/analysis/time_history/odeint/reversals.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace gensui {
namespace {

/// Hermite's cubic for a deformation over a step, 0 ≤ s ≤ 1.
class Cubic {
 public:
  Cubic(double start, double start_slope, double end, double end_slope)
      : c0_(start),
        c1_(start_slope),
        c2_(3 * (end - start) - 2 * start_slope - end_slope),
        c3_(2 * (start - end) + start_slope + end_slope) {}

  [[nodiscard]] double at(double s) const { return c0_ + s * (c1_ + s * (c2_ + s * c3_)); }

  /// Where it turns, in order; 1 in place of a turn that is not inside the step.
  [[nodiscard]] std::array<double, 2> turns() const {
    const double discriminant = c2_ * c2_ - 3 * c1_ * c3_;
    if (discriminant <= 0) return {1, 1};
    const double q = -(c2_ + std::copysign(std::sqrt(discriminant), c2_));
    const auto inside = [](double s) { return s > 0 && s < 1 ? s : 1; };
    const double a = inside(c1_ / q);
    const double b = inside(q / (3 * c3_));
    return {std::min(a, b), std::max(a, b)};
  }

 private:
  double c0_, c1_, c2_, c3_;
};

}  // namespace

Reversals::Reversals(const Model& model, double tolerance)
    : model_(model), tolerance_(tolerance), offsets_(state_offsets(model)) {
  int largest = 0;
  for (const Spring& spring : model.springs) largest = std::max(largest, spring.law.state_size);
  state_.resize(largest);
  next_state_.resize(largest);
}

double Reversals::first(const State& from, const State& to, double dt) {
  double earliest = 1;
  for (std::size_t s = 0; s < model_.springs.size(); ++s) {
    const Law& law = model_.springs[s].law;
    const Row& row = model_.springs[s].deformation;
    if (law.is_rate_dependent || law.state_size == 0) continue;
    const double end = dot(row, to.displacement);
    const Cubic path(dot(row, from.displacement), dt * dot(row, from.velocity), end,
                     dt * dot(row, to.velocity));
    const std::array<double, 2> turns = path.turns();
    if (turns[0] >= earliest) continue;

    std::copy_n(from.spring_state.begin() + offsets_[s], law.state_size, state_.begin());
    double force = 0;
    for (const double deformation : {path.at(turns[0]), path.at(turns[1]), end}) {
      force = law.respond(law.parameters.data(), state_.data(), next_state_.data(),
                          {deformation, 0, 0, 0})
                  .force;
      state_.swap(next_state_);
    }
    constexpr double rounding = 1e-14;
    const double allowed = tolerance_ * (law.reference_force + std::abs(force)) +
                           rounding * law.linear.stiffness * std::abs(end);
    if (std::abs(force - to.spring_force[s]) > allowed) earliest = turns[0];
  }
  return earliest;
}

}  // namespace gensui
