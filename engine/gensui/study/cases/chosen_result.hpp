#pragma once

#include <string>

#include "gensui/base/settings.hpp"
#include "gensui/results/largest.hpp"

namespace gensui {

/// The entries of an analysis's results that the keys `result` and `at` choose. It points into the
/// analysis.
struct ChosenResult {
  /// An InputError if the analysis has no such array, axis or coordinate.
  ChosenResult(const Group& analysis, const Settings& choice);

  const Array* imaginary;  ///< null unless the result is complex
  const Array* array;      ///< over all lines and directions, unless `at` needs the narrower one
  Ranking ranking;
  std::string scope;  ///< ", over x, y" for a result that covers several lines or directions
};

}  // namespace gensui
