#include "gensui/motion/scaling.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gensui {
namespace {

bool have_equal_values(const Settings& one, const Settings& other) {
  if (one.size() != other.size() || one.is_map() != other.is_map()) return false;
  if (one.is_map()) return one.numbers() == other.numbers();
  if (one.is_list()) return std::ranges::equal(one.items(), other.items(), have_equal_values);
  return one.is_number() && other.is_number() ? one.number() == other.number()
                                              : one.text() == other.text();
}

}  // namespace

Key scale_key() {
  using namespace shape;
  const ShapeRef level = positive(dimension::acceleration);
  const ShapeRef direction = choice({"x", "y", "z"});
  const ShapeRef target = record({
      optional("pga", level, "The peak acceleration to reach."),
      optional("pgv", positive(dimension::velocity), "The peak velocity to reach."),
      optional("sa", level, "The absolute spectral acceleration to reach."),
      optional("psa", level, "The pseudo spectral acceleration to reach."),
      optional("period", either({positive(dimension::time), choice({"first"})}),
               "Of `sa` or `psa`, in s; or `first`, for the structure's own first period."),
      optional("periods", numbers(positive(dimension::time)),
               "For an average Sa: the periods of the geometric mean, in s."),
      optional("period_multiples", numbers(positive()),
               "The same, as multiples of the structure's first period."),
      optional("direction", either({direction, list_of(direction, 1, 2)}),
               "The first period is that of the mode with the most mass in this direction; for "
               "two directions, the mean of theirs."),
      optional("ratio", ratio(), "The damping of `sa` or `psa`; 5 % by default."),
      optional("pair", text(),
               "The record's other component. Both get the factor that brings their geometric "
               "mean to the level."),
  });
  return optional("scale", either({number(), target}),
                  "A factor, or the PGA, PGV or spectral acceleration to reach.");
}

bool may_follow_structure(const Value& entry) {
  const Value* scale = entry.find("scale");
  if (scale == nullptr) return false;
  const Value* period = scale->find("period");
  return scale->find("period_multiples") != nullptr ||
         (period != nullptr && !period->shape->is_numeric());
}

Settings periods_key(const Settings& scale) {
  return scale[scale.exactly_one_of({"period", "periods", "period_multiples"})];
}

std::string_view level_kind(const Settings& scale) {
  return scale.exactly_one_of({"pga", "pgv", "sa", "psa"});
}

Settings paired_motion(const Settings& entry, const Settings& motions) {
  const Settings scale = entry["scale"];
  const Settings other = entry_named(motions, scale["pair"], "motion");
  const auto agrees = [&](const Settings& own) {
    return other["scale"].has(own.key()) &&
           (own.key() == "pair" || have_equal_values(own, other["scale"][own.key()]));
  };
  if (!other.has("scale") || other["scale"].size() != scale.size() ||
      !std::ranges::all_of(scale.items(), agrees)) {
    scale["pair"].reject(fmt::format("'{}' is not scaled in the same way", other.key()),
                         "give both components the same `scale`, each with the other as `pair`");
  }
  return other;
}

bool needs_first_period(const Settings& scale) {
  const std::string_view kind = level_kind(scale);
  if (kind == "pga" || kind == "pgv") {
    for (const char* key : {"period", "periods", "period_multiples", "direction", "ratio"}) {
      if (!scale.has(key)) continue;
      scale[key].reject_key(fmt::format("`{}` has no effect on `{}`", key, kind),
                            "remove it, or scale by `sa`");
    }
    return false;
  }
  if (!scale.has("period") && !scale.has("periods") && !scale.has("period_multiples")) {
    scale.reject(fmt::format("`{}` needs a `period`", kind),
                 "give it in seconds, or as `first`; or give `periods` for an average");
  }
  const Settings periods = periods_key(scale);
  const bool is_needed =
      periods.key() == "period" ? !periods.is_number() : periods.key() == "period_multiples";
  if (!is_needed && scale.has("direction")) {
    scale["direction"].reject_key("`direction` has no effect on periods in seconds",
                                  "remove it, or use `period: first`");
  }
  return is_needed;
}

std::vector<double> scale_periods(const Settings& scale, double first_period) {
  const Settings given = periods_key(scale);
  if (first_period == 0) return given.numbers();
  if (given.key() == "period" && given.text() == "first") return {first_period};
  std::vector<double> periods = given.numbers();
  for (double& period : periods) period *= first_period;
  return periods;
}

}  // namespace gensui
