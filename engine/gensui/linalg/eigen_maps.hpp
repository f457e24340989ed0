#pragma once

// For this layer's source files only: Eigen is slow to compile.

#include <Eigen/Core>

#include "gensui/linalg/matrix.hpp"

namespace gensui {

template <class Scalar>
auto as_eigen(const DenseMatrix<Scalar>& a) {
  return Eigen::Map<const Eigen::MatrixX<Scalar>>(a.values().data(), a.rows(), a.columns());
}

inline auto as_eigen(std::span<const double> x) {
  return Eigen::Map<const Eigen::VectorXd>(x.data(), static_cast<Eigen::Index>(x.size()));
}

template <class Scalar>
DenseMatrix<Scalar> from_eigen(const Eigen::MatrixX<Scalar>& a) {
  DenseMatrix<Scalar> copy(static_cast<int>(a.rows()), static_cast<int>(a.cols()));
  std::copy_n(a.data(), a.size(), copy.values().begin());
  return copy;
}

template <class Scalar>
std::vector<Scalar> from_eigen(const Eigen::VectorX<Scalar>& x) {
  return {x.begin(), x.end()};
}

}  // namespace gensui
