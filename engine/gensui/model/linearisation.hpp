#pragma once

// The linear structure that modes, linear analyses and the anchors of damping rules all see: the
// tangent at rest, or that under gravity. Model::stiffness and Model::channel_stiffness are always
// those at rest, so a solver that measures a law against k₀ is not affected.

#include <span>
#include <string_view>

#include "gensui/model/model.hpp"

namespace gensui {

/// K of the linear structure.
inline const SparseMatrix& linear_stiffness(const Model& model) {
  return model.under_gravity ? model.under_gravity->stiffness : model.stiffness;
}

/// Its k = ∂f/∂d, by entry of Model::channel_stiffness.
inline const Vector& linear_tangents(const Model& model) {
  return model.under_gravity ? model.under_gravity->channel_stiffness
                             : model.channel_stiffness.value;
}

/// k − k₀, likewise.
Vector tangent_change(const Model& model);

/// K₀ + Bᵀ·change·B, where `change` has the pattern of k₀.
SparseMatrix changed_stiffness(const Model& model, std::span<const double> change);

/// What k − k₀ adds to Σ Kₑ, in which the members' internal unknowns are condensed out.
SparseMatrix condensed_change(const Model& model);

/// The value of `linearise_at` that is in force.
std::string_view linearised_at(const Model& model);

}  // namespace gensui
