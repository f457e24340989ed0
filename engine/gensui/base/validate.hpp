#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gensui/base/input_files.hpp"
#include "gensui/base/shape.hpp"

namespace gensui {

/// What a value may refer to.
struct ValidationScope {
  struct Parameter {
    std::string name;
    bool is_number = true;
    std::optional<Dimension> dimension;  ///< if it was declared with a unit
  };
  Units units;
  InputFiles* files = nullptr;
  std::vector<Parameter> parameters;
};

/// Checks `value` against `shape` and types it in place; `shape` must outlive it. One InputError
/// carries all the mistakes, and then only the sound subtrees have their Value::shape set.
void validate(Value& value, const ShapeRef& shape, const ValidationScope& scope);

}  // namespace gensui
