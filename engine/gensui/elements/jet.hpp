#pragma once

// A number with its exact first and second derivatives by N variables, which arithmetic carries
// along by the chain rule.

#include <array>
#include <cmath>

namespace gensui {

/// f(x), f′(x) and f″(x).
struct Derivatives {
  double value, first, second;
};

template <int N>
struct Jet {
  static constexpr int pairs = N * (N + 1) / 2;

  double value;
  // Even lengths let the compiler take two numbers at a time.
  std::array<double, N + N % 2> first;
  std::array<double, pairs + pairs % 2> second;  ///< the lower triangle, by rows

  static Jet variable(int index, double at) {
    Jet x{at, {}, {}};
    x.first[index] = 1;
    return x;
  }

  /// a·x + b·y, for sums and for the linear part of products.
  static Jet mix(double a, const Jet& x, double b, const Jet& y) {
    Jet z;
    z.value = a * x.value + b * y.value;
    for (std::size_t i = 0; i < z.first.size(); ++i) z.first[i] = a * x.first[i] + b * y.first[i];
    for (std::size_t i = 0; i < z.second.size(); ++i)
      z.second[i] = a * x.second[i] + b * y.second[i];
    return z;
  }

  friend Jet operator+(const Jet& x, const Jet& y) { return mix(1, x, 1, y); }
  friend Jet operator-(const Jet& x, const Jet& y) { return mix(1, x, -1, y); }
  friend Jet operator+(double a, Jet x) {
    x.value += a;
    return x;
  }
  friend Jet operator*(double a, const Jet& x) {
    Jet z;
    z.value = a * x.value;
    for (std::size_t i = 0; i < z.first.size(); ++i) z.first[i] = a * x.first[i];
    for (std::size_t i = 0; i < z.second.size(); ++i) z.second[i] = a * x.second[i];
    return z;
  }
  friend Jet operator*(const Jet& x, const Jet& y) {
    Jet z = mix(y.value, x, x.value, y);
    z.value = x.value * y.value;
#pragma GCC unroll 9
    for (int i = 0; i < N; ++i) {
#pragma GCC unroll 9
      for (int j = 0; j <= i; ++j)
        z.second[i * (i + 1) / 2 + j] += x.first[i] * y.first[j] + y.first[i] * x.first[j];
    }
    return z;
  }

  /// f of this number, where `f` is taken at its value.
  [[nodiscard]] Jet through(const Derivatives& f) const {
    Jet z = f.first * *this;
    z.value = f.value;
#pragma GCC unroll 9
    for (int i = 0; i < N; ++i) {
      for (int j = 0; j <= i; ++j) z.second[i * (i + 1) / 2 + j] += f.second * first[i] * first[j];
    }
    return z;
  }

  [[nodiscard]] Jet inverse() const {
    const double r = 1 / value;
    return through({r, -r * r, 2 * r * r * r});
  }
  [[nodiscard]] Jet root() const {
    const double r = std::sqrt(value);
    return through({r, 0.5 / r, -0.25 / (r * value)});
  }
  /// The cosine and the sine.
  [[nodiscard]] std::array<Jet, 2> phasor() const {
    const double c = std::cos(value);
    const double s = std::sin(value);
    return {through({c, -s, -c}), through({s, c, -s})};
  }
  [[nodiscard]] Jet arc_tangent() const {
    const double r = 1 / (1 + value * value);
    return through({std::atan(value), r, -2 * value * r * r});
  }
};

}  // namespace gensui
