#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "gensui/solve/component_set.hpp"

namespace gensui::test {

inline constexpr double no_prediction = std::numeric_limits<double>::quiet_NaN();

/// A law from its YAML, in kN and m.
Law law_from(const std::string& yaml, std::optional<double> own_stiffness = std::nullopt);

/// A law with its state.
class Specimen {
 public:
  explicit Specimen(const Law& law)
      : spring_{.spring = law.kernel}, state_({&spring_, 1}), force_(law.rest_force) {}
  explicit Specimen(const std::string& yaml) : Specimen(law_from(yaml)) {}

  /// Answers without committing.
  Response<double> probe(double deformation, double velocity = 0, double dt = 0,
                         double predicted_force = no_prediction);
  /// Commits, and gives the force.
  double move(double deformation, double velocity = 0, double dt = 0);

  [[nodiscard]] double deformation() const { return deformation_; }
  [[nodiscard]] double force() const { return force_; }
  [[nodiscard]] double stored_energy() const;
  [[nodiscard]] double work_on_stop() const { return state_.work_on_stop(spring_, force_); }

 private:
  Component spring_;
  ComponentSet state_;
  double deformation_ = 0;
  double force_ = 0;
};

/// Seeded, and the same with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  double uniform(double least, double most);
  double log_uniform(double least, double most);
  bool chance(double probability) { return uniform(0, 1) < probability; }

 private:
  std::mt19937_64 engine_;
};

/// The `type` of every law.
std::vector<std::string> law_types();

/// The YAML of a law of this type with any accepted parameters, extremes included. Its stiffness
/// is near 100 and it leaves its first line near a deformation of 1.
std::string random_law(const std::string& type, Dice& dice);

}  // namespace gensui::test
