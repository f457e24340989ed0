#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "gensui/base/numbers.hpp"
#include "gensui/study/cases/case_set.hpp"

namespace gensui {

struct SolvedCase {
  std::unique_ptr<Case> bound;  ///< null if its values make no valid model
  std::vector<Group> analyses;  ///< with their histories; a failed one is NaN throughout
  Status status = Status::complete;
  std::string reason;
  double intensity = not_a_number;  ///< of a run of an IDA
};

/// The most cases that are solved together: a few times the widest vector kernel.
inline constexpr std::size_t largest_batch = 64;
/// Fewer go together if their results would take more than this.
inline constexpr double most_batch_bytes = 16e6;

/// Solves these cases, together where their analyses can be, and hands each to `take` in order.
/// `only` names the one analysis to run, or is empty. Returns early if the monitor says stop.
/// An IDA gives the intensity of each case. True if any analyses ran together.
bool solve_cases(const CaseSet& cases, std::span<const std::size_t> indices,
                 const std::string& only, int threads, const Monitor& monitor,
                 const std::function<void(std::size_t index, SolvedCase& solved)>& take,
                 std::span<const double> intensities = {});

}  // namespace gensui
