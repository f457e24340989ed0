#pragma once

#include "gensui/base/settings.hpp"
#include "gensui/model/model.hpp"

namespace gensui {

/// Sets Model::under_gravity if `structure` asks for that, or if it leaves the choice open and a
/// member's geometry moves. Throws Unrunnable if the model cannot then carry its gravity load.
void linearise(Model& model, const Settings& structure);

}  // namespace gensui
