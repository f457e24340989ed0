#pragma once

// Which results of an analysis are summarised over cases, rules and motions.

#include <span>
#include <string>
#include <string_view>

#include "gensui/results/group.hpp"

namespace gensui {

/// The `units` of an array whose entries differ in unit; the array `unit` beside it has them.
inline constexpr const char* mixed_units = "mixed";

/// True for the name of a demand whose largest magnitude matters: peak_drift, ductility, rms_shear.
bool is_demand(std::string_view array);

/// True for the label of a rotation or a moment, "3.rz" or "beam1.i.mz". Such entries have another
/// unit than their array, so they do not compete for its largest value.
bool is_rotational(std::string_view label);

/// "storey 3", "dof 5.x", "frequency 1.25 Hz".
std::string describe_place(const Axis& axis, std::size_t position);

/// The largest of each demand over several time histories of one structure, and which gave it.
Group envelope_of(std::span<const Group> analyses);

}  // namespace gensui
