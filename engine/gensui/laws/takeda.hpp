#pragma once

#include "gensui/laws/reloading.hpp"

namespace gensui {

struct Takeda : Reloading<true> {
  static constexpr const char* type = "takeda";
  static constexpr const char* description =
      "Reinforced concrete in bending: degrading unloading, reloading towards the peak, and inner "
      "loops.";

  static std::vector<Key> keys() { return degrading_keys("0.4", "crack_to_yield"); }
};

}  // namespace gensui
