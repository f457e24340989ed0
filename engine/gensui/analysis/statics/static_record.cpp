#include "gensui/analysis/statics/static_record.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "gensui/model/probe_list.hpp"

namespace gensui {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// NaN for a law without a yield point.
double ductility(const Spring& spring, const State& state) {
  const double deformation = dot(spring.deformation, state.displacement);
  const double yield = spring.law.yield_deformation[deformation < 0 ? 1 : 0];
  return yield > 0 ? std::abs(deformation) / yield : not_a_number;
}

}  // namespace

StaticRecord::StaticRecord(const Model& model, std::optional<std::size_t> steps, bool has_details)
    : model_(model), steps_(steps), has_details_(has_details) {
  for (int i = 0; i < std::ssize(model.springs); ++i) {
    if (model.springs[i].is_hinge && model.springs[i].storey < 0) hinges_.push_back(i);
  }
  add_axes();
}

std::size_t StaticRecord::row_size(const Model& model, bool has_details) {
  const std::size_t details = model.dofs.size() + 2 * model.elements.size() +
                              3 * model.springs.size() + model.end_forces.labels.size() +
                              model.reactions.labels.size();
  return 7 * model.storeys.size() + (has_details ? details : 0);
}

void StaticRecord::add_axes() {
  if (steps_) {
    Vector numbers(*steps_ + 1);
    for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = static_cast<double>(i);
    group_.add_axis("step", "1", "step; 0 is the state under gravity", std::move(numbers));
  }
  if (!model_.storeys.empty()) group_.add_numbered("storey", "storey", model_.storeys.size());
  if (!has_details_) return;
  const auto add_labels = [&](const char* axis, const char* long_name,
                              const std::vector<std::string>& labels) {
    if (!labels.empty()) group_.add_labels(axis, long_name, labels);
  };
  std::vector<std::string> hinges;
  hinges.reserve(hinges_.size());
  for (const int hinge : hinges_) hinges.push_back(model_.springs[hinge].name);
  add_labels("dof", "degree of freedom", model_.dofs);
  add_labels("element", "element", model_.element_force.labels);
  add_labels("hinge", "hinge", hinges);
  add_labels("member_end", "beam, end and component", model_.end_forces.labels);
  add_labels("support", "supported direction", model_.reactions.labels);
}

void StaticRecord::put(const char* name, const char* axis, Dimension dimension,
                       const char* long_name, const Vector& values) {
  if (values.empty()) return;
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
  put("drift", "storey", dimension::length, "storey drift", drift);
  put("drift_ratio", "storey", dimension::none, "drift over height", ratio);
  put("shear", "storey", dimension::force, "storey shear without devices",
      evaluate(model_.storey_shear, state.displacement, state.spring_force));
  put("total_shear", "storey", dimension::force, "lateral load above the storey", total);
  if (model_.type == "building") {
    put("ductility", "storey", dimension::none, "deformation over that at yield", ductilities);
  }
  if (!bends) return;
  put("bending_drift", "storey", dimension::length, "drift from rotation and bending", bending);
  put("shear_drift", "storey", dimension::length, "drift from shear", sheared);
}

void StaticRecord::add_details(const State& state) {
  const auto read = [&](const Probes& probes) {
    return evaluate(probes, state.displacement, state.spring_force);
  };
  put("displacement", "dof", dimension::length, "displacement; rotations in rad",
      multiply(model_.dof_map, state.displacement));
  put("force", "element", dimension::force, "force of a spring, axial force of a member",
      read(model_.element_force));
  put("deformation", "element", dimension::length, "deformation of a spring, stretch of a member",
      read(model_.element_deformation));
  put("end_force", "member_end", dimension::force,
      "force on the member in its own axes; moments in force times length",
      read(model_.end_forces));
  put("reaction", "support", dimension::force,
      "force on the structure; moments in force times length", read(model_.reactions));
  Vector moments, rotations, ductilities;
  for (const int hinge : hinges_) {
    moments.push_back(state.spring_force[hinge]);
    rotations.push_back(dot(model_.springs[hinge].deformation, state.displacement));
    ductilities.push_back(ductility(model_.springs[hinge], state));
  }
  put("hinge_moment", "hinge", dimension::energy, "moment; sagging is positive", moments);
  put("hinge_rotation", "hinge", dimension::none, "rotation of the hinge in rad", rotations);
  put("hinge_ductility", "hinge", dimension::none, "rotation over that at yield", ductilities);
}

void StaticRecord::add(const State& state, std::span<const double> load) {
  next_array_ = 0;
  add_storeys(state, load);
  if (has_details_) add_details(state);
  ++row_;
}

}  // namespace gensui
