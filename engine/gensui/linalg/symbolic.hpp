#pragma once

#include <cstddef>
#include <vector>

#include "gensui/linalg/sparse.hpp"

namespace gensui {

/// Neighbouring columns of L that share their rows, stored as one dense, column-major block.
struct Panel {
  int first = 0;           ///< its first column; its rows start with its own columns
  int width = 0;           ///< at most widest_panel
  int height = 0;          ///< the number of rows
  int contributions = 0;   ///< how many earlier panels contribute to it
  std::size_t rows = 0;    ///< where its rows start in Symbolic::rows
  std::size_t values = 0;  ///< where its block starts
};

inline constexpr int widest_panel = 64;

/// Rows first … first + count − 1 of panel `source` are columns of a later panel.
struct Contribution {
  int source;
  int first;
  int count;
};

/// All that P A Pᵀ = L D Lᵀ needs and that follows from the pattern of A alone.
struct Symbolic {
  /// The pattern is symmetric. Its last `dense_rows` equations are eliminated last.
  explicit Symbolic(const SparseMatrix& pattern, int dense_rows = 0);

  [[nodiscard]] int size() const { return static_cast<int>(order.size()); }

  std::vector<int> order;     ///< the equation of each column of L
  std::vector<int> position;  ///< the column of each equation
  std::vector<int> panel_of;  ///< by column
  std::vector<Panel> panels;
  std::vector<int> rows;
  std::vector<Contribution> contributions;  ///< in the order of the panels that receive them

  struct Place {
    std::size_t in_factor;
    int in_matrix;
  };
  std::vector<Place> places;  ///< of the entries in the lower triangle of P A Pᵀ

  std::size_t value_count = 0;
  int tallest = 0;
  double factor_work = 0;  ///< multiplications in a factorisation
  double update_work = 0;  ///< entries of L that a rank-one update changes, on average
};

}  // namespace gensui
