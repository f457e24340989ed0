#pragma once

#include <string>
#include <vector>

#include "gensui/results/group.hpp"

namespace gensui::test {

/// Runs a scenario in memory, as a single case, and gives one analysis with its histories.
/// An empty name means the first analysis.
Group run(const std::string& yaml, const std::string& analysis = "");

/// The message of the InputError that loading and binding the scenario throws; "" if none.
std::string refusal(const std::string& yaml);

bool contains(const std::string& text, const std::string& part);

/// max |got − expected| / max |expected|; infinite if the sizes differ or a value is NaN.
double error_of_peak(const std::vector<double>& got, const std::vector<double>& expected);

}  // namespace gensui::test
