// The left-looking factorisation by panels. The substitutions are in ldlt_solve.cpp.

#include "gensui/linalg/ldlt.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "gensui/linalg/kernels.hpp"

namespace gensui {
namespace {

/// Real numbers in one scalar.
template <class Scalar>
constexpr int parts = std::is_same_v<Scalar, Complex> ? 2 : 1;

constexpr int strip = 4;  // columns of a panel that are finished together

/// A complex column of `rows` entries is stored as two real ones, so that real kernels serve.
void put(double value, double* column, int /*rows*/) { *column = value; }
void put(Complex value, double* column, int rows) {
  column[0] = value.real();
  column[rows] = value.imag();
}

/// Entry i of A b, from A·Re b and then A·Im b, each of `rows` scalars.
template <class Scalar>
Scalar product_entry(const double* column, int i, int rows) {
  if constexpr (parts<Scalar> == 1) {
    return column[i];
  } else {
    const double* second = column + 2 * rows;
    return {column[2 * i] - second[2 * i + 1], column[2 * i + 1] + second[2 * i]};
  }
}

}  // namespace

template <class Scalar>
Ldlt<Scalar>::Ldlt(std::shared_ptr<const Symbolic> symbolic)
    : symbolic_(std::move(symbolic)),
      values_(symbolic_->value_count),
      pivots_(symbolic_->size()),
      inverse_pivots_(symbolic_->size()),
      ordered_(symbolic_->size()),
      local_row_(symbolic_->size()),
      target_rows_(symbolic_->tallest) {
  const std::size_t columns = std::min(widest_panel, symbolic_->tallest) * parts<Scalar>;
  scaled_.resize(columns * std::min(widest_panel, symbolic_->tallest));
  product_.resize(columns * symbolic_->tallest * parts<Scalar>);
}

/// target −= L D Lᵀ for the first `width` columns of `source` and its rows from `first` on, of
/// which `count` are columns of the target.
template <class Scalar>
void Ldlt<Scalar>::subtract(const Panel& source, int width, int first, int count,
                            const Panel& target) {
  const int height = source.height - first;
  const std::size_t stride = source.height;
  const Scalar* l = &values_[source.values + first];
  const Scalar* d = &pivots_[source.first];
  int* rows = target_rows_.data();
  for (int i = 0; i < height; ++i) rows[i] = local_row_[symbolic_->rows[source.rows + first + i]];
  const auto target_column = [&](int j) {
    return &values_[target.values + static_cast<std::size_t>(rows[j]) * target.height];
  };

  if (width == 1 || height < 10) {
    for (int j = 0; j < count; ++j) {
      Scalar* to = target_column(j);
      for (int k = 0; k < width; ++k) {
        const Scalar factor = times(d[k], l[j + k * stride]);
        for (int i = j; i < height; ++i) to[rows[i]] -= times(l[i + k * stride], factor);
      }
    }
    return;
  }

  constexpr int n = parts<Scalar>;
  for (int k = 0; k < width; ++k) {
    for (int j = 0; j < count; ++j) {
      put(times(d[k], l[j + k * stride]), &scaled_[k + n * j * width], width);
    }
  }
  kernels::multiply({reinterpret_cast<const double*>(l), n * height, width, n * stride},
                    scaled_.data(), n * count, product_.data());
  const bool has_no_gaps = rows[height - 1] - rows[0] == height - 1;
  for (int j = 0; j < count; ++j) {
    const double* from = &product_[static_cast<std::size_t>(n * n * j) * height];
    Scalar* to = target_column(j);
    if (has_no_gaps) {
      to += rows[0];
      for (int i = j; i < height; ++i) to[i] -= product_entry<Scalar>(from, i, height);
    } else {
      for (int i = j; i < height; ++i) to[rows[i]] -= product_entry<Scalar>(from, i, height);
    }
  }
}

template <class Scalar>
int Ldlt<Scalar>::finish_panel(const Panel& panel, std::span<const double> scale,
                               const PivotRule& rule) {
  const std::size_t stride = panel.height;
  Scalar* l = &values_[panel.values];
  for (int j = 0; j < panel.width; ++j) {
    const int start = j - j % strip;
    if (j > 0 && j == start) subtract(panel, j, j, std::min(strip, panel.width - j), panel);
    Scalar* own = l + j * stride;
    for (int k = start; k < j; ++k) {
      const Scalar* earlier = l + k * stride;
      const Scalar factor = times(pivots_[panel.first + k], earlier[j]);
      for (int i = j; i < panel.height; ++i) own[i] -= times(earlier[i], factor);
    }

    const int equation = symbolic_->order[panel.first + j];
    Scalar pivot = own[j];
    if (!std::isfinite(size_of(pivot))) return equation;
    if (size_of(pivot) <= rule.tolerance * scale[equation]) {
      pivot = rule.replacement * scale[equation];
      if (pivot == 0.0 && !rule.drops) return equation;
    }
    const Scalar inverse = pivot == 0.0 ? pivot : reciprocal(pivot);
    pivots_[panel.first + j] = pivot;
    inverse_pivots_[panel.first + j] = inverse;
    for (int i = j + 1; i < panel.height; ++i) own[i] = times(own[i], inverse);
  }
  return -1;
}

template <class Scalar>
int Ldlt<Scalar>::factorise(std::span<const Scalar> values, std::span<const double> scale,
                            const PivotRule& rule) {
  const Symbolic& symbolic = *symbolic_;
  std::fill(values_.begin(), values_.end(), Scalar{});
  for (const auto& place : symbolic.places) values_[place.in_factor] = values[place.in_matrix];
  const Contribution* next = symbolic.contributions.data();
  for (const Panel& panel : symbolic.panels) {
    for (int i = 0; i < panel.height; ++i) local_row_[symbolic.rows[panel.rows + i]] = i;
    for (int c = 0; c < panel.contributions; ++c, ++next) {
      const Panel& source = symbolic.panels[next->source];
      subtract(source, source.width, next->first, next->count, panel);
    }
    if (const int failed = finish_panel(panel, scale, rule); failed >= 0) return failed;
  }
  return -1;
}

template class Ldlt<double>;
template class Ldlt<Complex>;

Vector diagonal_sizes(const SparseMatrix& a) {
  Vector sizes(a.rows);
  for (int i = 0; i < a.rows; ++i) sizes[i] = std::abs(a(i, i));
  return sizes;
}

Vector values_on(const SparseMatrix& pattern, const SparseMatrix& a) {
  Vector values(pattern.value.size(), 0.0);
  for (int row = 0; row < a.rows; ++row) {
    int place = pattern.row_start[row];
    for (int k = a.row_start[row]; k < a.row_start[row + 1]; ++k) {
      while (pattern.column[place] != a.column[k]) ++place;
      values[place] = a.value[k];
    }
  }
  return values;
}

}  // namespace gensui
