#include "gensui/laws/reading.hpp"

namespace gensui {

double LawInput::stiffness() const {
  if (settings.has("stiffness")) return settings["stiffness"].number();
  if (!own_stiffness) {
    settings.reject("this " + settings.type() + " law has no 'stiffness'",
                    "Add 'stiffness'. Only a member's hinge may leave it out.");
  }
  return *own_stiffness;
}

Key stiffness_key(const char* description) {
  return shape::optional("stiffness", shape::positive(dimension::stiffness), description);
}

void describe_yielding(Law& law, double stiffness, double yield_force) {
  law.linear.stiffness = stiffness;
  law.linearisation = "its initial stiffness, without hysteresis";
  law.yield_force.fill(yield_force);
  law.yield_deformation.fill(yield_force / stiffness);
  law.reference_force = yield_force;
}

}  // namespace gensui
