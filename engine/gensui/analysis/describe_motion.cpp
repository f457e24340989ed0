#include <cmath>

#include "gensui/analysis/describe.hpp"

namespace gensui {
namespace {

std::vector<double> scaled(std::vector<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

void add_fit(Group& group, const Fit& fit, double scale, const Units& units) {
  const std::string unit = units.label(dimension::acceleration);
  group.add_axis("fit_period", "s", "period at which the fit was checked", fit.periods);
  group.add("fit_target", {"fit_period"}, unit, "target spectrum, as scaled",
            scaled(fit.target, scale));
  group.add("fit_sa", {"fit_period"}, unit, "absolute acceleration spectrum, as scaled",
            scaled(fit.achieved, scale));
  group.add_scalar("fit_damping_ratio", "1", "damping ratio of the target", fit.ratio);
  group.add_scalar("fit_least", "1", "least ratio of spectrum to target", fit.least);
  group.add_scalar("fit_greatest", "1", "greatest ratio of spectrum to target", fit.most);
  group.add_scalar("fit_mean", "1", "mean ratio of spectrum to target", fit.mean);
  group.add_scalar("fit_variation", "1", "coefficient of variation of that ratio", fit.variation);
}

}  // namespace

Group describe_motion_briefly(const Motion& motion, const Units& units) {
  const Record& record = *motion.record;
  const Signal& signal = record.acceleration;
  const Measures& measures = record.measures;
  const double size = std::abs(motion.scale);
  const std::string length = units.label(dimension::length);
  const std::string velocity = units.label(dimension::velocity);
  const std::string acceleration = units.label(dimension::acceleration);

  Group group;
  group.name = motion.name;
  group.add_scalar("pga", acceleration, "peak ground acceleration", size * measures.pga);
  group.add_scalar("pgv", velocity, "peak ground velocity", size * measures.pgv);
  group.add_scalar("pgd", length, "peak ground displacement", size * measures.pgd);
  group.add_scalar("arias_intensity", velocity, "Arias intensity",
                   size * size * measures.arias_intensity);
  group.add_scalar("significant_duration", "s", "time from 5 % to 95 % of the Arias intensity",
                   measures.significant_duration);
  group.add_scalar("final_velocity", velocity, "ground velocity at the last sample",
                   motion.scale * measures.final_velocity);
  group.add_scalar("final_displacement", length, "ground displacement at the last sample",
                   motion.scale * measures.final_displacement);
  group.add_scalar("duration", "s", "time of the last sample", signal.duration());
  group.add_scalar("dt", "s", "time step", signal.dt);
  group.add_scalar("scale_factor", "1", "factor on the record", motion.scale);
  return group;
}

Group describe_motion(const Motion& motion, const Units& units) {
  const Record& record = *motion.record;
  const Signal& signal = record.acceleration;
  Group group = describe_motion_briefly(motion, units);
  group.warnings = motion_warnings(motion, units);
  group.set("origin", record.origin);
  group.set("synthetic", record.is_synthetic ? "yes" : "no");
  std::vector<double> times(signal.values.size());
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = static_cast<double>(i) * signal.dt;
  group.add_axis("time", "s", "time", std::move(times));
  group.add("acceleration", {"time"}, units.label(dimension::acceleration),
            "ground acceleration, as scaled", scaled(signal.values, motion.scale));
  if (record.fit) add_fit(group, *record.fit, std::abs(motion.scale), units);
  return group;
}

}  // namespace gensui
