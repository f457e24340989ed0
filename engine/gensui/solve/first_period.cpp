// Motions of a case, which may be scaled at the first period of its own structure.

#include <fmt/format.h>

#include <algorithm>

#include "gensui/base/numbers.hpp"
#include "gensui/solve/problem.hpp"

namespace gensui {
namespace {

/// A first mode with less of the horizontal mass is a local, vertical or torsional one.
constexpr double least_share_of_first_mode = 0.01;

double effective_mass_of(const Model& model, const Modes& modes, int mode, int direction) {
  const double participation =
      dot(modes.shapes.column(mode), model.ground_inertia.column(direction));
  return participation * participation;
}

double period_of(const Modes& modes, int mode, const Settings& blamed) {
  if (modes.omega[mode] == 0) {
    blamed.reject("the structure moves as a rigid body, so it has no first period",
                  "give the periods in seconds");
  }
  return two_pi / modes.omega[mode];
}

/// Of the mode with the greatest effective mass in a direction. More modes are solved until those
/// left have less mass between them.
double dominant_period(const Model& model, ModeCache& cache, const Settings& name) {
  const int direction = find_direction(model, name.text(), name.where());
  if (model.total_mass[direction] <= 0) {
    name.reject(fmt::format("no mass moves in {}", name.text()), "name the direction of shaking");
  }
  const int available = mode_count(model);
  for (int count = std::min(3, available);; count = std::min(2 * count, available)) {
    const std::shared_ptr<const Modes> modes = cache.lowest(model, count);
    Vector masses(count);
    double left = model.total_mass[direction];
    for (int mode = 0; mode < count; ++mode) {
      masses[mode] = effective_mass_of(model, *modes, mode, direction);
      left -= masses[mode];
    }
    const auto most = std::ranges::max_element(masses);
    if (*most >= left || count == available) {
      return period_of(*modes, static_cast<int>(most - masses.begin()), name);
    }
  }
}

double first_period_of(const Problem& problem, const Settings& scale) {
  const Settings blamed = periods_key(scale);
  if (!problem.model || mode_count(*problem.model) == 0) {
    blamed.reject("there is no structure with a first period",
                  "add a 'structure' with mass, or give the periods in seconds");
  }
  const Model& model = *problem.model;
  if (scale.has("direction")) {
    const Settings given = scale["direction"];
    const std::vector<Settings> names = given.is_list() ? given.items() : std::vector{given};
    double sum = 0;
    for (const Settings& name : names) sum += dominant_period(model, *problem.modes, name);
    return sum / static_cast<double>(names.size());
  }
  if (model.geometry.dimensions == 3 ||
      (model.geometry.dimensions == 0 && model.directions.size() > 1)) {
    blamed.reject("this structure has a first period in each direction",
                  "add `direction: x` for one, or `direction: [x, y]` for the mean of two");
  }
  const std::shared_ptr<const Modes> modes = problem.modes->lowest(model, 1);
  const std::string horizontal = direction_names[model.geometry.horizontals()[0]];
  const auto direction =
      static_cast<int>(std::ranges::find(model.directions, horizontal) - model.directions.begin());
  if (direction < std::ssize(model.directions) &&
      effective_mass_of(model, *modes, 0, direction) <
          least_share_of_first_mode * model.total_mass[direction]) {
    blamed.reject(fmt::format("mode 1 moves less than 1 % of the mass in {}", horizontal),
                  fmt::format("add `direction: {}` for the mode that moves the most", horizontal));
  }
  return period_of(*modes, 0, blamed);
}

}  // namespace

Motion Problem::motion_from(const Settings& entry) const {
  return library->get(entry, *motions,
                      [this](const Settings& scale) { return first_period_of(*this, scale); });
}

}  // namespace gensui
