#pragma once

#include <string>
#include <vector>

#include "gensui/study/cases/case_set.hpp"
#include "gensui/study/optimise/design_space.hpp"

namespace gensui {

/// The objective of a design is the largest of its terms, such as the drifts of its storeys. That
/// maximum has kinks where the terms are smooth, so the search is given every term.
struct Evaluation {
  std::vector<double> terms;
  std::string failure;  ///< why there are no terms
  std::string units;
  std::string scope;  ///< the lines and directions that the terms cover, if there are several

  /// Infinite for a failure.
  [[nodiscard]] double value() const;
};

/// `optimise.minimise`: a result over the cases of the scenario's study.
class Objective {
 public:
  Objective(const CaseSet& cases, const DesignSpace& space);

  /// Solves all cases of all designs as one study. Throws Interrupted, and an InputError if the
  /// analysis has no such result.
  [[nodiscard]] std::vector<Evaluation> evaluate(const std::vector<Design>& designs, int threads,
                                                 const Monitor& monitor) const;
  /// "the largest peak_drift_ratio of 'quake', mean over 7 cases".
  [[nodiscard]] std::string describe() const;

 private:
  [[nodiscard]] Evaluation read_case(const Group& analysis) const;
  void combine(Evaluation of_case, Evaluation& of_design) const;

  const CaseSet& cases_;
  const DesignSpace& space_;
  Settings settings_;
  bool takes_mean_;
};

}  // namespace gensui
