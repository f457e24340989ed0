#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gensui {

/// Sample i is at time i·dt. The signal is linear between samples and zero after the last.
struct Signal {
  double dt = 0;
  std::vector<double> values;

  [[nodiscard]] double duration() const { return static_cast<double>(values.size() - 1) * dt; }

  [[nodiscard]] double at(double time) const {
    const double position = time / dt;
    const auto last = static_cast<double>(values.size() - 1);
    // A time that rounding has pushed past the last sample is still that sample.
    if (position >= last) return position <= last * (1 + 1e-12) ? values.back() : 0.0;
    const auto index = static_cast<std::size_t>(position);
    const double fraction = position - static_cast<double>(index);
    return values[index] + fraction * (values[index + 1] - values[index]);
  }
};

/// Peaks and other measures of an acceleration, in the scenario's units.
struct Measures {
  double pga = 0;
  double pgv = 0;
  double pgd = 0;
  double arias_intensity = 0;       ///< length/s
  double significant_duration = 0;  ///< s, from 5 % to 95 % of the Arias intensity
  double final_velocity = 0;
  double final_displacement = 0;
};

/// A synthetic motion's absolute acceleration spectrum beside its target.
struct Fit {
  double ratio = 0;  ///< of damping
  std::vector<double> periods;
  std::vector<double> target;
  std::vector<double> achieved;
  // Statistics of achieved / target.
  double least = 0;
  double most = 0;
  double mean = 0;
  double variation = 0;  ///< standard deviation over mean
};

/// A ground acceleration in the scenario's units, processed but not scaled. Cases share it.
struct Record {
  Signal acceleration;
  Measures measures;
  std::string origin;  ///< format, station and component, or how it was generated
  bool is_synthetic = false;
  std::vector<std::string> warnings;
  std::optional<Fit> fit;
};

/// The ground acceleration scale · record.
struct Motion {
  std::string name;
  std::shared_ptr<const Record> record;
  double scale = 1;
  bool is_scaled_by_pgv = false;
  bool is_size_intended = false;  ///< its size is deliberate, so a huge PGA gets no warning
  double first_period = 0;        ///< of the structure, if the scale depends on it

  [[nodiscard]] double at(double time) const { return scale * record->acceleration.at(time); }
};

}  // namespace gensui
