#include "gensui/laws/degrading.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gensui {
namespace {

/// Where the residual deformation d − F(d)·μ^γ / base stops growing.
double degradation_limit(const Envelope<double>& side, double base, double exponent) {
  constexpr double beyond_any_ductility = 1e12;
  constexpr int bisections = 40;
  // With F = (a + b·μ)·base·d_y, the recovered part is (a + b·μ)·μ^γ yield deformations. Its rate
  // falls up to an inflection and rises from there; the limit is where it rises through 1.
  const double b = side.post_yield_stiffness / base;
  const double a = side.yield_force / (base * side.yield_deformation) - b;
  if (b == 0 || exponent == 0) return std::numeric_limits<double>::infinity();
  double low = std::max(1.0, a * (1 - exponent) / (b * (1 + exponent)));
  double high = std::max(low, beyond_any_ductility);
  for (int i = 0; i < bisections; ++i) {
    const double middle = std::sqrt(low * high);
    const double rate = std::pow(middle, exponent) * (a * exponent / middle + b * (1 + exponent));
    (rate < 1 ? low : high) = middle;
  }
  return low * side.yield_deformation;
}

}  // namespace

std::vector<Key> degrading_keys(const char* exponent, const char* base) {
  using namespace shape;
  std::vector<Key> keys = skeleton_keys(Segments::two_or_three);
  keys.push_back(optional("unloading_exponent", between(0, 1),
                          "The unloading stiffness falls with this power of the ductility.",
                          exponent));
  keys.push_back(optional("unloading_base", choice({"initial", "crack_to_yield"}),
                          "The unloading stiffness at yield: the initial one, or the slope from "
                          "the yield point to the opposite crack point.",
                          base));
  return keys;
}

Degrading<double> read_degrading(const LawInput& input, Law& law) {
  const Skeleton skeleton = read_skeleton(input, Segments::two_or_three, law);
  Degrading<double> p{};
  p.positive = envelope_of(skeleton, 0);
  p.negative = envelope_of(skeleton, 1);
  p.exponent = input["unloading_exponent"];
  p.aims_at_crack = input.settings["unloading_base"].text() == "crack_to_yield" ? 1 : 0;
  const auto limit = [&](bool is_positive) {
    const Envelope<double> side = p.side(is_positive);
    return degradation_limit(side, p.unloading_stiffness(is_positive, side.yield_deformation),
                             p.exponent);
  };
  p.positive_limit = limit(true);
  p.negative_limit = input.settings.has("negative") ? limit(false) : p.positive_limit;
  return p;
}

}  // namespace gensui
