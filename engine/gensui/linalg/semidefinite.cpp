#include "gensui/linalg/semidefinite.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace gensui {
namespace {

/// Jacobi's rotation in the plane (p, q), which makes d(p, q) zero and keeps A = V D Vᵀ.
void rotate_plane(double* d, double* v, int size, int p, int q) {
  const double theta = (d[q * size + q] - d[p * size + p]) / (2 * d[p * size + q]);
  const double tangent = std::copysign(1.0, theta) / (std::abs(theta) + std::hypot(theta, 1.0));
  const double cosine = 1 / std::hypot(tangent, 1.0);
  const auto turn = [&](double& first, double& second) {
    const double turned = cosine * (first - tangent * second);
    second = cosine * (tangent * first + second);
    first = turned;
  };
  for (int i = 0; i < size; ++i) turn(d[i * size + p], d[i * size + q]);
  for (int j = 0; j < size; ++j) turn(d[p * size + j], d[q * size + j]);
  for (int i = 0; i < size; ++i) turn(v[i * size + p], v[i * size + q]);
}

/// False if no entry off the diagonal was above `negligible`.
bool sweep_planes(double* d, double* v, int size, double negligible) {
  bool has_turned = false;
  for (int p = 0; p < size; ++p) {
    for (int q = p + 1; q < size; ++q) {
      if (!(std::abs(d[p * size + q]) > negligible)) continue;
      rotate_plane(d, v, size, p, q);
      has_turned = true;
    }
  }
  return has_turned;
}

}  // namespace

bool drop_negative_eigenvalues(std::span<double> a, int size, std::span<double> scratch) {
  constexpr int most_sweeps = 30;
  assert(std::ssize(a) == size * size && scratch.size() >= 2 * a.size());
  double* const d = scratch.data();
  double* const v = std::ranges::copy(a, d).out;
  for (int i = 0; i < size * size; ++i) v[i] = i % (size + 1) == 0 ? 1 : 0;
  double largest = 0;
  for (const double entry : a) largest = std::max(largest, std::abs(entry));
  for (int sweep = 0; sweep < most_sweeps; ++sweep) {
    if (!sweep_planes(d, v, size, 1e-15 * largest)) break;
  }
  bool has_changed = false;
  for (int k = 0; k < size; ++k) {
    const double value = d[k * size + k];
    if (!(value < -1e-13 * largest)) continue;
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) a[i * size + j] -= value * (v[i * size + k] * v[j * size + k]);
    }
    has_changed = true;
  }
  return has_changed;
}

}  // namespace gensui
