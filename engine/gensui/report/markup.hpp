#pragma once

#include <string>
#include <string_view>

#include "gensui/report/document.hpp"

namespace gensui::report {

/// Text that stays text in HTML and XML, in an element or an attribute.
std::string escaped(std::string_view text);

/// A <figure>, with its chart as JSON for web/page.js or its drawing as SVG.
std::string to_html(const Figure& figure);

}  // namespace gensui::report
