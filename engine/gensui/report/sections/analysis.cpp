// The section of an analysis, by its type.

#include <algorithm>

#include "gensui/report/sections/sections.hpp"
#include "gensui/report/tables.hpp"

namespace gensui::report {
namespace {

struct Presenter {
  std::string_view type;
  const char* subtitle;
  void (*present)(const View& analysis, Section& section);
};

constexpr std::array presenters{
    Presenter{"modal", "undamped modes", present_modal},
    Presenter{"complex_modal", "complex modes", present_complex_modal},
    Presenter{"time_history", "time history", present_time_history},
    Presenter{"frf", "frequency response", present_frf},
    Presenter{"response_spectrum", "response spectrum", present_response_spectrum},
    Presenter{"cyclic", "cyclic loading", present_cyclic},
    Presenter{"static", "static analysis", present_static},
    Presenter{"pushover", "pushover", present_pushover},
    Presenter{"random_vibration", "random vibration", present_random_vibration},
    Presenter{"spectrum_analysis", "spectrum analysis", present_spectrum_analysis}};

/// For a type with no presenter of its own: its scalars, and a table for each axis.
void present_any(const View& analysis, Section& section) {
  std::vector<Field> fields;
  for (const Array& array : analysis.group().arrays) {
    const std::size_t rank = analysis.axes(array.name).size();
    if (rank == 0) section.add(in_words(array.name), scalar_text(analysis, array.name));
    if (rank == 1) fields.push_back({array.name, in_words(array.name)});
  }
  for (const Axis& axis : analysis.group().axes) {
    section.add(table_by(analysis, axis.name, fields, Rows::first, section.most_rows()));
  }
}

}  // namespace

Section analysis_section(const View& analysis, Medium medium) {
  const Group& group = analysis.group();
  const auto* found = std::ranges::find(presenters, group.type, &Presenter::type);
  const bool is_known = found != presenters.end();
  Section section{medium, group.name, is_known ? found->subtitle : in_words(group.type)};
  if (group.status != Status::complete && !analysis.root().child("cases")) {
    section.add("status", to_string(group.status) + std::string(", so these results are partial"),
                Tone::fail);
  }
  if (!group.arrays.empty()) (is_known ? found->present : present_any)(analysis, section);
  return section;
}

}  // namespace gensui::report
