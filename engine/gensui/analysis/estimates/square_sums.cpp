#include "gensui/analysis/estimates/square_sums.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gensui {
namespace {

void set_product(const SparseMatrix& a, std::span<const double> x, Vector& y) {
  y.assign(a.rows, 0.0);
  multiply_add(a, x, y);
}

void read(const Probes& probes, const Vector& displacement, const Vector& forces, Vector& values) {
  values.assign(probes.size(), 0.0);
  multiply_add(probes.of_displacement, displacement, values);
  multiply_add(probes.of_spring_force, forces, values);
}

}  // namespace

// Cholesky's method, pivoting on the largest share of a variance that is still unexplained.
std::vector<Vector> uncorrelated_parts(Matrix covariance) {
  const int size = covariance.rows();
  Vector variance(size);
  for (int i = 0; i < size; ++i) variance[i] = covariance(i, i);
  std::vector<Vector> parts;
  while (true) {
    int pivot = -1;
    double largest = 1e-14;
    for (int i = 0; i < size; ++i) {
      if (variance[i] <= 0 || !(covariance(i, i) > largest * variance[i])) continue;
      largest = covariance(i, i) / variance[i];
      pivot = i;
    }
    if (pivot < 0) return parts;
    Vector part(size);
    const double scale = 1 / std::sqrt(covariance(pivot, pivot));
    for (int i = 0; i < size; ++i) {
      // No part can explain more than is left, whatever rounding says.
      const double most = variance[i] > 0 ? std::sqrt(std::max(0.0, covariance(i, i))) : 0.0;
      part[i] = std::clamp(scale * covariance(i, pivot), -most, most);
    }
    for (int j = 0; j < size; ++j) {
      if (part[j] != 0) add_scaled(-part[j], part, covariance.column(j));
    }
    variance[pivot] = 0;
    parts.push_back(std::move(part));
  }
}

SquareSums::SquareSums(const Model& model, int direction)
    : model_(model), direction_(direction), spring_force_(model.springs.size()) {
  evaluate(at_rest(model), 0);
  sums_ = values_;
}

void SquareSums::evaluate(const Kinematics& motion, double ground_acceleration) {
  const Vector& x = motion.displacement;
  linear_spring_forces(model_, motion, spring_force_);
  set_product(model_.dof_map, x, values_.displacement);
  set_product(model_.dof_map, motion.velocity, values_.velocity);
  set_product(model_.dof_map, motion.acceleration, values_.acceleration);
  add_scaled(ground_acceleration, model_.dof_influence.column(direction_), values_.acceleration);
  values_.drift.clear();
  for (const Storey& storey : model_.storeys) values_.drift.push_back(dot(storey.drift, x));
  read(model_.storey_shear, x, spring_force_, values_.shear);
  read(model_.element_force, x, spring_force_, values_.force);
  read(model_.element_deformation, x, spring_force_, values_.deformation);
  read(model_.end_forces, x, spring_force_, values_.end_force);
  read(model_.reactions, x, spring_force_, values_.reaction);
}

template <class Visit>
void SquareSums::for_each(const Visit& visit) {
  using Q = Quantities;
  for (const auto member : {&Q::displacement, &Q::velocity, &Q::acceleration, &Q::drift, &Q::shear,
                            &Q::force, &Q::deformation, &Q::end_force, &Q::reaction}) {
    Vector& sums = sums_.*member;
    const Vector& values = values_.*member;
    for (std::size_t i = 0; i < sums.size(); ++i) visit(sums[i], values[i]);
  }
}

void SquareSums::add(const Kinematics& motion, double ground_acceleration) {
  evaluate(motion, ground_acceleration);
  for_each([](double& sum, double value) { sum += value * value; });
}

void SquareSums::add_states(const ModalModel& modal, Matrix covariance, const Monitor& monitor) {
  if (!std::ranges::all_of(covariance.values(), [](double v) { return std::isfinite(v); })) {
    throw AnalysisError("the response is too large to represent. Check the input's units");
  }
  Recovery recovery(modal);
  Kinematics motion = at_rest(model_);
  const double steady = 0;
  for (Vector& part : uncorrelated_parts(std::move(covariance))) {
    monitor.throw_if_stopped();
    part.resize(modal.states() + 1);
    recovery.recover(std::span(part).first(modal.states()), {&part.back(), 1}, {&steady, 1},
                     motion);
    add(motion, part.back());
  }
}

bool SquareSums::mark_unbounded(const Kinematics& motion, double ground_acceleration) {
  evaluate(motion, ground_acceleration);
  for_each([](double& sum, double value) {
    if (value != 0) sum = std::numeric_limits<double>::quiet_NaN();
  });
  for (int dof = 0; dof < std::ssize(model_.dofs); ++dof) {
    if (values_.acceleration[dof] != 0 && model_.dof_influence(dof, direction_) != 0) return true;
  }
  return std::ranges::any_of(values_.force, [](double force) { return force != 0; });
}

void SquareSums::write(const std::string& prefix, const std::string& measure, Group& group) const {
  const Units& units = model_.units;
  const auto add_root = [&](const char* name, const char* axis, Dimension dimension,
                            const char* what, Vector squares) {
    if (squares.empty()) return;
    for (double& value : squares) value = std::sqrt(value);
    group.add(prefix + "_" + name, {axis}, units.label(dimension), measure + " " + what,
              std::move(squares));
  };
  const auto add_labels = [&](const char* axis, const char* long_name, const Probes& probes) {
    if (probes.size() > 0) group.add_labels(axis, long_name, probes.labels);
  };
  group.add_labels("dof", "node and direction", model_.dofs);
  if (!model_.storeys.empty()) group.add_numbered("storey", "storey", model_.storeys.size());
  add_labels("element", "element", model_.element_force);
  add_labels("member_end", "member, end and component", model_.end_forces);
  add_labels("support_dof", "support and direction", model_.reactions);

  Vector drift_ratio = sums_.drift;
  for (std::size_t i = 0; i < drift_ratio.size(); ++i) {
    drift_ratio[i] /= model_.storeys[i].height * model_.storeys[i].height;
  }
  using namespace dimension;
  add_root("displacement", "dof", length, "relative displacement", sums_.displacement);
  add_root("velocity", "dof", velocity, "relative velocity", sums_.velocity);
  add_root("absolute_acceleration", "dof", acceleration, "absolute acceleration",
           sums_.acceleration);
  add_root("drift", "storey", length, "storey drift", sums_.drift);
  add_root("drift_ratio", "storey", none, "drift over height", std::move(drift_ratio));
  add_root("shear", "storey", force, "storey shear, without devices", sums_.shear);
  add_root("force", "element", force, "element force", sums_.force);
  add_root("deformation", "element", length, "element deformation", sums_.deformation);
  add_root("end_force", "member_end", force, "member end force or moment", sums_.end_force);
  add_root("reaction", "support_dof", force, "support reaction", sums_.reaction);
}

}  // namespace gensui
