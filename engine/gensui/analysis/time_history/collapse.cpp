#include "gensui/analysis/time_history/collapse.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "gensui/analysis/time_history/time_history.hpp"
#include "gensui/linalg/sparse_product.hpp"
#include "gensui/linalg/symmetric_factor.hpp"
#include "gensui/model/freedoms.hpp"
#include "gensui/model/linearisation.hpp"

namespace gensui {
namespace {

/// The sway of a storey or member, over its length, from which it may count as fallen.
constexpr double fallen_lean = 0.5;
/// Shares of its stiffness that are left to a spent spring, so that a joint between several can
/// still be solved. A mechanism deflects in inverse proportion to them.
constexpr std::array spent_stiffnesses{1e-6, 1e-8};
constexpr double mechanism_ratio = 10;

bool can_fall(const Model& model) {
  const auto gives_way = [](const Channel& channel) {
    return channel.law.traits.softens || channel.law.traits.is_geometric;
  };
  return has_p_delta(model) ||
         (!model.gravity_load.empty() && std::ranges::any_of(model.channels, gives_way));
}

/// A short storey or member, such as a bearing, is measured against the median of all.
Vector at_least_median(Vector lengths) {
  Vector sorted = lengths;
  std::erase(sorted, 0.0);
  if (sorted.empty()) return lengths;
  std::ranges::sort(sorted);
  for (double& length : lengths) length = std::max(length, sorted[sorted.size() / 2]);
  return lengths;
}

Vector lean_heights(const Model& model) {
  Vector heights;
  for (const Storey& storey : model.storeys) heights.push_back(storey.height);
  return at_least_median(std::move(heights));
}

SparseMatrix storey_leans(const Model& model) {
  const Vector heights = lean_heights(model);
  std::vector<Row> rows(heights.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    accumulate(rows[i], 1 / heights[i], model.storeys[i].drift);
  return stack_rows(rows, model.equations);
}

/// Three rows for each element: the translation of one end from the other, over its length.
SparseMatrix element_leans(const Model& model) {
  const Geometry& geometry = model.geometry;
  Vector lengths;
  for (const auto& [i, j] : geometry.element_nodes) {
    const auto& [a, b] = std::pair(geometry.coordinates[i], geometry.coordinates[j]);
    lengths.push_back(std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]));
  }
  lengths = at_least_median(std::move(lengths));
  std::unordered_map<std::string_view, int> dofs;
  for (int dof = 0; dof < std::ssize(model.dofs); ++dof) dofs.emplace(model.dofs[dof], dof);
  std::vector<Triplet> entries;
  const auto elements = static_cast<int>(lengths.size());
  for (int row = 0; row < 3 * elements; ++row) {
    for (int end = 0; end < 2 && lengths[row / 3] > 0; ++end) {
      const std::string& node = geometry.nodes[geometry.element_nodes[row / 3][end]];
      const auto found = dofs.find(node + "." + direction_names[row % 3]);
      if (found != dofs.end())
        entries.push_back({row, found->second, (2 * end - 1) / lengths[row / 3]});
    }
  }
  return product(SparseMatrix(3 * elements, model.dof_map.rows, entries), model.dof_map);
}

/// The work along `moved` of the static forces that resist: negative if they push it on.
template <class ForceOf>
double resisting_work(const Model& model, std::span<const double> moved,
                      std::span<const double> displacement, const ForceOf& force_of) {
  double work = bilinear_form(moved, model.elastic_stiffness, displacement) +
                bilinear_form(moved, model.geometric_stiffness, displacement);
  if (!model.gravity_load.empty()) work -= dot(model.gravity_load, moved);
  for (int c = 0; c < std::ssize(model.channels); ++c) {
    const Channel& channel = model.channels[c];
    if (channel.law.traits.carries_static_force)
      work += force_of(c) * dot(channel.deformation, moved);
  }
  return work;
}

/// The translation that moves furthest under the load, and how far. A building's tuned masses may
/// break off.
std::pair<int, double> furthest_dof(const Model& model, SymmetricFactor& stiffness,
                                    std::span<const double> load) {
  Vector deflection(load.begin(), load.end());
  stiffness.solve(deflection);
  const Vector by_dof = multiply(model.dof_map, deflection);
  std::pair<int, double> furthest{0, 0};
  for (int dof = 0; dof < std::ssize(by_dof); ++dof) {
    const bool counts = model.geometry.is_stick()
                            ? std::ranges::count(model.storeys, dof, &Storey::floor_dof) > 0
                            : is_translation(model, dof);
    if (counts && std::abs(by_dof[dof]) > furthest.second) furthest = {dof, std::abs(by_dof[dof])};
  }
  return furthest;
}

/// The label of a direction that `whole` holds only by the springs in `spent`, which is part of it.
std::optional<std::string> loose_direction(const Model& model, const SparseMatrix& whole,
                                           const SparseMatrix& spent) {
  std::vector<std::span<const double>> loads;
  loads.reserve(model.directions.size() + 1);
  for (int i = 0; i < model.ground_inertia.columns(); ++i)
    loads.push_back(model.ground_inertia.column(i));
  if (!model.gravity_load.empty()) loads.emplace_back(model.gravity_load);
  std::optional<SymmetricFactor> factor;
  try {
    // A fixed factor would take the slight stiffness of a spent spring for none.
    factor.emplace(whole, LowRank{}, SymmetricFactor::Use::changing);
  } catch (const ZeroPivot&) {
    return std::nullopt;  // it floated from the start
  }
  Vector before(loads.size(), HUGE_VAL);
  for (const double share : spent_stiffnesses) {
    if (!factor->refactor(values_on(whole, combine(1, whole, share - 1, spent)))) break;
    if (factor->negative_equation() >= 0) return model.equation_labels[factor->negative_equation()];
    for (std::size_t i = 0; i < loads.size(); ++i) {
      const auto [dof, distance] = furthest_dof(model, *factor, loads[i]);
      if (distance > mechanism_ratio * std::exchange(before[i], distance)) return model.dofs[dof];
    }
  }
  return std::nullopt;
}

}  // namespace

FallWatch::FallWatch(const Model& model, const Vector& rest_displacement)
    : model_(model), rest_(rest_displacement) {
  if (!can_fall(model)) return;
  leans_ = model.geometry.is_stick() ? storey_leans(model) : element_leans(model);
  moved_.resize(model.equations);
  lean_.resize(leans_.rows);
}

bool FallWatch::leans_further(std::span<const double> displacement) {
  if (lean_.empty()) return false;
  for (std::size_t i = 0; i < moved_.size(); ++i) moved_[i] = displacement[i] - rest_[i];
  std::ranges::fill(lean_, 0.0);
  multiply_add(leans_, moved_, lean_);
  const auto most = std::ranges::max_element(lean_, {}, [](double x) { return std::abs(x); });
  if (!(std::abs(*most) > std::max(fallen_lean, most_lean_))) return false;
  most_lean_ = std::abs(*most);
  leaning_ = static_cast<int>(most - lean_.begin());
  return true;
}

bool FallWatch::has_fallen(const State& state) {
  const auto force_of = [&](int channel) { return state.channel_force[channel]; };
  return leans_further(state.displacement) &&
         resisting_work(model_, moved_, state.displacement, force_of) < 0;
}

bool FallWatch::has_fallen(const NoEquilibrium& failure) {
  if (!failure.goes_downhill || !leans_further(failure.last_trial)) return false;
  const double weight_work = model_.gravity_load.empty() ? 0 : dot(model_.gravity_load, moved_);
  return weight_work - bilinear_form(moved_, model_.geometric_stiffness, moved_) > 0;
}

std::string FallWatch::describe(double time) const {
  const std::string what = model_.geometry.is_stick()
                               ? fmt::format("storey {}", leaning_ + 1)
                               : fmt::format("'{}'", model_.elements[leaning_ / 3].name);
  return fmt::format(
      "it falls under its own weight: {} had moved by half its length at t = {:.6g} s", what, time);
}

bool may_have_fallen(const Model& model, const Peaks& peaks) {
  if (!can_fall(model)) return false;
  const Vector heights = lean_heights(model);
  for (std::size_t c = 0; c < model.channels.size(); ++c) {
    if (peak_deformation(peaks.channels[c]) > fallen_lean * heights[model.channels[c].storey])
      return true;
  }
  return false;
}

bool ends_falling(const Model& model, const Peaks& peaks) {
  if (!can_fall(model)) return false;
  const Vector& q = peaks.final_displacement;
  const Vector last = multiply(model.dof_map, q);
  double peak = 0;
  double at_end = 0;
  for (int dof = 0; dof < std::ssize(last); ++dof) {
    if (!is_translation(model, dof)) continue;
    peak = std::max(peak, peaks.displacement[dof]);
    at_end = std::max(at_end, std::abs(last[dof]));
  }
  // An elastic structure that sags under gravity also ends pushed on, now and then.
  const auto has_yielded = [&](int c) {
    return ductility(model.channels[c].law, peaks.channels[c]) > 1;
  };
  bool is_damaged = false;
  for (int c = 0; c < std::ssize(model.channels); ++c) is_damaged |= has_yielded(c);
  const auto force_of = [&](int channel) { return peaks.channels[channel].final_force; };
  return is_damaged && at_end >= (1 - 1e-9) * peak && resisting_work(model, q, q, force_of) < 0;
}

std::optional<std::string> describe_lost_strength(const Model& model, std::span<const int> spent) {
  if (spent.empty()) return std::nullopt;
  std::vector<Triplet> whole;
  std::vector<Triplet> lost;
  for (int c = 0; c < std::ssize(model.channels); ++c) {
    const Channel& channel = model.channels[c];
    const double stiffness = linear_tangents(model)[model.channel_stiffness.find(c, c)];
    if (std::ranges::binary_search(spent, c)) {
      append_outer(lost, stiffness, channel.deformation);
    } else if (stiffness == 0 && channel.law.added_stiffness > 0) {
      append_outer(whole, channel.law.added_stiffness, channel.deformation);  // a stop may catch it
    }
  }
  append_scaled(whole, 1, linear_stiffness(model));
  const int size = model.equations;
  const auto loose = loose_direction(model, {size, size, whole}, {size, size, lost});
  if (!loose) return std::nullopt;
  return fmt::format(
      "'{}'{} lost all strength, and nothing holds {} any more", model.channels[spent[0]].name,
      spent.size() == 1 ? " has" : fmt::format(" and {} more have", spent.size() - 1), *loose);
}

}  // namespace gensui
