#pragma once

namespace gensui {

/// The root attributes `format` and `format_version` of a results file.
inline constexpr const char* results_format = "gensui-results";
inline constexpr int results_format_version = 1;

}  // namespace gensui
