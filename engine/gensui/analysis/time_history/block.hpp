#pragma once

// Results are worked out for several steps at once, side by side in memory. A sparse matrix is then
// read once for all of them, and every operation is a vector operation.

#include <array>
#include <span>
#include <vector>

#include "gensui/linalg/sparse.hpp"

namespace gensui {

inline constexpr int block_steps = 8;

/// One quantity at consecutive steps.
struct alignas(64) Steps : std::array<double, block_steps> {};
/// One for each of some quantities.
using Block = std::vector<Steps>;

/// From block_steps rows, each with one number for every quantity.
void transpose_into(std::span<const double> rows, Block& block);
/// Writes the `chosen` quantities (all, if it is empty) at one step.
void extract_step(const Block& block, int step, std::span<const int> chosen, std::span<double> row);

/// y = A x
void multiply(const SparseMatrix& a, const Block& x, Block& y);
/// y += scale · A x
void multiply_add(const SparseMatrix& a, const Block& x, Block& y, double scale = 1);
/// Σᵢ xᵢ·yᵢ
Steps dot(const Block& x, const Block& y);

/// peak = max(peak, |x|)
void track_magnitude(const Block& x, Block& peak);
/// most = max(most, x), and negated_least = max(negated_least, −x)
void track_range(const Block& x, Block& most, Block& negated_least);
/// The largest over the steps, for each quantity.
Vector largest(const Block& block);

/// The work of forces on their displacements, by the trapezoidal rule.
class WorkMeter {
 public:
  WorkMeter() = default;
  WorkMeter(Vector force, Vector displacement);

  /// Takes the next steps, and gives the work in each of them, by force.
  const Block& add(const Block& force, const Block& displacement);
  /// By force, over all the steps so far.
  [[nodiscard]] Vector totals() const;

 private:
  Vector last_force_;
  Vector last_displacement_;
  Block work_;
  Block sums_;
};

}  // namespace gensui
