#pragma once

// Whether a structure has collapsed, where the scenario gives no drift that says so.

#include <optional>
#include <span>
#include <string>

#include "gensui/observe/peaks.hpp"
#include "gensui/solve/integrator.hpp"

namespace gensui {

/// Tells when a structure falls under its own weight: some storey or member leans further than
/// ever, by over half its length, and the static forces push it on.
class FallWatch {
 public:
  /// Both must outlive it.
  FallWatch(const Model& model, const Vector& rest_displacement);

  /// Once for each step. Allocates nothing.
  [[nodiscard]] bool has_fallen(const State& state);
  /// True if Newton's method, which goes downhill, was led that far by the weight.
  [[nodiscard]] bool has_fallen(const NoEquilibrium& failure);
  /// What leans, once it has fallen.
  [[nodiscard]] std::string describe(double time) const;

 private:
  /// True if something leans far enough, and further than before.
  bool leans_further(std::span<const double> displacement);

  const Model& model_;
  const Vector& rest_;
  SparseMatrix leans_;  // by storey, or by element and axis; empty if it cannot fall
  Vector moved_, lean_;
  double most_lean_ = 0;
  int leaning_ = 0;
};

/// Of a shear chain: true if a FallWatch might have ended the run.
bool may_have_fallen(const Model& model, const Peaks& peaks);
/// True if the run ends at its largest sway, with its weight pushing it on.
bool ends_falling(const Model& model, const Peaks& peaks);
/// If the structure is a mechanism without these channels, in rising order, a sentence that says
/// so.
std::optional<std::string> describe_lost_strength(const Model& model, std::span<const int> spent);

}  // namespace gensui
