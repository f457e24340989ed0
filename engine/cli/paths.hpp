#pragma once

#include <string>

namespace gensui::cli {

/// Beside the results, and never the results file itself.
std::string report_path(const std::string& results);

/// A slip after -o must not destroy a scenario, a table or a record, nor put a report over results.
void refuse_to_replace_input(const std::string& output);
void refuse_to_replace_results(const std::string& output);

}  // namespace gensui::cli
