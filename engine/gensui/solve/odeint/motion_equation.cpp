#include "gensui/solve/odeint/motion_equation.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace gensui {
namespace {

SymmetricFactor factorise(const SparseMatrix& a, const Model& model, const char* quantity,
                          SymmetricFactor::Use use = SymmetricFactor::Use::fixed) {
  try {
    return SymmetricFactor(a, {}, use);
  } catch (const ZeroPivot& pivot) {
    throw AnalysisError(fmt::format("a combination of {} and other directions has no {}",
                                    model.equation_labels[pivot.equation()], quantity));
  }
}

void check_devices(const Model& model, const Partition& partition) {
  for (const Channel& channel : model.channels) {
    if (!channel.law.traits.uses_velocity || channel.law.is_linear) continue;
    const Component& component = model.components[channel.component];
    // Laws get dt = 0 here, so a state that changes with time would stay as it began.
    const bool is_series = component.spring.has_force_rate();
    if ((component.coupled && component.state_size() > 0) ||
        (!is_series && channel.law.linear.series_stiffness != 0)) {
      throw AnalysisError(fmt::format("the state of {} may depend on the time step",
                                      model.elements[channel.element].name));
    }
    for (const Term& term : channel.deformation) {
      const EquationKind kind = partition.kinds[term.index];
      if (kind == EquationKind::inertial || (kind == EquationKind::viscous && is_series)) continue;
      throw AnalysisError(fmt::format("the {} device {} acts on {}, which has no mass",
                                      channel.law.type, channel.name,
                                      model.equation_labels[term.index]));
    }
  }
}

}  // namespace

Partition::Partition(const Model& model, const Damping& damping) {
  if (damping.tangent) throw AnalysisError("tangent damping is defined by fixed time steps");
  const int n = model.equations;
  std::vector<Triplet> viscous_entries;
  std::vector<Triplet> stiffness_entries;
  append_scaled(viscous_entries, 1, damping.matrix);
  append_scaled(stiffness_entries, 1, model.stiffness);
  for (const Channel& channel : model.channels) {
    const Component& component = model.components[channel.component];
    for (int i = 0; i < component.channels; ++i) {
      append_outer(stiffness_entries, 0, channel.deformation,
                   model.channels[component.first_channel + i].deformation);
    }
    if (!channel.law.is_linear) continue;
    append_outer(viscous_entries, channel.law.linear.damping, channel.deformation);
  }
  viscosity = SparseMatrix(n, n, viscous_entries);
  for (int i = 0; i < n; ++i) {
    const EquationKind without_mass =
        viscosity(i, i) != 0 ? EquationKind::viscous : EquationKind::condensed;
    kinds.push_back(model.mass(i, i) != 0 ? EquationKind::inertial : without_mass);
  }
  check_devices(model, *this);

  mass_factor = factorise(restricted(model.mass, EquationKind::inertial), model, "mass");
  if (has(EquationKind::viscous)) {
    viscosity_factor =
        factorise(restricted(viscosity, EquationKind::viscous), model, "mass or damping");
  }
  if (has(EquationKind::condensed)) {
    condensed_stiffness =
        restricted(SparseMatrix(n, n, stiffness_entries), EquationKind::condensed);
    condensed_factor = factorise(condensed_stiffness, model, "mass, damping or stiffness",
                                 SymmetricFactor::Use::changing);
  }
}

bool Partition::has(EquationKind kind) const {
  return std::ranges::find(kinds, kind) != kinds.end();
}

bool Partition::touches(const Row& row, EquationKind kind) const {
  return std::ranges::any_of(row, [&](const Term& term) { return kinds[term.index] == kind; });
}

SparseMatrix Partition::restricted(const SparseMatrix& a, EquationKind kind) const {
  std::vector<Triplet> entries;
  for (int i = 0; i < a.rows; ++i) {
    if (kinds[i] != kind) {
      entries.push_back({i, i, 1});
      continue;
    }
    for (int k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
      if (kinds[a.column[k]] == kind) entries.push_back({i, a.column[k], a.value[k]});
    }
  }
  return {a.rows, a.columns, entries};
}

void Partition::solve(SymmetricFactor& factor, EquationKind kind, std::span<double> x) const {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (kinds[i] != kind) x[i] = 0;
  }
  factor.solve(x);
}

MotionEquation::MotionEquation(const IntegrationPlan& plan, const Start& start)
    : model_(plan.model()),
      damping_(plan.damping()),
      channel_origin_(start.channel_origin),
      loading_(plan),
      partition_(model_, damping_),
      member_stiffness_(member_stiffness(model_)),
      committed_(start.state),
      load_(model_.equations),
      load_rate_(model_.equations),
      tangent_(model_.channel_stiffness.value.size()),
      factored_tangent_(model_.channel_stiffness.value),
      expected_force_(model_.channels.size()),
      tangent_values_(partition_.condensed_stiffness.value),
      unbalance_(model_.equations),
      work_(model_.equations),
      bell_velocity_(model_.equations) {
  for (Vector* by_equation : {&committed_.displacement, &committed_.velocity,
                              &committed_.acceleration, &committed_.damping_force}) {
    by_equation->resize(model_.equations);
  }
  trial_ = committed_;
  for (const Bell& bell : damping_.bells) {
    bell_factors_.emplace_back(combine(1, bell.mass, 1, bell.stiffness));
  }
  for (const Component& component : model_.components) {
    const auto own =
        std::span(model_.channels).subspan(component.first_channel, component.channels);
    const auto is_condensed = [&](const Channel& channel) {
      return !channel.law.is_linear &&
             partition_.touches(channel.deformation, EquationKind::condensed);
    };
    if (component.spring.has_force_rate()) {
      series_.push_back(component.first_channel);
    } else if (std::ranges::any_of(own, is_condensed)) {
      for (int i = 0; i < component.channels; ++i)
        condensed_channels_.push_back(component.first_channel + i);
    }
  }
}

Vector MotionEquation::initial_unknowns() const {
  Vector x = committed_.displacement;
  x.insert(x.end(), committed_.velocity.begin(), committed_.velocity.end());
  for (const int c : series_) x.push_back(committed_.channel_force[c]);
  return x;
}

Vector MotionEquation::weights() const {
  const int n = model_.equations;
  Vector weights(2 * n);
  for (int i = 0; i < n; ++i) {
    weights[i] = std::sqrt(std::abs(model_.stiffness(i, i)));
    weights[n + i] = std::sqrt(model_.mass(i, i));
  }
  for (const int c : series_) {
    const double stiffness = model_.channels[c].law.linear.series_stiffness;
    weights.push_back(stiffness > 0 ? 1 / std::sqrt(stiffness) : 0);
  }
  return weights;
}

void MotionEquation::load_between(double from, double to) {
  // Two inner points, since the load jumps where a record ends.
  const double half = (to - from) / 2;
  load_time_ = from + half / 2;
  std::ranges::fill(load_, 0);
  std::ranges::fill(load_rate_, 0);
  loading_.add_to(load_, load_time_);
  loading_.add_to(load_rate_, load_time_ + half);
  for (std::size_t i = 0; i < load_.size(); ++i) load_rate_[i] = (load_rate_[i] - load_[i]) / half;
  if (!model_.gravity_load.empty()) add_scaled(1, model_.gravity_load, load_);
}

bool MotionEquation::evaluate(const Vector& x, double time, Vector& rate) {
  const int n = model_.equations;
  trial_time_ = time;
  for (int i = 0; i < n; ++i) {
    const EquationKind kind = partition_.kinds[i];
    const double predicted =
        committed_.displacement[i] + (time - committed_time_) * committed_.velocity[i];
    trial_.displacement[i] = kind == EquationKind::condensed ? predicted : x[i];
    trial_.velocity[i] = kind == EquationKind::inertial ? x[n + i] : 0;
  }
  for (std::size_t j = 0; j < series_.size(); ++j) trial_.channel_force[series_[j]] = x[2 * n + j];
  evaluate_components();
  find_unbalance();
  const bool is_in_equilibrium = !partition_.condensed_factor || find_equilibrium();

  multiply_add(partition_.viscosity, trial_.velocity, unbalance_, -1);
  add_dense_damping(unbalance_, -1);
  if (partition_.viscosity_factor) {
    work_ = unbalance_;
    partition_.solve(*partition_.viscosity_factor, EquationKind::viscous, work_);
    add_scaled(1, work_, trial_.velocity);
    multiply_add(partition_.viscosity, work_, unbalance_, -1);
  }
  trial_.acceleration = unbalance_;
  partition_.solve(*partition_.mass_factor, EquationKind::inertial, trial_.acceleration);

  std::ranges::copy(trial_.velocity, rate.begin());
  std::ranges::copy(trial_.acceleration, rate.begin() + n);
  for (std::size_t j = 0; j < series_.size(); ++j) rate[2 * n + j] = force_rate(series_[j]);
  return is_in_equilibrium;
}

void MotionEquation::evaluate_components() {
  for (const Component& component : model_.components) {
    if (component.spring.has_force_rate()) continue;
    const int c = component.first_channel;
    if (const LawProperties& law = model_.channels[c].law; law.is_linear) {
      trial_.channel_force[c] = initial_force(model_, c, trial_.displacement);
      tangent_[first_entry(model_, component)] = law.linear.stiffness;
    } else {
      trial_.components.evaluate(model_, component, trial_.displacement, trial_.velocity,
                                 channel_origin_, trial_.channel_force, tangent_);
    }
  }
}

double MotionEquation::force_rate(int channel) const {
  const Channel& own = model_.channels[channel];
  return ComponentSet::force_rate(model_.components[own.component], trial_.channel_force[channel],
                                  dot(own.deformation, trial_.velocity));
}

void MotionEquation::find_unbalance() {
  unbalance_ = load_;
  add_scaled(trial_time_ - load_time_, load_rate_, unbalance_);
  multiply_add(member_stiffness_, trial_.displacement, unbalance_, -1);
  for (std::size_t c = 0; c < model_.channels.size(); ++c) {
    add_scaled(-trial_.channel_force[c], model_.channels[c].deformation, unbalance_);
  }
}

/// Newton's method, which has converged when every channel's force is what its tangent predicted.
bool MotionEquation::find_equilibrium() {
  constexpr int most_iterations = 20;
  constexpr double tolerance = 1e-12;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    if (!factorise_tangent()) return false;
    work_ = unbalance_;
    partition_.solve(*partition_.condensed_factor, EquationKind::condensed, work_);
    add_scaled(1, work_, trial_.displacement);
    for (const int c : condensed_channels_) {
      expected_force_[c] =
          trial_.channel_force[c] + tangent_force(model_, factored_tangent_, c, work_);
    }
    evaluate_components();
    find_unbalance();
    const auto is_as_expected = [&](int c) {
      double scale = model_.channels[c].law.reference_force;
      const SparseMatrix& k = model_.channel_stiffness;
      for (int i = k.row_start[c]; i < k.row_start[c + 1]; ++i) {
        const Channel& other = model_.channels[k.column[i]];
        scale += (std::abs(k.value[i]) + other.law.added_stiffness) *
                 std::abs(dot(other.deformation, trial_.displacement));
      }
      return std::abs(trial_.channel_force[c] - expected_force_[c]) <= tolerance * scale;
    };
    if (std::ranges::all_of(condensed_channels_, is_as_expected)) return factorise_tangent();
  }
  return false;
}

bool MotionEquation::factorise_tangent() {
  // Keeps a joint determinate when every hinge at it is fully plastic.
  constexpr double least_tangent_ratio = 1e-9;
  const SparseMatrix& initial = model_.channel_stiffness;
  bool has_changed = false;
  for (const int c : condensed_channels_) {
    const bool is_spring = initial.row_start[c + 1] == initial.row_start[c] + 1;
    for (int k = initial.row_start[c]; k < initial.row_start[c + 1]; ++k) {
      const double least = least_tangent_ratio * initial.value[k];
      const double tangent = is_spring ? std::max(tangent_[k], least) : tangent_[k] + least;
      has_changed = has_changed || tangent != factored_tangent_[k];
      factored_tangent_[k] = tangent;
    }
  }
  if (!has_changed) return true;

  tangent_values_ = partition_.condensed_stiffness.value;
  for (const int c : condensed_channels_) {
    for (int k = initial.row_start[c]; k < initial.row_start[c + 1]; ++k) {
      const double change = factored_tangent_[k] - initial.value[k];
      for (const Term& a : model_.channels[c].deformation) {
        if (partition_.kinds[a.index] != EquationKind::condensed) continue;
        for (const Term& b : model_.channels[initial.column[k]].deformation) {
          const int place = partition_.condensed_stiffness.find(a.index, b.index);
          if (place >= 0) tangent_values_[place] += change * a.weight * b.weight;
        }
      }
    }
  }
  if (partition_.condensed_factor->refactor(tangent_values_)) return true;
  std::ranges::fill(factored_tangent_, -1);  // no tangent matches, so the next call factorises
  return false;
}

/// Modal damping and bells, which act only on directions with mass.
void MotionEquation::add_dense_damping(std::span<double> force, double scale) {
  multiply_add(damping_.modal, trial_.velocity, force, scale);
  for (std::size_t j = 0; j < bell_factors_.size(); ++j) {
    const SparseMatrix& mass = damping_.bells[j].mass;
    std::ranges::fill(bell_velocity_, 0);
    multiply_add(mass, trial_.velocity, bell_velocity_);
    add_scaled(scale, bell_velocity_, force);
    bell_factors_[j].solve(bell_velocity_);
    multiply_add(mass, bell_velocity_, force, -scale);
  }
}

void MotionEquation::find_unbalance_rate(const Vector& x, double load_factor) {
  std::ranges::fill(work_, 0);
  add_scaled(load_factor, load_rate_, work_);
  multiply_add(member_stiffness_, x, work_, -1);
  for (int c = 0; c < std::ssize(model_.channels); ++c)
    add_scaled(-tangent_force(model_, tangent_, c, x), model_.channels[c].deformation, work_);
}

void MotionEquation::complete() {
  // The missing rates come from the time derivatives of each direction's own equation.
  const auto follow = [&](Vector& rate, double load_factor) {
    if (!partition_.condensed_factor) return;
    find_unbalance_rate(rate, load_factor);
    partition_.solve(*partition_.condensed_factor, EquationKind::condensed, work_);
    add_scaled(1, work_, rate);
  };
  follow(trial_.velocity, 1);
  if (partition_.viscosity_factor) {
    find_unbalance_rate(trial_.velocity, 1);
    multiply_add(partition_.viscosity, trial_.acceleration, work_, -1);
    for (const int c : series_) add_scaled(-force_rate(c), model_.channels[c].deformation, work_);
    partition_.solve(*partition_.viscosity_factor, EquationKind::viscous, work_);
    add_scaled(1, work_, trial_.acceleration);
  }
  follow(trial_.acceleration, 0);

  std::ranges::fill(trial_.damping_force, 0);
  multiply_add(damping_.matrix, trial_.velocity, trial_.damping_force);
  add_dense_damping(trial_.damping_force, 1);
  for (std::size_t c = 0; c < model_.channels.size(); ++c) {
    const Channel& channel = model_.channels[c];
    if (!channel.law.is_linear) continue;
    trial_.channel_force[c] +=
        channel.law.linear.damping * dot(channel.deformation, trial_.velocity) +
        channel.law.linear.inertance * dot(channel.deformation, trial_.acceleration);
  }
}

void MotionEquation::commit() {
  trial_.components.commit();
  committed_ = trial_;
  committed_time_ = trial_time_;
}

}  // namespace gensui
