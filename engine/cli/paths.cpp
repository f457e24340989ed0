#include "cli/paths.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "gensui/base/text.hpp"

namespace gensui::cli {
namespace {

void refuse_to_replace(const std::string& output, const char* what,
                       std::initializer_list<std::string_view> extensions) {
  const std::filesystem::path path(output);
  std::error_code error;
  if (std::ranges::count(extensions, folded(path.extension().string())) == 0 ||
      !std::filesystem::exists(path, error))
    return;
  throw InputError({}, fmt::format("'{}' looks like {}, and would be overwritten", output, what),
                   "give -o another name");
}

}  // namespace

std::string report_path(const std::string& results) {
  std::filesystem::path path(results);
  return path.extension() == ".html" ? results + ".html" : path.replace_extension(".html").string();
}

void refuse_to_replace_input(const std::string& output) {
  refuse_to_replace(output, "an input",
                    {".yaml", ".yml", ".csv", ".txt", ".mtx", ".at2", ".v2", ".v2c", ".smc", ".asc",
                     ".ns", ".ew", ".ud"});
}

void refuse_to_replace_results(const std::string& output) {
  refuse_to_replace(output, "a results file", {".h5", ".hdf5", ".nc"});
}

}  // namespace gensui::cli
