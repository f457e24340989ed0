#pragma once

#include <string>

namespace gensui {

/// A JSON Schema (draft 7) of scenarios, for editors, made from the shapes that the parser uses.
std::string json_schema();

}  // namespace gensui
