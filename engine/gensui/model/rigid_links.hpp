#pragma once

// Users model a rigid part by a huge stiffness, which would round away the rest of the matrix. Such
// stiffnesses are found by a survey, and imposed as constraints instead.

#include <cmath>
#include <string>
#include <vector>

#include "gensui/linalg/symmetric_factor.hpp"
#include "gensui/model/model.hpp"

namespace gensui {

/// Which stiffnesses of a structure stand for rigid links. By default none does.
struct Rigidity {
  double length = 1;          ///< the lever that makes rotations comparable with translations
  double ordinary = 0;        ///< a typical stiffness of the rest, in force/length
  double least = HUGE_VAL;    ///< the least stiffness that is rigid, in force/length
  double penalty = HUGE_VAL;  ///< what stands for rigid where no link can, in force/length

  [[nodiscard]] bool has_links() const { return std::isfinite(least); }
  /// A stiffness in force/length, whether it resists a translation or a rotation.
  [[nodiscard]] double level(double stiffness, bool is_rotational) const {
    return is_rotational ? stiffness / (length * length) : stiffness;
  }
  /// True if this stiffness stands for a rigid link.
  [[nodiscard]] bool covers(double stiffness, bool is_rotational) const {
    return std::isfinite(stiffness) && level(stiffness, is_rotational) >= least;
  }
  /// Only a linear spring can be a rigid link.
  [[nodiscard]] bool covers(const LawProperties& law, bool is_rotational) const {
    return is_elastic(law) && covers(law.linear.stiffness, is_rotational);
  }
  /// Lowers a stiffness that stands for a rigid link to the penalty. True if that changed it.
  bool lower(double& stiffness, bool is_rotational) const {
    if (!covers(stiffness, is_rotational) || level(stiffness, is_rotational) <= penalty)
      return false;
    stiffness = penalty / level(1, is_rotational);
    return true;
  }
  static bool is_elastic(const LawProperties& law) {
    return law.is_linear && law.linear.damping == 0 && law.linear.inertance == 0;
  }
};

/// Takes every stiffness of a structure, and finds those that dwarf the rest.
class StiffnessSurvey {
 public:
  /// `length` is Rigidity::length, and `mass` roughly that of the whole structure.
  StiffnessSurvey(double length, double mass, const Units& units);

  /// An elastic stiffness.
  void add(double stiffness, bool is_rotational);
  /// `name()` gives the name of its element, for a warning.
  template <class Name>
  void add(const LawProperties& law, bool is_rotational, const Name& name) {
    if (Rigidity::is_elastic(law)) return add(law.linear.stiffness, is_rotational);
    if (add_nonlinear(law, is_rotational)) stiffest_nonlinear_ = name();
  }

  /// Warns of what is too stiff to compute with, yet cannot be a rigid link.
  Rigidity finish(std::vector<std::string>& warnings);

 private:
  /// True if it is the stiffest so far, and beyond any real part.
  bool add_nonlinear(const LawProperties& law, bool is_rotational);
  [[nodiscard]] double ordinary_level() const;
  void cut_at_gap(std::vector<std::string>& warnings);

  Rigidity rigidity_;
  double unreal_;  // no real part is this stiff
  std::vector<double> elastic_;
  std::vector<double> nonlinear_;
  double most_nonlinear_ = 0;
  std::string stiffest_nonlinear_;
};

/// "'a', 'b', 'c' and 4 more"
std::string list_some(const std::vector<std::string>& names);

/// An elastic deformation so stiff that it is a constraint. Its stiffness is in no matrix.
struct RigidLink {
  double stiffness = 0;
  Row deformation;
  int force = 0;     ///< the unknown that stands for its force until the link is imposed
  std::string name;  ///< of its element
};

/// The constraints of a model's rigid links, which leave q = T z.
class Linkage {
 public:
  /// `model` has all its unknowns, of which the first `nodal` belong to nodes. It gets the
  /// warnings.
  Linkage(std::vector<RigidLink> links, const Rigidity& rigidity, int nodal, Model& model);

  /// T: unknowns × those that are left
  [[nodiscard]] const SparseMatrix& basis() const { return basis_; }
  /// The unknown that each z is.
  [[nodiscard]] const std::vector<int>& kept() const { return kept_; }

  [[nodiscard]] const std::vector<RigidLink>& links() const { return links_; }

  /// Fills in the links' forces in a static solution q of the initial structure under `load`.
  void add_forces(const Model& model, Vector load, Vector& solution) const;
  /// The model on z.
  [[nodiscard]] Model impose(Model model) const;

 private:
  /// Row `force` of each link holds its force under a unit load on each unknown, less the inertia
  /// that the load causes in `mass`.
  [[nodiscard]] SparseMatrix influence_lines(const SparseMatrix& mass) const;

  std::vector<RigidLink> links_;  // the stiffest first
  std::vector<int> kept_;
  SparseMatrix basis_;
  SparseMatrix offsets_;         // links × unknowns: Sᵀ, the motion under a unit stretch of each
  std::vector<Row> dependence_;  // by link: its stretch in terms of the independent ones
};

/// The factor of K₀. If the structure is a mechanism or buckles, an InputError at `blamed` that
/// names the node and direction.
SymmetricFactor factorise_stable(const Model& model, const Location& blamed);

/// The initial structure's unknowns under gravity, before its rigid links, if any, are imposed.
/// Refuses as factorise_stable() does.
Vector solve_gravity(const Model& model, const Linkage* linkage, const Location& blamed);

}  // namespace gensui
