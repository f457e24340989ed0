#include "gensui/analysis/time_history/following_damping.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gensui/analysis/nonlinear_audit.hpp"
#include "gensui/linalg/dense.hpp"

namespace gensui {
namespace {

/// Below this uᵀKₜu / uᵀK₀u the structure has no frequency to speak of, and the scale stays.
constexpr double least_stiffness_ratio = 1e-9;

/// F = B K⁻¹Bᵀ over the internal unknowns of a member with these hinges.
Matrix hinge_flexibility(const Model& model, const std::vector<int>& hinges,
                         const std::vector<bool>& is_internal) {
  std::vector<int> unknowns;
  const auto reach = [&](int equation) {
    if (is_internal[equation] && std::ranges::count(unknowns, equation) == 0) {
      unknowns.push_back(equation);
    }
  };
  for (const int hinge : hinges) {
    for (const Term& term : model.springs[hinge].deformation) reach(term.index);
  }
  const SparseMatrix& stiffness = model.stiffness;
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    for (int k = stiffness.row_start[unknowns[i]]; k < stiffness.row_start[unknowns[i] + 1]; ++k) {
      reach(stiffness.column[k]);
    }
  }
  const auto size = static_cast<int>(unknowns.size());
  const auto count = static_cast<int>(hinges.size());
  if (size == 0) return {count, count};
  Matrix inner(size, size);
  Matrix loads(size, count);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) inner(i, j) = stiffness(unknowns[i], unknowns[j]);
    for (int h = 0; h < count; ++h) {
      for (const Term& term : model.springs[hinges[h]].deformation) {
        if (term.index == unknowns[i]) loads(i, h) = term.weight;
      }
    }
  }
  return multiply_transposed(loads, solve(inner, loads).value());
}

SparseMatrix sum_of_elements(const Model& model) {
  std::vector<Triplet> entries;
  for (const Element& element : model.elements) {
    entries.insert(entries.end(), element.stiffness.begin(), element.stiffness.end());
  }
  return {model.equations, model.equations, entries};
}

}  // namespace

FollowingDamping::FollowingDamping(const Model& model, const Damping& damping,
                                   Vector rest_displacement)
    : model_(&model),
      damping_(&damping),
      rest_displacement_(std::move(rest_displacement)),
      rows_(damped_rows(model)),
      carried_force_(model.equations),
      carried_spring_force_(model.springs.size()),
      displacement_(model.equations) {
  for (const Spring& spring : model.springs) tangents_.push_back(spring.law.linear.stiffness);
  used_tangents_ = tangents_;
  add_parts();
  std::vector<Triplet> entries;
  append_scaled(entries, 1, damping.tangent->initial);
  int most_springs = 0;
  for (const Part& part : parts_) {
    most_springs = std::max(most_springs, part.share.rows());
    if (part.beta == 0) continue;
    for (const int first : part.springs) {
      for (const int second : part.springs) {
        for (const Term& i : rows_[first]) {
          for (const Term& j : rows_[second]) entries.push_back({i.index, j.index, 0});
        }
      }
    }
  }
  change_ = SparseMatrix(model.equations, model.equations, entries);
  softening_values_.resize(change_.value.size());
  initial_values_ = std::exchange(change_.value, softening_values_);
  elimination_ = Matrix(most_springs, most_springs);
  if (damping.tangent->holds_ratio) initial_stiffness_ = sum_of_elements(model);
}

void FollowingDamping::add_parts() {
  std::vector<std::vector<int>> by_element(model_->elements.size());
  for (int s = 0; s < std::ssize(model_->springs); ++s) {
    const Spring& spring = model_->springs[s];
    if (!spring.law.is_linear && !spring.law.is_rate_dependent) {
      by_element[spring.element].push_back(s);
    }
  }
  std::vector<bool> is_internal(model_->equations, true);
  for (const int equation : model_->dof_map.column) is_internal[equation] = false;
  for (std::size_t element = 0; element < by_element.size(); ++element) {
    const std::vector<int>& springs = by_element[element];
    if (springs.empty()) continue;
    parts_.push_back({springs, damping_->tangent->element_beta[element],
                      hinge_flexibility(*model_, springs, is_internal),
                      identity_matrix(static_cast<int>(springs.size()))});
  }
}

double FollowingDamping::softening(const Part& part, int i, int j) const {
  const int spring = part.springs[i];
  return (used_tangents_[spring] - model_->springs[spring].law.linear.stiffness) * part.share(i, j);
}

// Gauss-Jordan in place. Each pivot is a ratio of determinants of the member's stiffness, so it is
// positive.
void FollowingDamping::condense(Part& part) {
  const int size = part.share.rows();
  Matrix& a = elimination_;
  for (int j = 0; j < size; ++j) {
    const int spring = part.springs[j];
    const double change = used_tangents_[spring] - model_->springs[spring].law.linear.stiffness;
    for (int i = 0; i < size; ++i) {
      part.share(i, j) = i == j ? 1 : 0;
      a(i, j) = part.share(i, j) + part.flexibility(i, j) * change;
    }
  }
  for (int pivot = 0; pivot < size; ++pivot) {
    const double diagonal = a(pivot, pivot);
    for (int j = 0; j < size; ++j) {
      a(pivot, j) /= diagonal;
      part.share(pivot, j) /= diagonal;
    }
    for (int i = 0; i < size; ++i) {
      const double multiple = i == pivot ? 0 : a(i, pivot);
      for (int j = 0; j < size; ++j) {
        a(i, j) -= multiple * a(pivot, j);
        part.share(i, j) -= multiple * part.share(pivot, j);
      }
    }
  }
}

void FollowingDamping::assemble_softening() {
  std::ranges::fill(softening_values_, 0.0);
  for (Part& part : parts_) {
    condense(part);
    for (int first = 0; first < part.share.rows(); ++first) {
      for (int second = 0; second < part.share.rows(); ++second) {
        const double weight = part.beta * softening(part, first, second);
        if (weight == 0) continue;
        for (const Term& i : rows_[part.springs[first]]) {
          for (const Term& j : rows_[part.springs[second]]) {
            softening_values_[change_.find(i.index, j.index)] += weight * (i.weight * j.weight);
          }
        }
      }
    }
  }
}

double FollowingDamping::ratio_scale(const State& state) {
  for (std::size_t i = 0; i < displacement_.size(); ++i) {
    displacement_[i] = state.displacement[i] - rest_displacement_[i];
  }
  double change = 0;
  for (const Part& part : parts_) {
    for (int i = 0; i < part.share.rows(); ++i) {
      for (int j = 0; j < part.share.rows(); ++j) {
        change += dot(rows_[part.springs[i]], displacement_) * softening(part, i, j) *
                  dot(rows_[part.springs[j]], displacement_);
      }
    }
  }
  if (change == 0) return 1;
  const double ratio = 1 + change / bilinear_form(displacement_, initial_stiffness_, displacement_);
  return ratio > least_stiffness_ratio && std::isfinite(ratio) ? 1 / std::sqrt(ratio) : scale_;
}

bool FollowingDamping::follow(const State& state) {
  const TangentDamping& rule = *damping_->tangent;
  const bool has_new_tangents = tangents_ != used_tangents_;
  if (!has_new_tangents && !rule.holds_ratio) return false;
  const auto carry = [&](double sign) {
    if (!rule.is_incremental || !has_begun_) return;
    multiply_add(change_, state.velocity, carried_force_, sign);
    add_spring_forces(state.velocity, carried_spring_force_, sign);
  };
  carry(1);
  if (has_new_tangents) {
    used_tangents_ = tangents_;
    assemble_softening();
  }
  const double last_scale = scale_;
  if (rule.holds_ratio) scale_ = ratio_scale(state);
  for (std::size_t k = 0; k < change_.value.size(); ++k) {
    change_.value[k] = (scale_ - 1) * initial_values_[k] + scale_ * softening_values_[k];
  }
  carry(-1);
  return has_new_tangents || scale_ != last_scale;
}

void FollowingDamping::add_force(std::span<const double> velocity, std::span<double> force,
                                 double scale) const {
  multiply_add(change_, velocity, force, scale);
  add_scaled(scale, carried_force_, force.first(carried_force_.size()));
}

// forces += scale · the force that Cₙ puts beside each nonlinear spring
void FollowingDamping::add_spring_forces(std::span<const double> velocity, std::span<double> forces,
                                         double scale) const {
  for (const Part& part : parts_) {
    for (int i = 0; i < part.share.rows(); ++i) {
      double rate = 0;
      for (int j = 0; j < part.share.rows(); ++j) {
        rate += part.share(i, j) * dot(rows_[part.springs[j]], velocity);
      }
      forces[part.springs[i]] +=
          scale * scale_ * part.beta * used_tangents_[part.springs[i]] * rate;
    }
  }
}

void FollowingDamping::write_spring_forces(State& state) const {
  state.spring_damping_force = carried_spring_force_;
  add_spring_forces(state.velocity, state.spring_damping_force, 1);
  for (std::size_t s = 0; s < rows_.size(); ++s) {
    const Spring& spring = model_->springs[s];
    const double following = damping_->tangent->element_beta[spring.element];
    const double beta = damping_->element_beta[spring.element] - following +
                        (spring.law.is_linear ? scale_ * following : 0);
    state.spring_damping_force[s] +=
        beta * spring.law.linear.stiffness * dot(rows_[s], state.velocity);
  }
}

}  // namespace gensui
