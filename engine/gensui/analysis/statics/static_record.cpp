#include "gensui/analysis/statics/static_record.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "gensui/base/numbers.hpp"
#include "gensui/model/probe_list.hpp"

namespace gensui {
namespace {

/// NaN for a law without a yield point.
double ductility(const Spring& spring, const State& state) {
  const double deformation = dot(spring.deformation, state.displacement);
  const double yield = spring.law.yield_deformation[deformation < 0 ? 1 : 0];
  return yield > 0 ? std::abs(deformation) / yield : not_a_number;
}

}  // namespace

StaticRecord::StaticRecord(const Model& model, std::optional<std::size_t> steps, bool has_details)
    : model_(model), steps_(steps), has_details_(has_details) {
  if (!steps) return;
  Vector numbers(*steps + 1);
  std::iota(numbers.begin(), numbers.end(), 0.0);
  group_.add_axis("step", "1", "step; 0 is the state under gravity", std::move(numbers));
}

std::size_t StaticRecord::row_size(const Model& model, bool has_details) {
  const std::size_t details = model.dofs.size() + 2 * model.elements.size() +
                              3 * model.springs.size() + model.end_forces.labels.size() +
                              model.reactions.labels.size();
  return 7 * model.storeys.size() + (has_details ? details : 0);
}

void StaticRecord::put(const char* name, Over over, Dimension dimension, const char* long_name,
                       const Vector& values) {
  if (values.empty()) return;
  add_axis(over, model_, group_);
  const char* axis = axis_name(over);
  if (!steps_) {
    group_.add(name, {axis}, model_.units.label(dimension), long_name, values);
    return;
  }
  if (row_ == 0) {
    group_.add(name, {"step", axis}, model_.units.label(dimension), long_name,
               Vector((*steps_ + 1) * values.size(), not_a_number));
  }
  std::ranges::copy(values, group_.arrays[next_array_++].values.data() + row_ * values.size());
}

void StaticRecord::add_storeys(const State& state, std::span<const double> load) {
  const std::size_t count = model_.storeys.size();
  Vector drift(count), ratio(count), bending(count), sheared(count), total(count);
  Vector ductilities(count, not_a_number);
  bool bends = false;
  double load_above = 0;
  for (std::size_t i = count; i-- > 0;) {
    const Storey& storey = model_.storeys[i];
    drift[i] = dot(storey.drift, state.displacement);
    ratio[i] = drift[i] / storey.height;
    bending[i] = dot(storey.bending_drift, state.displacement);
    sheared[i] = drift[i] - bending[i];
    bends = bends || !storey.bending_drift.empty();
    load_above += dot(storey.floor, load);
    total[i] = load_above;
    if (storey.spring >= 0) ductilities[i] = ductility(model_.springs[storey.spring], state);
  }
  put("drift", Over::storey, dimension::length, "storey drift", drift);
  put("drift_ratio", Over::storey, dimension::none, "drift over height", ratio);
  put("shear", Over::storey, dimension::force, "storey shear without devices",
      evaluate(model_.storey_shear, state.displacement, state.spring_force));
  put("total_shear", Over::storey, dimension::force, "lateral load above the storey", total);
  if (model_.type == "building") {
    put("ductility", Over::storey, dimension::none, "deformation over that at yield", ductilities);
  }
  if (!bends) return;
  put("bending_drift", Over::storey, dimension::length, "drift from rotation and bending", bending);
  put("shear_drift", Over::storey, dimension::length, "drift from shear", sheared);
}

void StaticRecord::add_details(const State& state) {
  const auto read = [&](const Probes& probes) {
    return evaluate(probes, state.displacement, state.spring_force);
  };
  put("displacement", Over::dof, dimension::length, "displacement",
      multiply(model_.dof_map, state.displacement));
  put("force", Over::element, dimension::force, "force of a spring, axial force of a member",
      read(model_.element_force));
  put("deformation", Over::element, dimension::length,
      "deformation of a spring, stretch of a member", read(model_.element_deformation));
  put("end_force", Over::member_end, dimension::force, "force on the member in its own axes",
      read(model_.end_forces));
  put("reaction", Over::support_dof, dimension::force, "force on the structure",
      read(model_.reactions));
  if (model_.type == "frame" || std::ranges::any_of(model_.springs, &Spring::is_hinge)) {
    add_springs(state);
  }
}

void StaticRecord::add_springs(const State& state) {
  Vector deformations, ductilities;
  for (const Spring& spring : model_.springs) {
    deformations.push_back(dot(spring.deformation, state.displacement));
    ductilities.push_back(ductility(spring, state));
  }
  put("spring_force", Over::spring, dimension::force, "force of a spring or moment of a hinge",
      state.spring_force);
  put("spring_deformation", Over::spring, dimension::length,
      "deformation of a spring or rotation of a hinge", deformations);
  put("spring_ductility", Over::spring, dimension::none, "deformation over that at yield",
      ductilities);
}

void StaticRecord::add(const State& state, std::span<const double> load) {
  next_array_ = 0;
  add_storeys(state, load);
  if (has_details_) add_details(state);
  ++row_;
}

}  // namespace gensui
