#include "gensui/analysis/time_history/block.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

// The widest vectors that the processor has, chosen at run time. Each lane does the same arithmetic
// in every clone, so results do not depend on the choice. The thread sanitizer cannot run the code
// that chooses.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define GENSUI_WIDE [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define GENSUI_WIDE
#endif

namespace gensui {
namespace {

[[gnu::always_inline]] inline Steps row_times(const SparseMatrix& a, int row, const Steps* x) {
  Steps sum{};
  for (int k = a.row_start[row]; k < a.row_start[row + 1]; ++k) {
    const double weight = a.value[k];
    const Steps& term = x[a.column[k]];
#pragma GCC unroll 8
    for (int t = 0; t < block_steps; ++t) sum[t] += weight * term[t];
  }
  return sum;
}

[[gnu::always_inline]] inline double larger(double a, double b) { return a > b ? a : b; }

}  // namespace

GENSUI_WIDE void transpose_into(std::span<const double> rows, Block& block) {
  const std::size_t size = block.size();
  for (std::size_t i = 0; i < size; ++i) {
    Steps steps;
#pragma GCC unroll 8
    for (int t = 0; t < block_steps; ++t) steps[t] = rows[t * size + i];
    block[i] = steps;
  }
}

void extract_step(const Block& block, int step, std::span<const int> chosen,
                  std::span<double> row) {
  if (chosen.empty()) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < row.size(); ++i) row[i] = block[i][step];
  }
  for (std::size_t i = 0; i < chosen.size(); ++i) row[i] = block[chosen[i]][step];
}

GENSUI_WIDE void multiply(const SparseMatrix& a, const Block& x, Block& y) {
  for (int row = 0; row < a.rows; ++row) y[row] = row_times(a, row, x.data());
}

GENSUI_WIDE void multiply_add(const SparseMatrix& a, const Block& x, Block& y, double scale) {
  if (a.empty()) return;
  for (int row = 0; row < a.rows; ++row) {
    const Steps sum = row_times(a, row, x.data());
    for (int t = 0; t < block_steps; ++t) y[row][t] += scale * sum[t];
  }
}

GENSUI_WIDE Steps dot(const Block& x, const Block& y) {
  Steps sum{};
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (int t = 0; t < block_steps; ++t) sum[t] += x[i][t] * y[i][t];
  }
  return sum;
}

GENSUI_WIDE void track_magnitude(const Block& x, Block& peak) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Steps values = x[i];
    for (int t = 0; t < block_steps; ++t) peak[i][t] = larger(std::abs(values[t]), peak[i][t]);
  }
}

GENSUI_WIDE void track_range(const Block& x, Block& most, Block& negated_least) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Steps values = x[i];
    for (int t = 0; t < block_steps; ++t) most[i][t] = larger(values[t], most[i][t]);
    for (int t = 0; t < block_steps; ++t) {
      negated_least[i][t] = larger(-values[t], negated_least[i][t]);
    }
  }
}

Vector largest(const Block& block) {
  Vector values;
  values.reserve(block.size());
  for (const Steps& steps : block) values.push_back(*std::ranges::max_element(steps));
  return values;
}

WorkMeter::WorkMeter(Vector force, Vector displacement)
    : last_force_(std::move(force)),
      last_displacement_(std::move(displacement)),
      work_(last_force_.size()),
      sums_(last_force_.size()) {}

const Block& WorkMeter::add(const Block& force, const Block& displacement) {
  for (std::size_t i = 0; i < work_.size(); ++i) {
    const Steps f = force[i];
    const Steps d = displacement[i];
    Steps work;
    work[0] = 0.5 * (last_force_[i] + f[0]) * (d[0] - last_displacement_[i]);
#pragma GCC unroll 8
    for (int t = 1; t < block_steps; ++t) work[t] = 0.5 * (f[t - 1] + f[t]) * (d[t] - d[t - 1]);
    work_[i] = work;
    for (int t = 0; t < block_steps; ++t) sums_[i][t] += work[t];
    last_force_[i] = f.back();
    last_displacement_[i] = d.back();
  }
  return work_;
}

Vector WorkMeter::totals() const {
  Vector totals;
  for (const Steps& sum : sums_) totals.push_back(std::accumulate(sum.begin(), sum.end(), 0.0));
  return totals;
}

}  // namespace gensui
