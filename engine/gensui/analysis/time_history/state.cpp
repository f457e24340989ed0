#include "gensui/analysis/time_history/state.hpp"

namespace gensui {

std::vector<int> state_offsets(const Model& model) {
  std::vector<int> offsets{0};
  offsets.reserve(model.springs.size() + 1);
  for (const Spring& spring : model.springs) {
    offsets.push_back(offsets.back() + spring.law.state_size);
  }
  return offsets;
}

State virgin_state(const Model& model) {
  const Vector zero(model.equations);
  return {
      zero, zero, zero, zero, Vector(model.springs.size()), Vector(state_offsets(model).back())};
}

double member_energy(const Model& model, std::span<const double> displacement) {
  double energy = 0.5 * (bilinear_form(displacement, model.elastic_stiffness, displacement) +
                         bilinear_form(displacement, model.geometric_stiffness, displacement));
  if (!model.gravity_load.empty()) {
    energy -= dot(model.gravity_load, displacement.first(model.equations));
  }
  return energy;
}

double strain_energy(const Model& model, const State& state) {
  double energy = member_energy(model, state.displacement);
  const std::vector<int> offsets = state_offsets(model);
  for (std::size_t s = 0; s < model.springs.size(); ++s) {
    const Spring& spring = model.springs[s];
    if (spring.is_device) continue;
    energy += stored_energy(spring.law, state.spring_state.data() + offsets[s],
                            state.spring_force[s], dot(spring.deformation, state.displacement));
  }
  return energy;
}

double kinetic_energy(const Model& model, std::span<const double> velocity) {
  return 0.5 * bilinear_form(velocity, model.real_mass, velocity);
}

}  // namespace gensui
