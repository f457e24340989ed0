#include "gensui/linalg/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>

#ifdef GENSUI_HAS_METIS
#include <metis.h>

#include <array>
#include <mutex>
#endif

namespace gensui {

std::vector<int> minimum_degree_order(const SparseMatrix& pattern, int size) {
  if (size == 0) return {};
  Eigen::SparseMatrix<float> graph(size, size);
  graph.reserve(static_cast<Eigen::Index>(pattern.column.size()) + size);
  for (int row = 0; row < size; ++row) {
    graph.startVec(row);
    graph.insertBackByOuterInnerUnordered(row, row) = 1;  // Eigen needs every diagonal entry
    for (int k = pattern.row_start[row]; k < pattern.row_start[row + 1]; ++k) {
      const int column = pattern.column[k];
      if (column != row && column < size) graph.insertBackByOuterInnerUnordered(row, column) = 1;
    }
  }
  graph.finalize();
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
  Eigen::AMDOrdering<int>()(graph.selfadjointView<Eigen::Lower>(), order);
  return {order.indices().begin(), order.indices().end()};
}

#ifdef GENSUI_HAS_METIS

std::vector<int> nested_dissection_order(const SparseMatrix& pattern, int size) {
  std::vector<idx_t> start{0};
  std::vector<idx_t> neighbours;
  for (int row = 0; row < size; ++row) {
    for (int k = pattern.row_start[row]; k < pattern.row_start[row + 1]; ++k) {
      const int column = pattern.column[k];
      if (column != row && column < size) neighbours.push_back(column);
    }
    start.push_back(static_cast<idx_t>(neighbours.size()));
  }
  if (neighbours.empty()) return {};
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  std::vector<idx_t> order(size);
  std::vector<idx_t> position(size);
  idx_t vertices = size;

  // METIS seeds and draws from the C library's one random generator: two calls at once would give
  // orders, and so last bits, that depend on timing.
  static std::mutex one_at_a_time;
  const std::lock_guard lock(one_at_a_time);
  if (METIS_NodeND(&vertices, start.data(), neighbours.data(), nullptr, options.data(),
                   order.data(), position.data()) != METIS_OK) {
    return {};
  }
  return {order.begin(), order.end()};
}

#else

std::vector<int> nested_dissection_order(const SparseMatrix& /*pattern*/, int /*size*/) {
  return {};
}

#endif

}  // namespace gensui
