#pragma once

#include <string>
#include <vector>

#include "gensui/base/settings.hpp"
#include "gensui/base/validate.hpp"
#include "gensui/scenario/scenario.hpp"

namespace gensui {

/// A scenario's text as a validated tree.
struct Document {
  Value root;
  Binding defaults;
  std::vector<std::string> parameter_names;
  std::vector<Suite> suites;
};

/// Notes the mistakes in `mistakes`; the top-level values that have none get their Value::shape.
/// `source` and `files` must outlive the document.
Document read_document(const SourceFile& source, InputFiles& files, const LoadOptions& options,
                       Mistakes& mistakes);

/// A number in `units` if the text is one, with or without a unit; otherwise a name.
ParameterValue parameter_value(const std::string& text, const Units& units);

}  // namespace gensui
