// Substitution with L and Lᵀ. A large panel gathers its rows and goes through the vector kernels;
// a small one works in place, on up to four columns at a time.

#include <algorithm>
#include <array>
#include <type_traits>

#include "gensui/linalg/kernels.hpp"
#include "gensui/linalg/ldlt.hpp"

namespace gensui {
namespace {

constexpr int narrow_width = 4;

/// Two rows at once, which every 64-bit processor can do.
using Pair [[gnu::vector_size(16)]] = double;

Pair pair_at(const double* first) { return Pair{first[0], first[1]}; }

bool is_large(const Panel& panel) { return panel.width > narrow_width && panel.height >= 32; }

/// Some columns of a panel, from the diagonal down.
template <class Scalar>
struct Strip {
  const Scalar* l;
  std::size_t stride;
  const int* rows;
  int height;

  Strip(const Panel& panel, int j, const Scalar* values, const int* all_rows)
      : l(values + panel.values + static_cast<std::size_t>(j) * (panel.height + 1)),
        stride(panel.height),
        rows(all_rows + panel.rows + j),
        height(panel.height - j) {}

  template <int Width>
  void forward(Scalar* y) const {
    std::array<Scalar, Width> x;
    Scalar* own = y + rows[0];
#pragma GCC unroll 4
    for (int j = 0; j < Width; ++j) {
      x[j] = own[j];
#pragma GCC unroll 4
      for (int k = 0; k < j; ++k) x[j] -= times(l[j + k * stride], x[k]);
      own[j] = x[j];
    }
    int i = Width;
    if constexpr (std::is_same_v<Scalar, double>) {
      for (; i + 1 < height; i += 2) {
        Pair sum = pair_at(l + i) * x[0];
#pragma GCC unroll 4
        for (int k = 1; k < Width; ++k) sum += pair_at(l + i + k * stride) * x[k];
        const Pair rest = Pair{y[rows[i]], y[rows[i + 1]]} - sum;
        y[rows[i]] = rest[0];
        y[rows[i + 1]] = rest[1];
      }
    }
    for (; i < height; ++i) {
      Scalar sum = times(l[i], x[0]);
#pragma GCC unroll 4
      for (int k = 1; k < Width; ++k) sum += times(l[i + k * stride], x[k]);
      y[rows[i]] -= sum;
    }
  }

  template <int Width>
  void backward(Scalar* y) const {
    std::array<Scalar, Width> x;
    Scalar* own = y + rows[0];
    std::copy_n(own, Width, x.begin());
    // From the bottom up, so that the rows solved last are needed last.
    int row = height - 1;
    if constexpr (std::is_same_v<Scalar, double>) {
      std::array<Pair, Width> sums{};
      for (; row > Width; row -= 2) {
        const Pair known{y[rows[row - 1]], y[rows[row]]};
#pragma GCC unroll 4
        for (int k = 0; k < Width; ++k) sums[k] += pair_at(l + row - 1 + k * stride) * known;
      }
#pragma GCC unroll 4
      for (int k = 0; k < Width; ++k) x[k] -= sums[k][0] + sums[k][1];
    }
    for (; row >= Width; --row) {
      const Scalar known = y[rows[row]];
#pragma GCC unroll 4
      for (int k = 0; k < Width; ++k) x[k] -= times(l[row + k * stride], known);
    }
#pragma GCC unroll 4
    for (int i = Width - 1; i >= 0; --i) {
      own[i] = x[i];
#pragma GCC unroll 4
      for (int k = 0; k < i; ++k) x[k] -= times(l[i + k * stride], x[i]);
    }
  }
};

template <class Action>
void with_constant_width(int width, const Action& action) {
  switch (width) {
    case 1:
      return action(std::integral_constant<int, 1>());
    case 2:
      return action(std::integral_constant<int, 2>());
    case 3:
      return action(std::integral_constant<int, 3>());
    default:
      return action(std::integral_constant<int, narrow_width>());
  }
}

kernels::Block block_of(const Panel& panel, const double* values) {
  return {values + panel.values, panel.height, panel.width, static_cast<std::size_t>(panel.height)};
}

}  // namespace

template <class Scalar>
void Ldlt<Scalar>::forward(std::span<const Scalar> x, std::span<Scalar> y) {
  const Symbolic& symbolic = *symbolic_;
  for (int j = 0; j < symbolic.size(); ++j) y[j] = x[symbolic.order[j]];
  for (const Panel& panel : symbolic.panels) {
    if constexpr (std::is_same_v<Scalar, double>) {
      if (is_large(panel)) {
        const int* rows = &symbolic.rows[panel.rows];
        for (int i = 0; i < panel.height; ++i) product_[i] = y[rows[i]];
        kernels::forward_substitute(block_of(panel, values_.data()), product_.data());
        for (int i = 0; i < panel.height; ++i) y[rows[i]] = product_[i];
        continue;
      }
    }
    for (int j = 0; j < panel.width; j += narrow_width) {
      const Strip<Scalar> columns(panel, j, values_.data(), symbolic.rows.data());
      with_constant_width(panel.width - j,
                          [&](auto width) { columns.template forward<width()>(y.data()); });
    }
  }
}

template <class Scalar>
void Ldlt<Scalar>::backward(std::span<Scalar> y, std::span<Scalar> x) {
  const Symbolic& symbolic = *symbolic_;
  for (std::size_t p = symbolic.panels.size(); p-- > 0;) {
    const Panel& panel = symbolic.panels[p];
    if constexpr (std::is_same_v<Scalar, double>) {
      if (is_large(panel)) {
        const int* rows = &symbolic.rows[panel.rows];
        for (int i = 0; i < panel.height; ++i) product_[i] = y[rows[i]];
        kernels::back_substitute(block_of(panel, values_.data()), product_.data());
        std::copy_n(product_.begin(), panel.width, &y[panel.first]);
        continue;
      }
    }
    for (int j = (panel.width - 1) / narrow_width * narrow_width; j >= 0; j -= narrow_width) {
      const Strip<Scalar> columns(panel, j, values_.data(), symbolic.rows.data());
      with_constant_width(panel.width - j,
                          [&](auto width) { columns.template backward<width()>(y.data()); });
    }
  }
  for (int j = 0; j < symbolic.size(); ++j) x[symbolic.order[j]] = y[j];
}

template <class Scalar>
void Ldlt<Scalar>::solve(std::span<Scalar> x) {
  forward(x, ordered_);
  for (std::size_t j = 0; j < ordered_.size(); ++j) {
    ordered_[j] = times(ordered_[j], inverse_pivots_[j]);
  }
  backward(ordered_, x);
}

template void Ldlt<double>::forward(std::span<const double>, std::span<double>);
template void Ldlt<double>::backward(std::span<double>, std::span<double>);
template void Ldlt<double>::solve(std::span<double>);
template void Ldlt<Complex>::forward(std::span<const Complex>, std::span<Complex>);
template void Ldlt<Complex>::backward(std::span<Complex>, std::span<Complex>);
template void Ldlt<Complex>::solve(std::span<Complex>);

}  // namespace gensui
