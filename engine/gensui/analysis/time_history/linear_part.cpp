#include "gensui/analysis/time_history/linear_part.hpp"

namespace gensui {

LinearPart::LinearPart(const Model& model) : model_(&model) {
  std::vector<Triplet> stiffness;
  std::vector<Triplet> dashpots;
  append_scaled(stiffness, 1, model.elastic_stiffness);
  append_scaled(stiffness, 1, model.geometric_stiffness);
  for (int s = 0; s < std::ssize(model.springs); ++s) {
    const Spring& spring = model.springs[s];
    const LinearLaw& law = spring.law.linear;
    if (spring.law.is_linear || law.inertance != 0) springs_.push_back(s);
    if (!spring.law.is_linear) continue;
    if (law.stiffness != 0) append_outer(stiffness, law.stiffness, spring.deformation);
    if (law.damping != 0) append_outer(dashpots, law.damping, spring.deformation);
  }
  stiffness_ = SparseMatrix(model.equations, model.equations, stiffness);
  dashpots_ = SparseMatrix(model.equations, model.equations, dashpots);
}

void LinearPart::complete_spring_forces(State& state) const {
  for (const int s : springs_) {
    const Spring& spring = model_->springs[s];
    const LinearLaw& law = spring.law.linear;
    double& force = state.spring_force[s];
    if (spring.law.is_linear) {
      force = law.stiffness * dot(spring.deformation, state.displacement);
      if (law.damping != 0) force += law.damping * dot(spring.deformation, state.velocity);
    }
    if (law.inertance != 0) force += law.inertance * dot(spring.deformation, state.acceleration);
  }
}

}  // namespace gensui
