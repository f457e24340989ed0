#pragma once

#include <string>
#include <string_view>

#include "gensui/base/settings.hpp"
#include "gensui/results/largest.hpp"

namespace gensui {

/// The entries of an analysis's results that the keys `result` and `at` choose. It points into the
/// analysis.
struct ChosenResult {
  /// An InputError if the analysis has no such array, axis or coordinate. Of mixed entries it takes
  /// the translations or forces, unless `units` are those of the rotations or moments.
  ChosenResult(const Group& analysis, const Settings& choice, std::string_view units = {});

  const Array* imaginary;  ///< null unless the result is complex
  const Array* array;      ///< over all lines and directions, unless `at` needs the narrower one
  Ranking ranking;
  std::string scope;  ///< ", over x, y" for a result that covers several lines or directions
};

}  // namespace gensui
