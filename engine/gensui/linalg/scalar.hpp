#pragma once

// Real and complex arithmetic under the same names, without the checks for infinities that make
// std::complex slow in inner loops.

#include <cmath>

#include "gensui/linalg/matrix.hpp"

namespace gensui {

inline double times(double a, double b) { return a * b; }
inline Complex times(const Complex& a, const Complex& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

inline double reciprocal(double x) { return 1 / x; }
inline Complex reciprocal(const Complex& z) {
  const double scale = 1 / (z.real() * z.real() + z.imag() * z.imag());
  return {z.real() * scale, -z.imag() * scale};
}

/// The magnitude, to within a factor of √2.
inline double size_of(double x) { return std::abs(x); }
inline double size_of(const Complex& z) { return std::abs(z.real()) + std::abs(z.imag()); }

}  // namespace gensui
