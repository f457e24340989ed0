// The top-level keys of a scenario, and those of `study` and `optimise`.

#include "gensui/base/limits.hpp"
#include "gensui/base/shape.hpp"
#include "gensui/base/table_source.hpp"
#include "gensui/scenario/scenario.hpp"
#include "gensui/structure/structure.hpp"

namespace gensui {
namespace {

using namespace shape;

ShapeRef analysis_shape() {
  std::vector<Key> variants;
  for (const AnalysisKind& kind : analysis_kinds()) {
    variants.push_back(optional(kind.type, kind.keys, kind.description));
  }
  return tagged(std::move(variants));
}

// Values of parameters are text here, since they may be names or carry any unit.

ShapeRef grid_values_shape() {
  const ShapeRef range = spaced_range(text(), "How many values.", "Equal steps, or equal factors.");
  return either({text(), list_of(text()), range});
}

ShapeRef distribution_shape() {
  const Key least = optional("least", text(), "Cuts the distribution off below this value.");
  const Key most = optional("most", text(), "Cuts the distribution off above this value.");
  return tagged({
      optional("uniform",
               record({required("least", text(), "The lower end."),
                       required("most", text(), "The upper end.")}),
               "Equally likely between two values."),
      optional("normal",
               record({required("mean", text(), "The mean."),
                       required("deviation", text(), "The standard deviation."), least, most}),
               "The normal distribution."),
      optional("lognormal",
               record({required("median", text(), "The median."),
                       required("dispersion", positive(), "The standard deviation of ln x."), least,
                       most}),
               "The logarithm is normal."),
  });
}

ShapeRef objective_shape() {
  return record({
      required("analysis", text(), "The name of an analysis."),
      required("result", text(),
               "One of its arrays, whose largest magnitude is minimised; a complex one without "
               "_real or _imag."),
      optional("at", map_of(either({text(), list_of(text())})),
               "Only these coordinates of its axes count: {dof: 5.x}."),
      optional("over_cases", choice({"mean", "worst"}),
               "How each entry is combined over the cases of the study.", "mean"),
  });
}

ShapeRef ida_shape() {
  return record({
      required("intensity", text(), "The name of the parameter that scales the motions."),
      optional("step", text(), "By how much the intensity rises until the structure collapses."),
      optional("factor", between(1.01, 10), "In place of `step`: by what factor it rises."),
      optional("from", text(), "The first intensity; by default `step`."),
      required("to", text(),
               "The greatest intensity. A record that it leaves standing is censored."),
      optional("precision", between(1e-4, 0.5),
               "The ends of each capacity's bracket differ by at most this share.", "2%"),
  });
}

ShapeRef fragility_shape() {
  const ShapeRef texts = either({text(), list_of(text())});
  const ShapeRef threshold = record({
      required("result", text(), "An array of the time history, whose largest magnitude counts."),
      required("value", texts, "The threshold, or a list of several."),
      optional("at", map_of(texts), "Only these coordinates of its axes count: {storey: 1}."),
  });
  return record({
      optional("analysis", text(), "The time history, if there are several."),
      optional("intensity", text(),
               "The name of the parameter; by default the one that scales the motions."),
      optional("records", texts,
               "The parameters that tell one record from another; by default those that choose a "
               "motion. Each value of the others has its own curve."),
      optional("thresholds", map_of(threshold), "Limit states beside collapse, by name."),
      optional("confidence", between(0.5, 0.999), "Of the two-sided bounds; 90 % by default."),
  });
}

ShapeRef study_shape() {
  return record({
      optional("grid", map_of(grid_values_shape()),
               "Values for each parameter: a list, a range or a suite of motions. Every "
               "combination runs, the last parameter varying fastest."),
      optional("cases", table_source_shape(),
               "Combinations from a table: one a row, with a column for each parameter."),
      optional("latin_hypercube",
               record({required("count", integer(1, limits::cases), "How many samples."),
                       optional("seed", integer(0), "The same seed gives the same samples.", "1"),
                       required("parameters", map_of(distribution_shape()),
                                "The distribution of each sampled parameter.")}),
               "Independent random parameters, sampled once in each slice of equal probability."),
      optional("ida", ida_shape(),
               "Searches for the intensity at which each of those cases collapses."),
      optional("fragility", fragility_shape(),
               "Lognormal fragility curves, from an IDA or from cases at fixed intensities."),
  });
}

ShapeRef optimise_shape() {
  const ShapeRef bounds = record({required("least", text(), "The lower bound."),
                                  required("most", text(), "The upper bound.")});
  const ShapeRef budget = record({
      required("total", positive(), "The most that the weighted sum of the parameters may be."),
      optional("weights", map_of(non_negative()),
               "The weight of each parameter in that sum; 1 where none is given."),
  });
  return record({
      required("parameters", map_of(bounds), "The parameters to choose, with their bounds."),
      required("minimise", objective_shape(), "The result to make small."),
      optional("budget", budget, "A limit on the sum of the parameters."),
      optional("tolerance", between(1e-12, 0.1),
               "The search ends when the objective improves by less than this fraction.", "1e-5"),
      optional("max_iterations", integer(1, 1'000'000),
               "The most designs that the search may try, apart from those for gradients.", "500"),
  });
}

ShapeRef make_scenario_shape() {
  const ShapeRef units = record({
      required("force", choice({"N", "kN", "MN", "kgf", "tf", "lbf", "kip"}), "The unit of force."),
      required("length", choice({"m", "cm", "mm", "in", "ft"}), "The unit of length."),
  });
  const ShapeRef rules = defined_as("damping_rules", damping_shape());
  return record({
      optional("format", integer(1, scenario_format_version),
               "The version of the scenario format."),
      optional("title", text(), "Shown in summaries and reports."),
      required("units", units, "For instance {force: kN, length: m}. Time is in seconds."),
      optional("gravity", positive(dimension::acceleration),
               "Converts weights and records in g; 9.80665 m/s2 by default."),
      optional("parameters", map_of(either({number(), text()})),
               "Numbers or names, used as $name or NUMBER * $name."),
      optional("laws", map_of(law_shape()), "Force-deformation laws, by name."),
      optional("structure", structure_shape(), "A building, a frame or matrices."),
      optional("damping", either({rules, text()}),
               "A rule, a list of rules that add, or a name from damping_rules."),
      optional("damping_rules", map_of(rules),
               "Named alternatives, for 'damping', studies and 'gensui compare'."),
      optional("motions", map_of(motion_shape()), "Ground motions, by name."),
      required("analyses", map_of(analysis_shape()),
               "What to run; each name becomes a group of the results."),
      optional("study", study_shape(), "Runs every analysis for many values of the parameters."),
      optional("optimise", optimise_shape(), "Searches for the parameters that minimise a result."),
  });
}

}  // namespace

const ShapeRef& scenario_shape() {
  static const ShapeRef shape = make_scenario_shape();
  return shape;
}

}  // namespace gensui
