#pragma once

// Each fuzz target defines parse(). It may refuse its input; anything else that it throws, and any
// finding of a sanitizer, is a fault.

#include <cstdlib>
#include <string_view>

namespace gensui::fuzz {

void parse(std::string_view bytes);

inline void require(bool promise) {
  if (!promise) std::abort();
}

}  // namespace gensui::fuzz
