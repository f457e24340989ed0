#pragma once

#include "gensui/analysis/superposition/modal_model.hpp"

namespace gensui {

/// The impulse response of a model with one input, as Σ weightᵢ·exp(rootᵢ·t).
struct StateModes {
  ComplexVector roots;    ///< conjugates included
  ComplexMatrix weights;  ///< states × roots
};

StateModes state_modes(const ModalModel& modal);

}  // namespace gensui
