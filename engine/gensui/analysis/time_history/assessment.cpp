#include "gensui/analysis/time_history/assessment.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "gensui/analysis/time_history/state.hpp"
#include "gensui/base/numbers.hpp"

namespace gensui {
namespace {

/// The check that comes nearest to one limit, or goes furthest beyond it.
struct Verdict {
  const char* limit;
  double allowed = 1;
  double demand = -1;
  std::string place;

  void consider(double value, double limit_there, const std::string& where) {
    if (value / limit_there <= demand / allowed) return;
    demand = value;
    allowed = limit_there;
    place = where;
  }
};

Verdict judge_drift(const TimeHistoryPlan& plan, const Peaks& peaks) {
  Verdict verdict{"drift_ratio"};
  for (std::size_t i = 0; i < peaks.drift.size(); ++i) {
    verdict.consider(peaks.drift[i] / plan.model().storeys[i].height, plan.limits.drift_ratio[i],
                     "storey " + std::to_string(i + 1));
  }
  return verdict;
}

/// Of the floors, or without storeys of every translation.
Verdict judge_acceleration(const TimeHistoryPlan& plan, const Peaks& peaks) {
  const Model& model = plan.model();
  Verdict verdict{"acceleration"};
  const auto consider = [&](int dof) {
    verdict.consider(peaks.absolute_acceleration[dof], *plan.limits.acceleration, model.dofs[dof]);
  };
  for (const Storey& storey : model.storeys) {
    if (storey.floor_dof >= 0) consider(storey.floor_dof);
  }
  if (!verdict.place.empty()) return verdict;
  for (int direction = 0; direction < model.dof_influence.columns(); ++direction) {
    for (int dof = 0; dof < model.dof_influence.rows(); ++dof) {
      if (model.dof_influence(dof, direction) != 0) consider(dof);
    }
  }
  return verdict;
}

std::vector<Verdict> judge(const TimeHistoryPlan& plan, const Peaks& peaks) {
  const DesignLimits& limits = plan.limits;
  Verdict yielding{"ductility"};
  Verdict stroke{"stroke"};
  for (std::size_t s = 0; s < peaks.springs.size(); ++s) {
    const Spring& spring = plan.model().springs[s];
    if (limits.ductility && !spring.is_device) {
      const double demand = ductility(spring.law, peaks.springs[s]);
      if (!std::isnan(demand)) yielding.consider(demand, *limits.ductility, spring.name);
    }
    if (limits.stroke && spring.is_device) {
      stroke.consider(peak_deformation(peaks.springs[s]), *limits.stroke, spring.name);
    }
  }
  std::vector<Verdict> verdicts;
  if (!limits.drift_ratio.empty()) verdicts.push_back(judge_drift(plan, peaks));
  if (limits.ductility) verdicts.push_back(std::move(yielding));
  if (limits.acceleration) verdicts.push_back(judge_acceleration(plan, peaks));
  if (limits.stroke) verdicts.push_back(std::move(stroke));
  return verdicts;
}

}  // namespace

double peak_deformation(const SpringTrack& track) {
  return std::max(track.most_deformation, -track.least_deformation);
}

double ductility(const Law& law, const SpringTrack& track) {
  const auto over = [](double deformation, double yield) {
    return yield > 0 ? deformation / yield : not_a_number;
  };
  return std::fmax(over(track.most_deformation, law.yield_deformation[0]),
                   over(-track.least_deformation, law.yield_deformation[1]));
}

double dissipated_energy(const SpringTrack& track) {
  const double energy = track.work - track.stored_energy;
  const bool is_rounding = std::abs(energy) <= 1e-10 * track.force * peak_deformation(track);
  return is_rounding ? 0 : energy;
}

double cumulative_plastic_ratio(const Law& law, const SpringTrack& track) {
  const double yield_work = 0.5 * (law.yield_force[0] * law.yield_deformation[0] +
                                   law.yield_force[1] * law.yield_deformation[1]);
  return yield_work > 0 ? dissipated_energy(track) / yield_work : not_a_number;
}

EnergyBalance balance_energy(const Model& model, const Peaks& peaks) {
  EnergyBalance energy;
  energy.kinetic = kinetic_energy(model, peaks.final_velocity);
  energy.strain = member_energy(model, peaks.final_displacement) - peaks.rest_energy;
  for (std::size_t s = 0; s < peaks.springs.size(); ++s) {
    const SpringTrack& track = peaks.springs[s];
    if (model.springs[s].is_device) {
      energy.devices += track.work;
    } else {
      energy.strain += track.stored_energy;
      energy.hysteretic += dissipated_energy(track);
    }
  }
  // The last term keeps a structure that only stands under gravity from being judged on rounding.
  energy.supplied =
      std::abs(peaks.initial_energy) + peaks.peak_input_energy + 1e-6 * std::abs(peaks.rest_energy);
  const double held =
      energy.kinetic + energy.strain + energy.hysteretic + peaks.damping_energy + energy.devices;
  if (energy.supplied != 0) {
    energy.error = std::abs(peaks.initial_energy + peaks.input_energy - held) / energy.supplied;
  }
  return energy;
}

void add_limit_table(const TimeHistoryPlan& plan, const Peaks& peaks, Group& results) {
  const std::vector<Verdict> verdicts = judge(plan, peaks);
  if (verdicts.empty()) return;
  std::vector<std::string> names;
  std::vector<std::string> places;
  Vector allowed;
  Vector demand;
  Vector passed;
  for (const Verdict& verdict : verdicts) {
    names.emplace_back(verdict.limit);
    places.push_back(verdict.place);
    allowed.push_back(verdict.allowed);
    demand.push_back(verdict.demand);
    // A run that ended early has not shown that it stays within anything.
    passed.push_back(results.status == Status::complete && verdict.demand <= verdict.allowed ? 1
                                                                                             : 0);
  }
  results.add_labels("limit", "design criterion", std::move(names));
  results.add("limit_allowed", {"limit"}, "1", "limit, in the units of its criterion",
              std::move(allowed));
  results.add("limit_demand", {"limit"}, "1", "governing peak, in the units of its criterion",
              std::move(demand));
  results.add("limit_passed", {"limit"}, "1", "1 if the limit is met, otherwise 0",
              std::move(passed));
  if (!plan.limits.drift_ratio.empty()) {
    results.add("allowed_drift_ratio", {"storey"}, "1", "limit on the drift ratio",
                plan.limits.drift_ratio);
  }
  if (plan.problem.is_in_study) return;
  results.arrays.push_back(
      {"limit_governed_by", {"limit"}, "1", "where the peak governs", {}, std::move(places)});
}

}  // namespace gensui
