#pragma once

#include "gensui/laws/part.hpp"

namespace gensui {

/// Stands around a law that has a stop among its parts. A run cuts its steps during a contact, so
/// only the law can sum the work done on it. No scenario names it.
struct MeteredStop {
  template <class R>
  struct State {
    R work;  ///< first, for ComponentSet::work_on_stop
    R deformation, force;
  };

  template <class R>
  static Response<R> respond(const LawPart<R>& self, const TrialMotion<R>& motion) {
    const auto& old = self.template committed_as<State<R>>();
    const Response<R> response = self.first_part().respond(motion);
    const R work = R(0.5) * (old.force + response.force) * (motion.deformation - old.deformation);
    self.template trial_as<State<R>>() = {old.work + work, motion.deformation, response.force};
    return response;
  }

  static double stored_energy(const LawPart<double>& self, double force) {
    return stored_energy_of(self.first_part(), force);
  }

  static Law combine(const Law& part, int kind) {
    Law law = part;
    set_parts(law, kind, {}, member_count<State<double>>, {&part, 1});
    return law;
  }
};

}  // namespace gensui
