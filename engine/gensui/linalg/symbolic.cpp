#include "gensui/linalg/symbolic.hpp"

#include <algorithm>
#include <numeric>

#include "gensui/linalg/ordering.hpp"

namespace gensui {
namespace {

// Multiplications for each entry of A from which it pays to look for a better order.
constexpr double work_for_dissection = 500;
constexpr double work_for_every_order = 20000;

std::span<const int> columns_in(const SparseMatrix& pattern, int row) {
  return std::span(pattern.column)
      .subspan(pattern.row_start[row], pattern.row_start[row + 1] - pattern.row_start[row]);
}

std::vector<int> inverse_of(const std::vector<int>& order) {
  std::vector<int> position(order.size());
  for (std::size_t j = 0; j < order.size(); ++j) position[order[j]] = static_cast<int>(j);
  return position;
}

/// The elimination tree of an order.
struct Tree {
  std::vector<int> order;
  std::vector<int> parent;  ///< -1 at a root
  std::vector<int> height;  ///< entries in each column of L, with the diagonal
  double work = 0;
};

/// Row i of L is the union of the paths up the tree from the entries in row i of A.
Tree tree_of(const SparseMatrix& pattern, std::vector<int> order) {
  const int n = pattern.rows;
  for (int last = static_cast<int>(order.size()); last < n; ++last) order.push_back(last);
  const std::vector<int> position = inverse_of(order);
  Tree tree{std::move(order), std::vector<int>(n, -1), std::vector<int>(n, 1)};
  std::vector<int> seen_in(n, -1);
  for (int i = 0; i < n; ++i) {
    for (const int column : columns_in(pattern, tree.order[i])) {
      for (int j = position[column]; j < i && seen_in[j] != i; j = tree.parent[j]) {
        if (tree.parent[j] < 0) tree.parent[j] = i;
        ++tree.height[j];
        seen_in[j] = i;
      }
    }
  }
  for (const int height : tree.height) tree.work += 0.5 * height * height;
  return tree;
}

/// The six or three equations of a node are usually neighbours. Dissecting the graph of the nodes
/// is then ten times quicker than dissecting that of the equations, and as good.
Tree best_tree(const SparseMatrix& pattern, int sparse_rows) {
  Tree best = tree_of(pattern, minimum_degree_order(pattern, sparse_rows));
  const double first_work = best.work;
  const auto entries = static_cast<double>(pattern.column.size());
  for (const int group : {6, 3, 1}) {
    const bool has_gained = best.work < 0.8 * first_work;
    if (best.work < (has_gained ? work_for_every_order : work_for_dissection) * entries) break;
    std::vector<int> order = nested_dissection_order(pattern, sparse_rows, group);
    if (order.empty()) continue;
    Tree dissected = tree_of(pattern, std::move(order));
    if (dissected.work < best.work) best = std::move(dissected);
  }
  return best;
}

/// The same tree with each subtree in consecutive columns, and the tallest child next to its
/// parent.
Tree in_postorder(const Tree& tree) {
  const int n = static_cast<int>(tree.order.size());
  std::vector<int> descendants(n, 1);
  std::vector<int> tallest_child(n, -1);
  for (int j = 0; j < n; ++j) {
    const int parent = tree.parent[j];
    if (parent < 0) continue;
    descendants[parent] += descendants[j];
    int& tallest = tallest_child[parent];
    if (tallest < 0 || tree.height[j] >= tree.height[tallest]) tallest = j;
  }
  std::vector<int> place(n);
  std::vector<int> next_free(n);  // the highest column still free below each node
  int next_root = n - 1;
  for (int j = n - 1; j >= 0; --j) {
    const int parent = tree.parent[j];
    if (parent >= 0 && tallest_child[parent] == j) {
      place[j] = place[parent] - 1;
    } else {
      int& free = parent < 0 ? next_root : next_free[parent];
      place[j] = free;
      free -= descendants[j];
    }
    next_free[j] = place[j] - 1 - (tallest_child[j] < 0 ? 0 : descendants[tallest_child[j]]);
  }
  Tree sorted = tree;
  for (int j = 0; j < n; ++j) {
    sorted.order[place[j]] = tree.order[j];
    sorted.parent[place[j]] = tree.parent[j] < 0 ? -1 : place[tree.parent[j]];
    sorted.height[place[j]] = tree.height[j];
  }
  return sorted;
}

/// Joins a column to its child's panel while few zeros have to be stored for that.
std::vector<Panel> panels_of(const Tree& tree) {
  std::vector<Panel> panels;
  double entries = 0;  // of the last panel, without added zeros
  for (int j = 0; j < static_cast<int>(tree.order.size()); ++j) {
    entries += tree.height[j];
    if (j > 0 && tree.parent[j - 1] == j && panels.back().width < widest_panel) {
      const int width = panels.back().width + 1;
      const double stored = width * (tree.height[j] + 0.5 * (width - 1));
      if (stored - entries <= stored * (width <= 4 ? 0.5 : 0.04)) {
        panels.back().width = width;
        panels.back().height = tree.height[j] + width - 1;
        continue;
      }
    }
    panels.push_back({.first = j, .width = 1, .height = tree.height[j]});
    entries = tree.height[j];
  }
  return panels;
}

void allot_storage(Symbolic& symbolic) {
  std::size_t row_count = 0;
  for (std::size_t p = 0; p < symbolic.panels.size(); ++p) {
    Panel& panel = symbolic.panels[p];
    panel.rows = row_count;
    panel.values = symbolic.value_count;
    row_count += panel.height;
    symbolic.value_count += static_cast<std::size_t>(panel.height) * panel.width;
    symbolic.tallest = std::max(symbolic.tallest, panel.height);
    symbolic.panel_of.insert(symbolic.panel_of.end(), panel.width, static_cast<int>(p));
  }
  symbolic.rows.resize(row_count);
}

/// Fills in the rows of every panel, and the places of A's entries, by the same walk as tree_of.
void find_rows(const SparseMatrix& pattern, const Tree& tree, Symbolic& symbolic) {
  std::vector<int> filled(symbolic.panels.size(), 0);
  std::vector<int> seen_in(symbolic.panels.size(), -1);
  symbolic.places.reserve((pattern.column.size() + pattern.rows) / 2);
  for (int i = 0; i < pattern.rows; ++i) {
    const auto take_row = [&](int p) {
      symbolic.rows[symbolic.panels[p].rows + filled[p]++] = i;
      seen_in[p] = i;
    };
    take_row(symbolic.panel_of[i]);
    const int equation = symbolic.order[i];
    for (int k = pattern.row_start[equation]; k < pattern.row_start[equation + 1]; ++k) {
      const int j = symbolic.position[pattern.column[k]];
      if (j > i) continue;
      const int own = symbolic.panel_of[j];
      for (int p = own; seen_in[p] != i;) {
        take_row(p);
        p = symbolic.panel_of[tree.parent[symbolic.panels[p].first + symbolic.panels[p].width - 1]];
      }
      const Panel& panel = symbolic.panels[own];
      const std::size_t column = static_cast<std::size_t>(j - panel.first) * panel.height;
      symbolic.places.push_back({panel.values + column + filled[own] - 1, k});
    }
  }
}

template <class Visit>
void for_each_contribution(const Symbolic& symbolic, const Visit& visit) {
  for (int source = 0; source < static_cast<int>(symbolic.panels.size()); ++source) {
    const Panel& panel = symbolic.panels[source];
    const int* rows = &symbolic.rows[panel.rows];
    for (int first = panel.width, end = first; first < panel.height; first = end) {
      const int target = symbolic.panel_of[rows[first]];
      while (end < panel.height && symbolic.panel_of[rows[end]] == target) ++end;
      visit(target, Contribution{source, first, end - first});
    }
  }
}

void list_contributions(Symbolic& symbolic) {
  for_each_contribution(
      symbolic, [&](int target, const Contribution&) { ++symbolic.panels[target].contributions; });
  std::vector<std::size_t> next{0};
  for (const Panel& panel : symbolic.panels) next.push_back(next.back() + panel.contributions);
  symbolic.contributions.resize(next.back());
  for_each_contribution(symbolic, [&](int target, const Contribution& contribution) {
    symbolic.contributions[next[target]++] = contribution;
  });
}

double mean_path_work(const Tree& tree) {
  Vector path(tree.order.size());
  for (int j = static_cast<int>(path.size()) - 1; j >= 0; --j) {
    path[j] = tree.height[j] + (tree.parent[j] < 0 ? 0 : path[tree.parent[j]]);
  }
  return std::accumulate(path.begin(), path.end(), 0.0) /
         static_cast<double>(std::max<std::size_t>(path.size(), 1));
}

}  // namespace

Symbolic::Symbolic(const SparseMatrix& pattern, int dense_rows) {
  const Tree tree = in_postorder(best_tree(pattern, pattern.rows - dense_rows));
  order = tree.order;
  position = inverse_of(order);
  panels = panels_of(tree);
  allot_storage(*this);
  find_rows(pattern, tree, *this);
  list_contributions(*this);
  factor_work = tree.work;
  update_work = mean_path_work(tree);
}

}  // namespace gensui
