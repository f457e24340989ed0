#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "gensui/base/settings.hpp"
#include "gensui/base/shape.hpp"
#include "gensui/model/model.hpp"
#include "gensui/model/modes.hpp"

namespace gensui {

/// One bell of wide-band damping: Cⱼ = Mⱼ − Mⱼ(Mⱼ + Kⱼ)⁻¹Mⱼ. Solvers keep it sparse with one more
/// set of velocities y: force = Mⱼ(v − y), where (Mⱼ + Kⱼ) y = Mⱼ v.
struct Bell {
  SparseMatrix mass;       ///< Mⱼ = 4hⱼωⱼ M
  SparseMatrix stiffness;  ///< Kⱼ = (4hⱼ/ωⱼ) K, of the linear structure
  double omega = 0;        ///< ωⱼ, rad/s
  double ratio = 0;        ///< hⱼ > 0

  /// hⱼ·2ωωⱼ/(ω² + ωⱼ²): what the bell gives the mode of frequency ω.
  [[nodiscard]] double ratio_at(double w) const {
    return ratio * 2 * w * omega / (w * w + omega * omega);
  }
  /// y for the velocities v. It factorises Mⱼ + Kⱼ, so it is not for use in a time step.
  [[nodiscard]] Vector own_velocity(std::span<const double> velocity) const;
};

/// The ratio that one rule was asked to give. It is the product of a factor by mode or by
/// frequency and of the mean of `by_element`, weighted by the mode's strain energy.
struct RatioRequest {
  std::string_view rule;
  bool states_ratio = true;       ///< false where the user gave coefficients
  Vector by_mode;                 ///< the last serves for later modes; if empty, the next two apply
  std::array<double, 2> omega{};  ///< rad/s, rising
  std::array<double, 2> ratio{};  ///< linear between the two frequencies, and held outside
  Vector by_element;              ///< empty for 1 throughout

  /// The factor for the mode with index `mode` and frequency `w`.
  [[nodiscard]] double factor(int mode, double w) const;
};

/// The part of the stiffness term that follows the tangent, when the scenario asks for that.
struct TangentDamping {
  Vector element_beta;          ///< s, by element; included in Damping::element_beta
  SparseMatrix initial;         ///< Σ βₑKₑ of these; included in Damping::stiffness_term
  bool holds_ratio = false;     ///< β scales with 1/ω₁, updated by √(uᵀKₜu / uᵀK₀u)
  bool is_incremental = false;  ///< fₙ = fₙ₋₁ + CₙΔv rather than Cₙvₙ
};

/// The inherent damping of the initial structure; devices are among the model's components.
///   C = matrix + modal + Σ bells
struct Damping {
  SparseMatrix matrix;          ///< mass_term + stiffness_term + the model's imported damping
  SparseMatrix mass_term;       ///< Σ αₑMₑ
  SparseMatrix stiffness_term;  ///< Σ βₑKₑ
  LowRank modal;                ///< Θ = MΦ and 2hω; a weight may be negative
  std::vector<Bell> bells;

  double alpha = 0;     ///< 1/s, summed over the global rules
  double beta = 0;      ///< s, likewise
  Vector element_beta;  ///< βₑ from all the rules, by element

  std::optional<TangentDamping> tangent;  ///< absent: C is frozen
  /// Hysteretic damping Σ ηₑKₑ, the imaginary stiffness of an FRF. Other analyses refuse it.
  SparseMatrix loss_stiffness;

  std::vector<RatioRequest> requests;  ///< one a rule
  /// The ratio asked for in the lowest mode, summed over the rules. Absent if there is no rule, or
  /// if one gives coefficients or ratios that differ between elements.
  std::optional<double> nominal_ratio;
  int modes_used = 0;  ///< how many modes of the model the rules asked for

  /// False for a rule that a comparison added. The user gets no advice on mending such a rule.
  bool is_users_own = true;
  std::vector<std::string> warnings;
};

/// C v, with the bells condensed out. Not for use in a time step.
Vector inherent_damping_force(const Damping& damping, std::span<const double> velocity);

/// Adds Σ 2ω·hⱼ(ω) to `coefficient`: the bells' φᵀCφ for the model's mode of frequency `omega`.
void add_bell_coefficients(const Damping& damping, double omega, double& coefficient);
/// φᵀCφ of the modal and wide-band parts, for the model's mode `shape` of frequency `omega`.
double modal_coefficient(const Damping& damping, std::span<const double> shape, double omega);

/// Appends the bells' blocks to the entries of C, with their own velocities y numbered from
/// `first`, and gives the size of the whole:
///
///   [ C + Mⱼ   −Mⱼ      ] [v]   [force]
///   [ −Mⱼ       Mⱼ + Kⱼ ] [y] = [  0  ]
int append_bells(std::vector<Triplet>& entries, const Damping& damping, int first);

/// The modal part of C, on `size` unknowns of which the model's come first.
LowRank modal_part(const Damping& damping, int size);

/// An InputError at `blamed` if the damping has a loss factor, which `analysis` cannot use.
void refuse_loss_factor(const Damping& damping, const Settings& blamed, const char* analysis);

/// One rule or a list of rules.
ShapeRef damping_shape();

/// `rules` is absent for an undamped structure. Every matrix of the result is equations ×
/// equations.
Damping build_damping(const std::optional<Settings>& rules, const Model& model, ModeCache& modes);

/// For messages: "mode 2" or "modes 1, 4 to 9", from rising indices that count from 0.
std::string name_modes(const std::vector<int>& indices);

}  // namespace gensui
