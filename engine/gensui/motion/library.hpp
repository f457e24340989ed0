#pragma once

#include <string>
#include <vector>

#include "gensui/base/cache.hpp"
#include "gensui/base/settings.hpp"
#include "gensui/base/shape.hpp"
#include "gensui/motion/motion.hpp"
#include "gensui/motion/scaling.hpp"

namespace gensui {

/// One entry of the top-level `motions` map.
ShapeRef motion_shape();

/// The motions that one glob named.
struct Suite {
  std::string name;
  std::vector<std::string> motions;
};

/// Before validation: replaces each entry of the `motions` map whose `file` is a glob by one entry
/// for each file.
std::vector<Suite> expand_suites(Value& motions, const InputFiles& files);

/// Reads, generates and processes motions, and keeps the records for later cases. Thread-safe.
class MotionLibrary {
 public:
  /// `entry` is one entry of `motions`, the top-level map. Without `first_period`, a motion that
  /// needs it is only checked, and comes back unscaled.
  Motion get(const Settings& entry, const Settings& motions, const FirstPeriod& first_period = {});

 private:
  struct KeptRecord {
    std::shared_ptr<const Record> record;
    std::string key;
  };

  KeptRecord record_of(const Settings& entry, const Settings& motions);
  /// The unscaled record's value of the measure that the map `scale` names.
  double level(const Settings& scale, const KeptRecord& kept, double first_period);
  void scale_to_level(const Settings& entry, const Settings& motions,
                      const FirstPeriod& first_period, Motion& motion);

  Cache<Record> records_{1024};
  Cache<double> ordinates_{4096};
};

/// A force history: {dt, values} or {file, …}, with an optional scale.
ShapeRef force_history_shape();
Signal read_force_history(const Settings& settings);

/// Warnings about a motion as scaled: its record's own, and a peak that suggests a unit slip.
std::vector<std::string> motion_warnings(const Motion& motion, const Units& units);

}  // namespace gensui
