#pragma once

#include <string>
#include <vector>

namespace gensui {

/// What `gensui motion` was asked. Empty or 0 means not given.
struct MotionQuery {
  std::string path;
  std::string unit;
  std::string component;
  std::string layout;        ///< "columns" or "rows"
  std::string spectrum_csv;  ///< where to write the response spectrum
  double dt = 0;
  int skip_lines = 0;
  std::vector<double> ratios;
};

/// Says what a record file holds, with its measures, and writes its spectrum if asked.
std::string inspect_motion(const MotionQuery& query);

}  // namespace gensui
