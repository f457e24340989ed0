#pragma once

// Everything here is made from a results file alone.

#include <string>
#include <vector>

#include "gensui/results/reader.hpp"

namespace gensui {

/// What an engineer reads first, for the terminal.
std::string summarise(const ResultsReader& results);
/// Every array with its axes and units.
std::string list_contents(const ResultsReader& results);

/// False in a build without the chart library.
bool reports_are_available();
void write_report(const ResultsReader& results, const std::string& path);

/// Each writes into `folder` and returns the files. `analysis` is a group's name, or empty for all.
std::vector<std::string> export_csv(const ResultsReader& results, const std::string& folder,
                                    const std::string& analysis);
std::vector<std::string> export_paraview(const ResultsReader& results, const std::string& folder,
                                         const std::string& analysis);
std::vector<std::string> export_matrices(const ResultsReader& results, const std::string& folder);

}  // namespace gensui
