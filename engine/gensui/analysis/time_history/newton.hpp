#pragma once

// Newton's method for the equilibrium of one step. The unknown x moves the structure from a
// prediction, q = q̃ + cq·x and q̇ = ṽ + cv·x, and must satisfy
//
//   A x + Σ bₛ fₛ = load,     over the nonlinear springs s,
//
// where A and the load hold all that is linear. Each solve replaces every law by a line, so what
// remains afterwards is Σ bₛ·(line − law). The step has converged when, for every spring,
//
//   |line − law| ≤ tolerance · (reference force + |f| + largest |f| so far) + rounding,
//
// which has no units, needs no further solve, and is met exactly once every piecewise-linear law is
// on the right branch.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "gensui/analysis/time_history/iteration_matrix.hpp"
#include "gensui/analysis/time_history/short_row.hpp"
#include "gensui/analysis/time_history/solver_counts.hpp"
#include "gensui/analysis/time_history/state.hpp"

namespace gensui {

/// How many times a step that does not converge may be cut in two.
inline constexpr int most_halvings = 12;

class Newton {
 public:
  /// What one unit of x does.
  struct Rates {
    double displacement = 1;  ///< cq
    double velocity = 0;      ///< cv
    double dt = 0;            ///< as laws get it
  };

  struct System {
    int size = 0;
    std::vector<WeightedMatrix> terms;  ///< A, with the low-rank part
    LowRank low_rank;
    Rates rates;
    /// Start::spring_origin. If it is empty, the system is static and dashpots carry nothing.
    std::span<const double> spring_origin;
    /// False if A alone may be singular. Slopes then have a floor, and the line search is always
    /// on.
    bool is_held = false;
    /// If given, equations × size: the structure moves by basis · x rather than by x.
    const SparseMatrix* basis = nullptr;
    double tolerance = 1e-11;
    int max_iterations = 100;
  };

  /// One more unknown: the load gains multiple · pattern, such that rowᵀx = gap.
  struct Control {
    std::span<const double> pattern;
    const Row* row;
    double gap;
    double multiple = 0;  ///< the answer
  };

  /// Starts from the springs of `state`. Throws ZeroPivot for a motion that nothing resists.
  Newton(const Model& model, const State& state, System system);

  /// Takes a new weight for each term of A, the terms' present values, and new rates.
  void reweigh(std::span<const double> weights, const Rates& rates);
  /// Finds x for a step from the springs of `from`. False if it does not converge.
  [[nodiscard]] bool solve(const State& from, std::span<const double> displacement,
                           std::span<const double> velocity, std::span<const double> load,
                           Control* control = nullptr);
  [[nodiscard]] std::span<const double> solution() const { return x_; }
  /// The force of a nonlinear spring in the last solution.
  [[nodiscard]] double trial_force(int spring) const;
  /// Accepts the last solution: writes the forces and states of the nonlinear springs.
  void commit(State& state);

  /// Writes the committed ∂force/∂deformation of each nonlinear spring into an array by spring.
  void write_tangents(std::span<double> tangents) const;
  /// An equation along which the last tangent was unstable, or -1.
  [[nodiscard]] int unstable_equation() const { return matrix_->factor().negative_equation(); }
  /// Why the last solve() failed: it names an element or a direction.
  [[nodiscard]] std::string describe_failure() const;
  /// Halvings are the caller's to count.
  [[nodiscard]] const SolverCounts& counts() const { return counts_; }

 private:
  /// A point of a law, with the slopes there.
  struct Point {
    double deformation = 0;
    double velocity = 0;
    Response<double> response{};
  };

  /// A nonlinear spring.
  struct Link {
    const Law* law;
    ShortRow on_equations;
    ShortRow on_unknowns;
    bool is_rate_dependent;  // the law's; if not, velocity and dt are left at zero
    int spring;
    int state_offset;
    double origin;
    double least_slope;      // per unit cq
    double force_scale = 0;  // reference force + largest |f| so far
    double change = 0;       // bᵀ(Newton's step)
    Point committed;
    Point line;  // where the present iteration starts, and the line that it follows
    Strain<double> trial{};
    Response<double> answer{};  // the law's, to `trial`

    [[nodiscard]] double error() const { return trial.predicted_force - answer.force; }
    [[nodiscard]] Point trial_point() const { return {trial.deformation, trial.velocity, answer}; }
  };

  void add_links(const State& state, const System& system, std::vector<Row>& rows);
  [[nodiscard]] double slope_of(const Link& link) const;
  [[nodiscard]] double allowed_error(const Link& link) const;
  void ask(Link& link, const State& from);
  void place_dashpot_line(Link& link, const State& from, double deformation, double rate);
  void place_lines(const State& from, std::span<const double> displacement,
                   std::span<const double> velocity);
  void apply_control(Control& control);
  bool try_fraction(const State& from, double fraction);
  double search_line(const State& from);
  void move_lines(double fraction);

  const Model* model_;
  const SparseMatrix* basis_;
  Rates rates_;
  double tolerance_;
  int max_iterations_;
  int plain_iterations_;  // before the line search sets in
  std::vector<Row> reduced_rows_;
  std::vector<Link> links_;
  Vector slopes_;  // by link, in the iteration matrix
  Vector trial_states_;
  std::optional<IterationMatrix> matrix_;
  Vector x_, step_, residual_, pattern_response_;
  bool is_singular_ = false;
  SolverCounts counts_;
};

}  // namespace gensui
