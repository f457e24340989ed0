#include "gensui/analysis/superposition/recurrence.hpp"

#include <algorithm>
#include <cmath>

#include "gensui/linalg/dense.hpp"

namespace gensui {
namespace {

/// eᶻ − I by a Taylor series and squaring. Leaving out I keeps the digits of slow states when fast
/// ones call for many squarings.
Matrix exponential_less_identity(Matrix z) {
  constexpr int terms = 10;  // enough for a norm of 1/8
  double norm = 0;
  for (int column = 0; column < z.columns(); ++column) {
    double sum = 0;
    for (const double value : z.column(column)) sum += std::abs(value);
    norm = std::max(norm, sum);
  }
  const int squarings = norm > 0.125 ? std::ilogb(norm) + 4 : 0;
  for (double& value : z.values()) value = std::ldexp(value, -squarings);

  Matrix result(z.rows(), z.rows());
  for (int term = terms; term >= 1; --term) {
    for (int i = 0; i < z.rows(); ++i) result(i, i) += 1;
    result = multiply(z, result);
    for (double& value : result.values()) value /= term;
  }
  for (int squaring = 0; squaring < squarings; ++squaring) {
    Matrix square = multiply(result, result);
    add_scaled(2, result.values(), square.values());
    result = std::move(square);
  }
  return result;
}

/// `first` and every state that A links to it, marked as taken.
std::vector<int> linked_states(const Matrix& a, int first, std::vector<bool>& is_taken) {
  std::vector<int> states{first};
  is_taken[first] = true;
  for (std::size_t next = 0; next < states.size(); ++next) {
    const int state = states[next];
    for (int other = 0; other < a.rows(); ++other) {
      if (is_taken[other] || (a(state, other) == 0 && a(other, state) == 0)) continue;
      is_taken[other] = true;
      states.push_back(other);
    }
  }
  return states;
}

/// The rows for `states`, from the exponential of [[A·dt, B·dt, 0], [0, 0, I], [0, 0, 0]].
void append_step(const Matrix& a, const Matrix& b, double dt, const std::vector<int>& states,
                 std::vector<Triplet>& entries) {
  const auto size = static_cast<int>(states.size());
  const int inputs = b.columns();
  Matrix z(size + 2 * inputs, size + 2 * inputs);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) z(i, j) = a(states[i], states[j]) * dt;
    for (int k = 0; k < inputs; ++k) z(i, size + k) = b(states[i], k) * dt;
  }
  for (int k = 0; k < inputs; ++k) z(size + k, size + inputs + k) = 1;
  const Matrix change = exponential_less_identity(std::move(z));
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < change.columns(); ++j) {
      entries.push_back({states[i], j < size ? states[j] : a.rows() + j - size, change(i, j)});
    }
  }
}

}  // namespace

SparseMatrix exact_step(const Matrix& a, const Matrix& b, double dt) {
  std::vector<Triplet> entries;
  std::vector<bool> is_taken(a.rows());
  for (int state = 0; state < a.rows(); ++state) {
    if (!is_taken[state]) append_step(a, b, dt, linked_states(a, state, is_taken), entries);
  }
  return {a.rows(), a.rows() + 2 * b.columns(), entries};
}

}  // namespace gensui
