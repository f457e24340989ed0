#pragma once

// Whether saved cases belong to the study at hand. Both arguments of each function are root groups.

#include <string>

#include "gensui/results/group.hpp"

namespace gensui {

/// Equal only for runs that compute the same results.
std::string identity_of(const Group& root);

/// What differs, in words: "the input 'kobe.AT2'". Empty if nothing does.
std::string difference_between(const Group& first, const Group& second);

}  // namespace gensui
