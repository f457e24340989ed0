#pragma once

// What the rules that give each mode its own ratio have in common.

#include <memory>

#include "gensui/damping/builder.hpp"

namespace gensui {

Key tail_key();

/// At least the lowest `count` modes; an InputError at `blamed` if the structure has fewer.
std::shared_ptr<const Modes> modes_to_damp(int count, const Settings& blamed,
                                           DampingBuilder& builder);

/// Gives the first modes exactly these ratios, and later ones none or the rule's `tail`.
void damp_modes(const Modes& modes, const Vector& ratios, const Settings& rule,
                DampingBuilder& builder);

}  // namespace gensui
