#pragma once

#include "gensui/base/value.hpp"

namespace gensui {

/// The file as nulls, text, lists and maps, with aliases and `<<` merges written out. Scalars stay
/// text, so that YAML's own rules for numbers (010 is 8) and the locale play no part.
Value read_yaml(const SourceFile& file);

}  // namespace gensui
