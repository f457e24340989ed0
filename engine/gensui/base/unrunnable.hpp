#pragma once

#include "gensui/base/error.hpp"

namespace gensui {

/// Values that are each valid, but cannot be run together. A single run is refused like any other
/// InputError, while a study fails that case alone. Mistakes passes it on if it comes first.
class Unrunnable : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace gensui
