#pragma once

#include <memory>

#include "gensui/damping/damping.hpp"

namespace gensui {

/// Gathers what the rules ask for, and assembles it once.
class DampingBuilder {
 public:
  DampingBuilder(const Model& model, ModeCache& cache);

  [[nodiscard]] const Model& model() const { return model_; }
  /// At least the lowest `count` modes of the model.
  std::shared_ptr<const Modes> modes(int count);
  [[nodiscard]] ModeCache& cache() const { return cache_; }

  /// α·M
  void add_mass(double alpha);
  /// Σ αₑMₑ, and `nodal_alpha` on the masses that belong to no element.
  void add_element_mass(const Vector& alpha, double nodal_alpha);
  /// A dashpot from one dof to the ground, as part of the mass term.
  void add_dof_dashpot(int dof, double coefficient);
  /// β·Σ shareₑKₑ, where an empty `share` is 1 throughout. `rule` has the keys of tangent_keys().
  void add_stiffness(double beta, const Vector& share, const Settings& rule);
  /// Σ βₑKₑ, likewise.
  void add_element_stiffness(const Vector& beta, const Settings& rule);
  /// β·K of the linear structure, P-Delta included, which the modes diagonalise exactly.
  void add_classical_stiffness(double beta);
  /// Σ cᵢ(Mφᵢ)(Mφᵢ)ᵀ
  void add_modal(const Modes& modes, const Vector& coefficients);
  void add_bell(double omega, double ratio);
  /// Σ ηₑKₑ, with ηₑ = factor·shareₑ.
  void add_loss(double factor, const Vector& share);

  /// `nominal` is the one ratio that the rule stands for, if there is one.
  void note(RatioRequest request, std::optional<double> nominal);
  void warn(std::string warning) { damping_.warnings.push_back(std::move(warning)); }

  Damping finish() &&;

 private:
  /// A coefficient of the whole structure, plus one for each element if any rule gave such.
  struct Coefficients {
    double uniform = 0;
    Vector by_element;

    void add(double scale, const Vector& share);
    [[nodiscard]] double of(std::size_t element) const {
      return uniform + (by_element.empty() ? 0.0 : by_element[element]);
    }
  };

  void add_to_stiffness_term(double scale, const Vector& share, const Settings& rule);
  [[nodiscard]] Vector of_each_element(const Coefficients& coefficients) const;
  [[nodiscard]] SparseMatrix assemble_mass() const;
  [[nodiscard]] SparseMatrix assemble_stiffness(const Coefficients& coefficients) const;

  const Model& model_;
  ModeCache& cache_;
  Damping damping_;
  Coefficients alpha_;
  double nodal_alpha_ = 0;
  std::vector<Triplet> dof_dashpots_;
  Coefficients beta_;
  Coefficients tangent_beta_;
  double geometric_beta_ = 0;
  Coefficients loss_;
  bool has_nominal_ratio_ = true;
};

/// `stiffness`, `hold` and `force`: whether and how a rule's stiffness term follows the tangent.
std::vector<Key> tangent_keys();

}  // namespace gensui
