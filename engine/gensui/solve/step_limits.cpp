// For γ ≥ ½, Newmark's method is stable at any step if β ≥ γ/2, and otherwise while
// ω·dt ≤ 1/√(γ/2 − β) for the highest frequency ω. Damping never lowers that limit.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/base/error.hpp"
#include "gensui/linalg/mass_root.hpp"
#include "gensui/linalg/symmetric_eigen.hpp"
#include "gensui/model/linearisation.hpp"
#include "gensui/solve/integrator.hpp"

namespace gensui {
namespace {

/// Above this ω·dt, average acceleration gives a mode fewer than about three steps a period.
constexpr double ringing_phase = 3;

/// K₀, with gaps closed and dashpots in series locked.
SparseMatrix greatest_stiffness(const Model& model) {
  std::vector<Triplet> entries;
  append_scaled(entries, 1, model.stiffness);
  for (const Channel& channel : model.channels) {
    const double more = channel.law.added_stiffness + channel.law.linear.series_stiffness;
    if (more > 0) append_outer(entries, more, channel.deformation);
  }
  return {model.equations, model.equations, entries};
}

}  // namespace

bool may_ring(const IntegrationPlan& plan) {
  if (plan.integrator.method != IntegratorChoice::Method::newmark) return false;
  const Model& model = plan.model();
  // The diagonal of K + 1.5·C/dt, with gaps closed, against that of M·(phase/dt)².
  Vector stiffness(model.equations);
  for (const Channel& channel : model.channels) {
    const LawProperties& law = channel.law;
    const double added =
        law.added_stiffness + law.linear.series_stiffness + 1.5 * law.linear.damping / plan.dt;
    for (const Term& term : channel.deformation)
      stiffness[term.index] += added * term.weight * term.weight;
  }
  const double omega = ringing_phase / plan.dt;
  for (int i = 0; i < model.equations; ++i) {
    const double mass = model.mass(i, i);
    if (mass > 0 && stiffness[i] + linear_stiffness(model)(i, i) > mass * omega * omega)
      return true;
  }
  return false;
}

void check_newmark_integrator(const IntegrationPlan& plan, const Settings& blamed) {
  const double beta = plan.integrator.beta;
  const double gamma = plan.integrator.gamma;
  if (gamma < 0.5) {
    blamed.reject(fmt::format("gamma = {:g} is below 0.5, which feeds energy into every mode: the "
                              "stability limit on dt is 0",
                              gamma),
                  "use gamma: 0.5 or more");
  }
  if (beta >= gamma / 2) return;
  const Model& model = plan.model();
  const std::string stable =
      fmt::format("a beta of {:g} or more, which is stable at any step", gamma / 2);
  if (const MasslessMotions massless(model.mass); massless.count() > 0) {
    throw Unrunnable(
        blamed.where(),
        fmt::format("{} has no mass, so with beta = {:g} the stability limit on dt is 0",
                    model.equation_labels[massless.equations().front()], beta),
        "give every direction mass, or use " + stable);
  }
  double highest = highest_eigenvalue(greatest_stiffness(model), model.mass);
  if (model.under_gravity)
    highest = std::max(highest, highest_eigenvalue(linear_stiffness(model), model.mass));
  const double omega = std::sqrt(highest);
  const double limit = 1 / (omega * std::sqrt(gamma / 2 - beta));
  if (plan.dt > limit) {
    throw Unrunnable(
        blamed.where(),
        fmt::format("dt = {:g} s is beyond the stability limit of {:.4g} s for beta = {:g} "
                    "and gamma = {:g} (the highest frequency is {:.4g} rad/s)",
                    plan.dt, limit, beta, gamma, omega),
        "use a dt below the limit, or " + stable);
  }
}

std::vector<Impact> possible_impacts(const Model& model) {
  std::vector<Impact> impacts;
  for (int c = 0; c < std::ssize(model.channels); ++c) {
    const LawProperties& law = model.channels[c].law;
    if (!is_gap(law)) continue;
    double mobility = 0;
    for (const Term& term : model.channels[c].deformation) {
      const double mass = model.mass(term.index, term.index);
      if (mass > 0) mobility += term.weight * term.weight / mass;
    }
    impacts.push_back({c, std::sqrt((law.linear.stiffness + law.added_stiffness) * mobility)});
  }
  return impacts;
}

}  // namespace gensui
