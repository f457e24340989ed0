#pragma once

#include <cstddef>

namespace gensui {

/// The effort that a run took.
struct SolverCounts {
  std::size_t iterations = 0;     ///< linear solves; for odeint, its own steps
  std::size_t line_searches = 0;  ///< iterations that took less than Newton's whole step
  std::size_t halvings = 0;       ///< steps split in two; for odeint, steps rejected
};

}  // namespace gensui
