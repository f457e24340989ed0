#include "gensui/model/building_slips.hpp"

#include <fmt/core.h>

#include "gensui/model/tables.hpp"

namespace gensui {
namespace {

constexpr double lowest_storey = 0.02;  // m; an isolation layer may be this thin
constexpr double tallest_storey = 200;  // m; one storey may stand for a whole tower

/// True if the stiffness rises more often than it falls. A single rise after the first storey is
/// an isolation layer or a soft storey.
bool stiffens_upwards(const BuildingParts& parts) {
  int rises = 0;
  int falls = 0;
  bool rises_higher_up = false;
  double below = 0;
  for (std::size_t i = 0; i < parts.storeys.size(); ++i) {
    const std::optional<Law>& spring = parts.storeys[i].link.spring;
    if (!spring) continue;
    const double stiffness = spring->linear.stiffness;
    if (below > 0 && stiffness > below) {
      ++rises;
      rises_higher_up = rises_higher_up || i > 1;
    }
    falls += stiffness < below ? 1 : 0;
    below = stiffness;
  }
  return rises_higher_up && rises > falls;
}

}  // namespace

void warn_of_slips(const Settings& structure, const BuildingParts& parts,
                   std::vector<std::string>& warnings) {
  if (stiffens_upwards(parts) && structure["storeys"].value().text == in_row_order) {
    warnings.emplace_back(
        "the storeys of the table grow stiffer with height: if the table lists the roof "
        "first, give it a 'storey' column that counts from 1 at the ground");
  }
  const Units& units = structure.units();
  int storey = 1;
  for (const StoreyPart& part : parts.storeys) {
    const double metres = part.height * units.metres;
    if (metres < lowest_storey || metres > tallest_storey) {
      warnings.push_back(
          fmt::format("storey {} is {:.6g} {} high, which suggests a slip in units; drift ratios "
                      "and P-Delta depend on it",
                      storey, part.height, units.length));
      return;
    }
    storey += part.repeat;
  }
}

}  // namespace gensui
