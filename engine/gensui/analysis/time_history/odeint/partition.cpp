#include "gensui/analysis/time_history/odeint/partition.hpp"

#include <fmt/core.h>

#include <algorithm>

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
  for (const Spring& spring : model.springs) {
    if (!spring.law.is_rate_dependent || spring.law.is_linear) continue;
    const bool is_series = spring.law.force_rate != nullptr;
    for (const Term& term : spring.deformation) {
      const Role role = partition.roles[term.index];
      if (role == Role::inertial || (role == Role::viscous && is_series)) continue;
      throw AnalysisError(fmt::format("the {} device {} acts on {}, which has no mass",
                                      spring.law.type, spring.name,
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
  for (const Spring& spring : model.springs) {
    append_outer(stiffness_entries, 0, spring.deformation);
    if (!spring.law.is_linear) continue;
    append_outer(viscous_entries, spring.law.linear.damping, spring.deformation);
  }
  viscosity = SparseMatrix(n, n, viscous_entries);
  for (int i = 0; i < n; ++i) {
    const Role without_mass = viscosity(i, i) != 0 ? Role::viscous : Role::condensed;
    roles.push_back(model.mass(i, i) != 0 ? Role::inertial : without_mass);
  }
  check_devices(model, *this);

  mass_factor = factorise(restricted(model.mass, Role::inertial), model, "mass");
  if (has(Role::viscous)) {
    viscosity_factor = factorise(restricted(viscosity, Role::viscous), model, "mass or damping");
  }
  if (has(Role::condensed)) {
    condensed_stiffness = restricted(SparseMatrix(n, n, stiffness_entries), Role::condensed);
    condensed_factor = factorise(condensed_stiffness, model, "mass, damping or stiffness",
                                 SymmetricFactor::Use::changing);
  }
}

bool Partition::has(Role role) const { return std::ranges::find(roles, role) != roles.end(); }

bool Partition::touches(const Row& row, Role role) const {
  return std::ranges::any_of(row, [&](const Term& term) { return roles[term.index] == role; });
}

SparseMatrix Partition::restricted(const SparseMatrix& a, Role role) const {
  std::vector<Triplet> entries;
  for (int i = 0; i < a.rows; ++i) {
    if (roles[i] != role) {
      entries.push_back({i, i, 1});
      continue;
    }
    for (int k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
      if (roles[a.column[k]] == role) entries.push_back({i, a.column[k], a.value[k]});
    }
  }
  return {a.rows, a.columns, entries};
}

void Partition::solve(SymmetricFactor& factor, Role role, std::span<double> x) const {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (roles[i] != role) x[i] = 0;
  }
  factor.solve(x);
}

}  // namespace gensui
