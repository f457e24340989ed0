#pragma once

// The search of an incremental dynamic analysis for the intensities at which one record brings each
// limit state. The next intensity depends on that record's earlier runs alone, so a search can be
// continued at any time and by anyone.

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "gensui/study/cases/factor.hpp"

namespace gensui {

/// One run of a record.
struct IntensityRun {
  static constexpr char below = '-';
  static constexpr char reached = '+';
  static constexpr char unknown = '?';  ///< the run failed, or lacks that result

  double intensity = 0;
  std::string verdicts;  ///< one for each limit state; collapse is the first
};

/// What the runs of a record say of the least intensity that brings a limit state.
struct CapacityBracket {
  CapacityBracket(std::span<const IntensityRun> runs, std::size_t state);

  double lower = 0;             ///< the greatest intensity below `upper` that does not bring it
  double upper;                 ///< the least intensity that does; infinite if none does
  std::vector<double> unknown;  ///< those between them whose runs tell nothing, in order

  [[nodiscard]] bool is_within(double precision) const { return upper <= lower * (1 + precision); }
};

class IntensitySearch {
 public:
  /// Reads `study.ida`.
  IntensitySearch(const Settings& ida, const VariedParameter& intensity);

  /// Nothing once the search has ended.
  [[nodiscard]] std::optional<double> next(std::span<const IntensityRun> runs) const;

  /// The intensities through which it climbs, until the structure collapses.
  [[nodiscard]] const std::vector<double>& steps() const { return steps_; }
  [[nodiscard]] double precision() const { return precision_; }

 private:
  [[nodiscard]] std::optional<double> climb(std::span<const IntensityRun> runs) const;
  [[nodiscard]] std::optional<double> narrow(const CapacityBracket& bracket) const;

  std::vector<double> steps_;
  double precision_;
};

}  // namespace gensui
