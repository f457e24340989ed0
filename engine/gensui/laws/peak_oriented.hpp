#pragma once

#include "gensui/laws/reloading.hpp"

namespace gensui {

struct PeakOriented : Reloading<false> {
  static constexpr const char* type = "peak_oriented";
  static constexpr const char* description =
      "Clough's law: unloads to zero force, then reloads towards the opposite peak.";

  static std::vector<Key> keys() { return degrading_keys("0", "initial"); }
};

}  // namespace gensui
