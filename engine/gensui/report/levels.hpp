#pragma once

// Sorts the cases of a study by the values of its parameters.

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "gensui/report/document.hpp"

namespace gensui::report {

/// Its name, and its unit if it has one.
std::string parameter_label(const View& cases, const std::string& parameter);

/// The values of one parameter or, where there are too many, equal ranges of them.
struct Levels {
  /// At most `most` levels.
  Levels(const View& cases, const std::string& parameter, std::size_t most);

  ChartAxis axis;     ///< for curves; it has names if the parameter is text
  Numbers positions;  ///< on that axis
  Texts names;
  std::vector<std::uint16_t> of_case;
  bool is_binned = false;
};

/// Of the values that are not NaN.
struct Spread {
  double least = std::numeric_limits<double>::quiet_NaN();
  double greatest = std::numeric_limits<double>::quiet_NaN();
  double sum = 0;
  double count = 0;
};

/// The spread of `values`, by case, at each level of `across` and, slower, of `down` if given.
std::vector<Spread> spread_by(const Numbers& values, const Levels& across,
                              const Levels* down = nullptr);

}  // namespace gensui::report
