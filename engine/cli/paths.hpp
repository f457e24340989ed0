#pragma once

#include <filesystem>
#include <string>

namespace gensui::cli {

/// Beside the results, and never the results file itself.
inline std::string report_path(const std::string& results) {
  std::filesystem::path path(results);
  return path.extension() == ".html" ? results + ".html" : path.replace_extension(".html").string();
}

}  // namespace gensui::cli
