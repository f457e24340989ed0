#include "gensui/base/version.hpp"

namespace gensui {

const char* engine_version() { return GENSUI_VERSION; }

}  // namespace gensui
