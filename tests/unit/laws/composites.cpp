// Laws made of laws, against values worked out by hand.

#include <fmt/format.h>

#include <cmath>

#include "support/catch.hpp"
#include "support/laws.hpp"

using namespace gensui;
using namespace gensui::test;

namespace {

std::string spring_of(double stiffness) {
  return fmt::format("{{type: elastic, stiffness: {}}}", stiffness);
}

std::string yielding_at(double force, double ratio = 0) {
  return fmt::format("{{type: bilinear, stiffness: 100, yield_force: {}, post_yield_ratio: {}}}",
                     force, ratio);
}

template <class... Parts>
std::string made_of(const char* type, const Parts&... parts) {
  return fmt::format("{{type: {}, parts: [{}]}}", type, ((std::string(parts) + ", ") + ...));
}

std::string around(const char* type, const std::string& part, const std::string& keys) {
  return fmt::format("{{type: {}, part: {}, {}}}", type, part, keys);
}

/// Pairs of deformation and force.
void check_visits(const std::string& yaml, std::initializer_list<std::array<double, 2>> visits) {
  INFO(yaml);
  for (const int steps : {1, 37}) {
    Specimen specimen(yaml);
    for (const auto& visit : visits) {
      INFO("at " << visit[0] << " in " << steps << " steps");
      const double from = specimen.deformation();
      for (int i = 1; i <= steps; ++i) specimen.move(std::lerp(from, visit[0], 1.0 * i / steps));
      CHECK(specimen.force() == Approx(visit[1]).epsilon(0).margin(1e-10));
    }
  }
}

/// Rises to 100 at 1, and falls with a slope of −50.
constexpr const char* peaked = "{type: multilinear_elastic, points: [[1, 100], [2, 50]]}";

}  // namespace

TEST_CASE("parts in parallel add their forces, and yield with the first", "[laws]") {
  const std::string yaml = fmt::format("{{type: parallel, parts: [{}, {}], factors: [2, 0.5]}}",
                                       yielding_at(50), yielding_at(200));
  check_visits(yaml, {{1, 150}, {3, 200}, {1, -100}});
  const Law law = law_from(yaml);
  CHECK(law.linear.stiffness == 250);
  CHECK(law.yield_deformation[1] == 0.5);
  CHECK(law.yield_force[1] == 125);
  CHECK(law.reference_force == 125);
  Specimen specimen(law);
  specimen.move(3);
  CHECK(specimen.stored_energy() == Approx(2 * 12.5 + 0.5 * 200));
}

TEST_CASE("linear parts make a linear law", "[laws]") {
  const Law kelvin = law_from(made_of("parallel", spring_of(3), "{type: viscous, coefficient: 2}",
                                      "{type: inerter, inertance: 5}"));
  CHECK((kelvin.is_linear && kelvin.traits.uses_velocity && kelvin.traits.carries_static_force));
  CHECK(
      (kelvin.linear.stiffness == 3 && kelvin.linear.damping == 2 && kelvin.linear.inertance == 5));
  const Law chain = law_from(made_of("series", spring_of(2), spring_of(3), spring_of(6)));
  CHECK(chain.is_linear);
  CHECK(chain.linear.stiffness == Approx(1));
}

TEST_CASE("parts in series add their deformations", "[laws]") {
  // Slopes of 50, then 100/11, then 0 from a force of 150 at 2 + 5.5.
  const std::string yaml = made_of("series", yielding_at(100, 0.1), yielding_at(150));
  check_visits(yaml, {{1, 50}, {4.2, 120}, {20, 150}, {16, -50}, {10.5, -100}});
  const Law law = law_from(yaml);
  CHECK(law.yield_force[0] == 100);
  CHECK(law.yield_deformation[0] == Approx(2));
  check_visits(made_of("series", yielding_at(100), yielding_at(100)), {{9, 100}, {6, -50}});
  check_visits(
      made_of("series", "{type: bilinear, stiffness: 1e5, yield_force: 10}", spring_of(100)),
      {{5, 10}, {-5, -10}});
}

TEST_CASE("gaps in series close one after the other", "[laws]") {
  const std::string gap = "{type: gap, stiffness: 100, gap: 1}";
  const std::string yaml = made_of("series", gap, gap, yielding_at(50));
  check_visits(yaml, {{1.9, 0}, {2.6, 20}, {5, 50}, {0, 0}, {-1.1, -20}});
  const Law law = law_from(yaml);
  CHECK((law.traits.impacts && law.linear.stiffness == 0));
  CHECK(law.added_stiffness == Approx(100.0 / 3));
  CHECK(law.yield_deformation[0] == Approx(3.5));
  Specimen specimen(law);
  for (int i = 1; i <= 50; ++i) specimen.move(0.1 * i);
  CHECK(specimen.work_on_stop() == Approx(50 * 1.5 / 2 + 50 * 1.5));
}

TEST_CASE("the weakest part of a series softens, and the others unload", "[laws]") {
  // Beyond the peak at 1.5 the slope is 1/(1/200 − 1/50).
  check_visits(made_of("series", spring_of(200), peaked), {{1.5, 100}, {2.1, 60}, {4, 0}});
  const std::string stronger = "{type: multilinear_elastic, points: [[1.02, 102], [1.1, 0]]}";
  check_visits(made_of("series", stronger, peaked), {{2.4, 60}});
  check_visits(made_of("series", peaked, stronger), {{2.4, 60}});
}

TEST_CASE("a series that would snap back drops to the next stable state", "[laws]") {
  // The peak is at 5, and the spring of 25 is softer than the fall.
  const std::string residual = "{type: multilinear_elastic, points: [[1, 100], [2, 20], [3, 20]]}";
  check_visits(made_of("series", residual, spring_of(25)), {{4.999, 99.98}, {5.001, 20}});
}

TEST_CASE("a part that yields protects a brittle one in series", "[laws]") {
  const std::string brittle = around("breakable", spring_of(100), "limit: 1");
  check_visits(made_of("series", brittle, yielding_at(99)), {{50, 99}, {-50, -99}});
  check_visits(made_of("series", yielding_at(90, 0.01), brittle),
               {{1.8 + 9.09, 99}, {12, 0}, {1, 0}});
}

TEST_CASE("a breakable law breaks for good, and then stores nothing", "[laws]") {
  const std::string yaml = around("breakable", yielding_at(100), "limit: 3, negative_limit: 2");
  check_visits(yaml, {{2.9, 100}, {-1.9, -100}, {-2, 0}, {1, 0}});
  check_visits(around("breakable", spring_of(1), "limit: 3, breaks: negative"), {{9, 9}, {-3, 0}});
  Specimen specimen(yaml);
  specimen.move(3);
  CHECK(specimen.stored_energy() == 0);
  CHECK(specimen.probe(1).stiffness == 0);
  const std::string hinge =
      around("fatigue", "{type: bilinear, yield_force: 1}", "failure_range: 1");
  CHECK(law_from(hinge, 70).linear.stiffness == 70);
}

TEST_CASE("fatigue follows Miner's rule", "[laws]") {
  // A cycle of range r uses r²/100 of the life. The halves 0-2, 2-(−2) and so on use 0.02 and then
  // 0.08 each, so twelve legs leave 0.02, which a travel of 2 takes.
  Specimen specimen(around("fatigue", yielding_at(50), "failure_range: 10, exponent: 0.5"));
  for (int leg = 0; leg <= 12; ++leg) CHECK(std::abs(specimen.move(leg % 2 == 0 ? 2 : -2)) == 50);
  CHECK(specimen.move(0.01) == -50);
  CHECK(specimen.move(-0.01) == 0);
  CHECK(specimen.move(2) == 0);

  // The inner cycle 1-4 counts in full, 0.09, and leaves half a cycle of √182 from the origin.
  const std::string yaml = around("fatigue", spring_of(1), "failure_range: 10, exponent: 0.5");
  check_visits(yaml, {{4, 4}, {1, 1}, {13.49, 13.49}, {13.5, 0}});
  check_visits(around("fatigue", spring_of(1), "failure_range: 1, breaks: positive"),
               {{-9, -9}, {-1, -1}, {0.1, 0}, {-1, 0}});
}

TEST_CASE("a prestrained law starts where a slow move has taken its part", "[laws]") {
  const std::string steel = yielding_at(100, 0.1);
  for (const char* keys : {"initial_deformation: 1.5", "initial_force: 105"})
    check_visits(around("prestrained", steel, keys), {{-1, 5}, {4, 145}});
  const Law law = law_from(around("prestrained", steel, "initial_force: 40"));
  CHECK(law.rest_force == Approx(40));
  CHECK(law.yield_deformation[0] == Approx(0.6));
  CHECK(law.yield_deformation[1] == Approx(1.4));

  const std::string cable = "{type: gap, stiffness: 100, gap: 0.5, closes: positive}";
  const std::string taut = around("prestrained", cable, "initial_force: 30");
  CHECK(law_from(taut).linear.stiffness == 100);
  check_visits(taut, {{0.1, 40}, {-0.4, 0}});
  // The spring gives up half of the force.
  const Law relaxed = law_from(made_of("series", taut, spring_of(100)));
  CHECK(relaxed.rest_force == Approx(15));
  CHECK(relaxed.linear.stiffness == Approx(50));
}

TEST_CASE("kernels are equal if all their parts are", "[laws]") {
  const auto kernel = [](double force) {
    return law_from(made_of("series", spring_of(1), yielding_at(force))).kernel;
  };
  CHECK(kernel(1) == kernel(1));
  CHECK_FALSE(kernel(1) == kernel(2));
  CHECK(law_from(yielding_at(1)).kernel.tree == nullptr);
}
