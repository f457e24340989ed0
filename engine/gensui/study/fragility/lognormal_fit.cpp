// With z = a + b·u and u = ln x − centre, an observation has the likelihood Φ(z_upper) −
// Φ(z_lower). Its logarithm is concave in (a, b), so there is one maximum and each confidence
// region is convex.

#include "gensui/study/fragility/lognormal_fit.hpp"

#include <algorithm>
#include <array>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <map>
#include <set>

namespace gensui {
namespace {

using Observations = std::span<const CapacityObservation>;

double normal_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

/// The line z = a + b·u; also a step or a gradient in that plane.
struct Probit {
  double a = 0;
  double b = 0;

  [[nodiscard]] double at(double u) const { return std::isinf(u) ? u : a + b * u; }
  [[nodiscard]] Probit moved(double length, const Probit& step) const {
    return {a + length * step.a, b + length * step.b};
  }
  [[nodiscard]] double dot(const Probit& other) const { return a * other.a + b * other.b; }
};

/// Minus the second derivatives of the log-likelihood.
struct Information {
  double aa = 0;
  double ab = 0;
  double bb = 0;

  [[nodiscard]] double determinant() const { return aa * bb - ab * ab; }
  [[nodiscard]] Probit solve(const Probit& right) const {
    return {(bb * right.a - ab * right.b) / determinant(),
            (aa * right.b - ab * right.a) / determinant()};
  }
};

/// The ends of an observation as values of u.
using LogInterval = std::pair<double, double>;

double probability_of(const LogInterval& ends, const Probit& line) {
  const double low = line.at(ends.first);
  const double high = line.at(ends.second);
  // In the upper tail, the difference of two numbers near 1 would lose its digits.
  return low > 0 ? normal_cdf(-low) - normal_cdf(-high) : normal_cdf(high) - normal_cdf(low);
}

/// The gradient of one observation's log-likelihood. Adds `weight` times its information.
Probit score_of(const LogInterval& ends, const Probit& line, double weight, Information& sum) {
  const double probability = probability_of(ends, line);
  Probit score;
  Information own;
  for (const auto& [u, sign] : {std::pair{ends.first, -1.0}, {ends.second, 1.0}}) {
    if (std::isinf(u)) continue;
    const double z = line.at(u);
    const double share = sign * std::exp(-z * z / 2) / std::sqrt(two_pi) / probability;
    score = score.moved(share, {1, u});
    own = {own.aa + share * z, own.ab + share * z * u, own.bb + share * z * u * u};
  }
  sum.aa += weight * (own.aa + score.a * score.a);
  sum.ab += weight * (own.ab + score.a * score.b);
  sum.bb += weight * (own.bb + score.b * score.b);
  return score;
}

class Likelihood {
 public:
  explicit Likelihood(Observations observations) : observations_(observations) {
    double least = HUGE_VAL;
    double most = 0;
    for (const CapacityObservation& seen : observations) {
      least = std::min(least, seen.lower > 0 ? seen.lower : seen.upper);
      most = std::max(most, std::isinf(seen.upper) ? seen.lower : seen.upper);
    }
    centre_ = std::log(least * most) / 2;
    best_ = {0, 2 / std::log(most / least)};
    for (const CapacityObservation& seen : observations) ++counts_[ends_of(seen)];
  }

  [[nodiscard]] double u_of(double intensity) const { return std::log(intensity) - centre_; }
  [[nodiscard]] double median_of(const Probit& line) const {
    return std::exp(centre_ - line.a / line.b);
  }
  [[nodiscard]] const Probit& best() const { return best_; }

  /// Newton's method with step halving. False if it does not converge.
  bool maximise() {
    for (int iteration = 0; iteration < 200; ++iteration) {
      peak_ = logarithm(best_);
      information_ = {};
      Probit gradient;
      for (const auto& [ends, count] : counts_) {
        gradient = gradient.moved(count, score_of(ends, best_, count, information_));
      }
      const Probit step = information_.solve(gradient);
      const double gain = step.dot(gradient);
      if (std::abs(gain) < 1e-16) return best_.b > 0;
      // Close to the maximum, rounding hides what a step gains.
      double length = 1;
      while (gain > 1e-4 && length > 1e-12 && !(logarithm(best_.moved(length, step)) > peak_)) {
        length /= 2;
      }
      best_ = best_.moved(length, step);
    }
    return false;
  }

  /// How many times the variance of an estimate with this gradient exceeds that of independent
  /// observations, when records recur: the sandwich estimate, summed by record. It is at least 1.
  [[nodiscard]] double design_effect(const Probit& gradient) const {
    const Probit weights = information_.solve(gradient);
    std::map<std::size_t, double> influences;
    Information unused;
    for (const CapacityObservation& seen : observations_) {
      influences[seen.record] += weights.dot(score_of(ends_of(seen), best_, 0, unused));
    }
    if (influences.size() == observations_.size()) return 1;
    double variance = 0;
    for (const auto& [record, influence] : influences) variance += influence * influence;
    const auto records = static_cast<double>(influences.size());
    return std::max(1.0, records / (records - 1) * variance / weights.dot(gradient));
  }

  /// Where a ray from the maximum leaves the region whose deviance is at most `deviance`, or meets
  /// b = 0. The angle is measured where the information makes that region nearly a circle.
  [[nodiscard]] Probit edge(double angle, double deviance) const {
    const double along_b =
        std::sin(angle) * std::sqrt(information_.aa / information_.determinant());
    const Probit ray{
        std::cos(angle) / std::sqrt(information_.aa) - information_.ab / information_.aa * along_b,
        along_b};
    const auto margin = [&](double length) {
      return std::fmax(logarithm(best_.moved(length, ray)) - peak_, -1e3 - deviance) + deviance / 2;
    };
    const double flat = ray.b < 0 ? -best_.b / ray.b : HUGE_VAL;
    double inside = 0;
    double outside = std::min(1.2 * std::sqrt(deviance), flat);
    while (margin(outside) > 0) {
      if (outside == flat) return {best_.moved(flat, ray).a, 0};
      inside = outside;
      outside = std::min(2 * outside, flat);
    }
    std::uintmax_t iterations = 100;
    const auto root = boost::math::tools::toms748_solve(
        margin, inside, outside, boost::math::tools::eps_tolerance<double>(34), iterations);
    return best_.moved(root.first, ray);
  }

 private:
  [[nodiscard]] LogInterval ends_of(const CapacityObservation& seen) const {
    return {u_of(seen.lower), u_of(seen.upper)};
  }

  [[nodiscard]] double logarithm(const Probit& line) const {
    double sum = 0;
    for (const auto& [ends, count] : counts_) sum += count * std::log(probability_of(ends, line));
    return sum;
  }

  Observations observations_;
  std::map<LogInterval, double> counts_;
  double centre_ = 0;
  Probit best_;
  double peak_ = 0;
  Information information_;
};

/// The edge of a confidence region, at evenly spaced angles.
class ConfidenceRegion {
 public:
  ConfidenceRegion(const Likelihood& likelihood, double deviance, int rays)
      : likelihood_(likelihood), deviance_(deviance), spacing_(two_pi / rays) {
    for (int i = 0; i < rays; ++i) edge_.push_back(likelihood.edge(i * spacing_, deviance));
  }

  [[nodiscard]] const std::vector<Probit>& edge() const { return edge_; }

  /// The point of the edge at which `measure` is least.
  [[nodiscard]] Probit least(double (*measure)(const Probit&)) const {
    const auto coarse = std::ranges::min_element(edge_, {}, measure);
    const double near = static_cast<double>(coarse - edge_.begin()) * spacing_;
    const auto [angle, value] = boost::math::tools::brent_find_minima(
        [&](double trial) { return measure(likelihood_.edge(trial, deviance_)); }, near - spacing_,
        near + spacing_, 18);
    return value < measure(*coarse) ? likelihood_.edge(angle, deviance_) : *coarse;
  }

 private:
  const Likelihood& likelihood_;
  double deviance_;
  double spacing_;
  std::vector<Probit> edge_;
};

/// Null if the likelihood has a maximum with a finite, positive dispersion.
const char* obstacle_to_fit(Observations observations, std::size_t records) {
  double highest_lower = 0;
  double lowest_upper = HUGE_VAL;
  bool has_bracket = false;
  std::array<double, 2> sums{};  // of ln x over the runs that did not reach it, and those that did
  std::array<double, 2> counts{};
  std::set<double> intensities;
  for (const CapacityObservation& seen : observations) {
    highest_lower = std::max(highest_lower, seen.lower);
    lowest_upper = std::min(lowest_upper, seen.upper);
    const bool is_reached = !std::isinf(seen.upper);
    has_bracket = has_bracket || (is_reached && seen.lower > 0);
    const double intensity = is_reached ? seen.upper : seen.lower;
    intensities.insert(intensity);
    sums[is_reached ? 1 : 0] += std::log(intensity);
    ++counts[is_reached ? 1 : 0];
  }
  if (records == 0) return "no run has a result";
  if (std::isinf(lowest_upper)) return "no run reaches it";
  if (highest_lower == 0) return "every run reaches it";
  if (records == 1) return "there is only one record";
  if (!has_bracket && intensities.size() == 1) return "there is only one intensity";
  if (highest_lower <= lowest_upper)
    return "one capacity suits all records, so no dispersion shows";
  if (!has_bracket && sums[1] / counts[1] <= sums[0] / counts[0] + 1e-12) {
    return "it is reached no more often at higher intensities";
  }
  return nullptr;
}

/// n·ln(1 + t²/(n − 1)). For n exact capacities it makes the bounds of the median Student's, and as
/// n grows it tends to the quantile of χ² with one degree of freedom.
double critical_deviance(double confidence, double records) {
  using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  const boost::math::students_t_distribution<double, Policy> student(records - 1);
  const double t = boost::math::quantile(student, (1 + confidence) / 2);
  return records * std::log1p(t * t / (records - 1));
}

}  // namespace

LognormalFit fit_lognormal(Observations observations, double confidence,
                           std::span<const double> intensities) {
  std::set<std::size_t> records;
  for (const CapacityObservation& seen : observations) records.insert(seen.record);
  LognormalFit fit{.obstacle = obstacle_to_fit(observations, records.size())};
  fit.probability.resize(intensities.size());
  if (fit.obstacle != nullptr) return fit;
  Likelihood likelihood(observations);
  if (!likelihood.maximise()) {
    fit.obstacle = "the greatest likelihood was not found";
    return fit;
  }
  const Probit best = likelihood.best();
  const double deviance = critical_deviance(confidence, static_cast<double>(records.size()));

  const ConfidenceRegion of_slope(likelihood, deviance * likelihood.design_effect({0, 1}), 8);
  fit.dispersion = {1 / best.b, 1 / of_slope.least([](const Probit& line) { return -line.b; }).b,
                    1 / of_slope.least([](const Probit& line) { return line.b; }).b};

  // The arc tangent orders lines by their median, −a/b, and stays finite at b = 0.
  const ConfidenceRegion region(likelihood,
                                deviance * likelihood.design_effect({1, -best.a / best.b}), 128);
  fit.median = {
      likelihood.median_of(best),
      likelihood.median_of(region.least([](const Probit& p) { return std::atan2(-p.a, p.b); })),
      likelihood.median_of(region.least([](const Probit& p) { return std::atan2(p.a, p.b); }))};
  for (std::size_t i = 0; i < intensities.size(); ++i) {
    const auto z = [u = likelihood.u_of(intensities[i])](const Probit& line) { return line.at(u); };
    const auto [low, high] = std::ranges::minmax(region.edge(), {}, z);
    fit.probability[i] = {normal_cdf(z(best)), normal_cdf(z(low)), normal_cdf(z(high))};
  }
  return fit;
}

}  // namespace gensui
