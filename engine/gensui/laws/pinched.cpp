// The keys of pinched_trilinear and lowes_mitra.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "gensui/laws/lowes_mitra.hpp"
#include "gensui/laws/pinched_trilinear.hpp"

namespace gensui {
namespace {

template <int N>
using PinchedSides = std::array<PointSkeleton<double, N>, 2>;

ShapeRef pinched_points(std::size_t fewest, std::size_t most) {
  using namespace shape;
  return list_of(list_of(non_negative(), 2, 2), fewest, most);
}

/// The map that gives `key` for the negative direction.
Settings negative_holder(const Settings& law, const char* key) {
  return law.has("negative") && law["negative"].has(key) ? law["negative"] : law;
}

/// A list that is one point short gains the middle of its last branch.
template <int N>
PointSkeleton<double, N> read_point_skeleton(const Settings& list) {
  std::vector<CurvePoint<double>> points;
  for (const Settings& item : list.items()) {
    const CurvePoint<double> point{item.at(0).number(), item.at(1).number()};
    if (point.deformation <= (points.empty() ? 0 : points.back().deformation)) {
      item.reject("this point does not lie beyond the one before it",
                  "List [deformation, force] by rising deformation, without the origin.");
    }
    if (point.force == 0 && points.size() + 1 < list.size()) {
      item.reject("this point has no force, and it is not the last",
                  "Give it a force above 0. Only the last point may have none.");
    }
    points.push_back(point);
  }
  if (points.size() < N) {
    const CurvePoint<double> from = points[N - 3];
    const CurvePoint<double> to = points.back();
    points.insert(points.end() - 1,
                  {(from.deformation + to.deformation) / 2, (from.force + to.force) / 2});
  }
  PointSkeleton<double, N> skeleton{};
  std::copy_n(points.begin(), N, skeleton.points.begin());
  for (int i = 0; i + 1 < N; ++i) skeleton.slope[i] = points[i].slope_to(points[i + 1]);
  skeleton.slope[N - 1] = std::max(skeleton.slope[N - 2], 0.0);
  return skeleton;
}

/// Also fills in the law's properties. The first point of each side is its yield point.
template <int N>
PinchedSides<N> read_pinched_sides(const Settings& settings, Law& law) {
  const PinchedSides<N> sides{
      read_point_skeleton<N>(settings["points"]),
      read_point_skeleton<N>(negative_holder(settings, "points")["points"])};
  const double stiffness = std::max(sides[0].stiffness(), sides[1].stiffness());
  describe_yielding(law, stiffness, std::min(sides[0].points[0].force, sides[1].points[0].force));
  if (sides[0].stiffness() != sides[1].stiffness())
    law.linearisation = "the greater of its two initial stiffnesses, without hysteresis";
  for (int i = 0; i < 2; ++i) {
    law.yield_force[i] = sides[i].points[0].force;
    law.yield_deformation[i] = sides[i].points[0].deformation;
    law.added_stiffness =
        std::max(law.added_stiffness, std::ranges::max(sides[i].slope) - stiffness);
  }
  return sides;
}

/// From the origin to the last point.
template <int N>
double skeleton_area(const PointSkeleton<double, N>& side) {
  return side.points[0].force * side.points[0].deformation / 2 +
         side.area(0, side.points[N - 1].deformation);
}

Key damage_key(const char* name, const ShapeRef& limit, const char* description) {
  using namespace shape;
  return optional(
      name,
      record(
          {optional("deformation", non_negative(),
                    "Factor on the peak deformation over that of the last point.", "0"),
           optional("deformation_exponent", non_negative(), "The power of that ratio.", "1"),
           optional(
               "cyclic", non_negative(),
               "Factor on the dissipated energy over the capacity, or on the number of cycles.",
               "0"),
           optional("cyclic_exponent", non_negative(), "The power of that ratio or number.", "1"),
           required("limit", limit,
                    "The most that this damage can be, and its value once the energy capacity is "
                    "spent.")}),
      description);
}

LowesMitra::Damage<double> read_damage_rule(const Settings& law, const char* key) {
  if (!law.has(key)) return {0, 0, 1, 1, 0};
  const Settings rule = law[key];
  return {rule["deformation"].number(), rule["cyclic"].number(),
          rule["deformation_exponent"].number(), rule["cyclic_exponent"].number(),
          rule["limit"].number()};
}

}  // namespace

std::vector<Key> PinchedTrilinear::keys() {
  using namespace shape;
  const Key points = required("points", pinched_points(2, 3),
                              "Magnitudes [deformation, force], without the origin. A last branch "
                              "that rises goes on; after one that falls, the force stays.");
  return {
      points,
      optional("negative", record({points}), "The negative direction, if it differs."),
      optional("pinch_deformation_ratio", between(0, 1),
               "How far the pinch point lies from zero force towards the peak's unloading line.",
               "1"),
      optional("pinch_force_ratio", between(0, 1),
               "Force at the pinch point over that at the peak.", "1"),
      optional("ductility_damage", non_negative(),
               "Growth of the peak ahead at a reversal, for each unit of ductility above 1.", "0"),
      optional("energy_damage", non_negative(),
               "The same for the dissipated energy over the area under both skeletons.", "0"),
      optional("unloading_exponent", between(0, 1),
               "It unloads with the initial stiffness over the ductility to this power.", "0")};
}

PinchedTrilinear::Parameters<double> PinchedTrilinear::read(const LawInput& input, Law& law) {
  const PinchedSides<3> sides = read_pinched_sides<3>(input.settings, law);
  return {sides,
          input["pinch_deformation_ratio"],
          input["pinch_force_ratio"],
          input["ductility_damage"],
          input["energy_damage"] / (skeleton_area(sides[0]) + skeleton_area(sides[1])),
          input["unloading_exponent"],
          law.linear.stiffness + law.added_stiffness};
}

double PinchedTrilinear::stored_energy(const Parameters<double>& p, const State<double>& state,
                                       double force) {
  const double sign = state.course.direction;
  const double peak = sign * force > 0 ? std::max(state.peak_ahead, sign * state.course.furthest)
                                       : state.peak_behind;
  return spring_energy(force, unloading_stiffness(p, p.sides[force > 0 ? 0 : 1], peak));
}

std::vector<Key> LowesMitra::keys() {
  using namespace shape;
  const std::vector<Key> side{
      optional("points", pinched_points(4, 4),
               "Magnitudes [deformation, force], without the origin. A last branch that rises goes "
               "on; after one that falls, the force stays."),
      optional("reloading_deformation_ratio", between(-1, 1),
               "Deformation at which reloading begins, over that of the peak ahead."),
      optional("reloading_force_ratio", between(-1, 1),
               "Force at which reloading begins, over that of the peak ahead."),
      optional("unloading_force_ratio", between(-1, 1),
               "Force at which unloading ends, over the strength ahead.")};
  std::vector<Key> keys;
  keys.reserve(side.size());
  for (const Key& key : side)
    keys.push_back(required(key.name.c_str(), key.shape, key.description.c_str()));
  keys.insert(
      keys.end(),
      {optional("negative", record(side), "What differs in the negative direction, as magnitudes."),
       damage_key("unloading_damage", ratio(), "The part of the unloading stiffness that is lost."),
       damage_key("reloading_damage", non_negative(),
                  "The part by which the peak ahead moves out."),
       damage_key("strength_damage", ratio(), "The part of the strength that is lost."),
       optional("cyclic_measure", choice({"energy", "cycles"}),
                "What the cyclic terms of damage count.", "energy"),
       optional("energy_capacity_ratio", positive(),
                "The energy capacity over the larger area under a skeleton.", "10")});
  return keys;
}

LowesMitra::Parameters<double> LowesMitra::read(const LawInput& input, Law& law) {
  const Settings& settings = input.settings;
  Parameters<double> p{};
  p.sides = read_pinched_sides<4>(settings, law);
  for (int i = 0; i < 2; ++i) {
    const auto value = [&](const char* key) {
      return (i == 0 ? settings : negative_holder(settings, key))[key].number();
    };
    p.pinch[i] = {value("reloading_deformation_ratio"), value("reloading_force_ratio"),
                  value("unloading_force_ratio")};
  }
  p.unloading = read_damage_rule(settings, "unloading_damage");
  p.reloading = read_damage_rule(settings, "reloading_damage");
  p.strength = read_damage_rule(settings, "strength_damage");
  p.energy_capacity = input["energy_capacity_ratio"] *
                      std::max(skeleton_area(p.sides[0]), skeleton_area(p.sides[1]));
  p.counts_cycles = settings["cyclic_measure"].text() == "cycles" ? 1 : 0;
  p.steepest = law.linear.stiffness + law.added_stiffness;
  return p;
}

double LowesMitra::stored_energy(const Parameters<double>& p, const State<double>& state,
                                 double force) {
  return spring_energy(force,
                       p.sides[force > 0 ? 0 : 1].stiffness() * (1 - state.damage.unloading));
}

}  // namespace gensui
