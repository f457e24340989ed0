#pragma once

#include "gensui/base/settings.hpp"

namespace gensui {

/// The entry of `map` that the text `name` names; otherwise an InputError that calls it a `what`.
Settings entry_named(const Settings& map, const Settings& name, const char* what);

}  // namespace gensui
