#include "support/scenarios.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "gensui/scenario/scenario.hpp"

namespace gensui::test {

Group run(const std::string& yaml, const std::string& analysis) {
  const Scenario scenario = Scenario::parse(yaml);
  const auto bound = scenario.bind(scenario.defaults());
  for (const PreparedAnalysis& prepared : bound->analyses) {
    if (!analysis.empty() && prepared.name != analysis) continue;
    MemoryHistory histories;
    Group group = run_analysis(prepared, {histories, Monitor{}});
    histories.move_into(group);
    return group;
  }
  throw std::out_of_range("no analysis named " + analysis);
}

std::string refusal(const std::string& yaml) {
  try {
    const Scenario scenario = Scenario::parse(yaml);
    const auto bound = scenario.bind(scenario.defaults());
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

double error_of_peak(const std::vector<double>& got, const std::vector<double>& expected) {
  constexpr double infinite = std::numeric_limits<double>::infinity();
  if (got.size() != expected.size()) return infinite;
  double error = 0;
  double peak = 0;
  for (std::size_t i = 0; i < got.size(); ++i) {
    if (std::isnan(got[i] - expected[i])) return infinite;
    error = std::max(error, std::abs(got[i] - expected[i]));
    peak = std::max(peak, std::abs(expected[i]));
  }
  return error == 0 ? 0 : error / peak;
}

}  // namespace gensui::test
