#pragma once

// The functions of every law by kind, for one number type.

#include "gensui/laws/catalogue.hpp"

namespace gensui {

template <class Kind, class R>
Response<R> respond_as(const LawPart<R>& part, const TrialMotion<R>& motion) {
  if constexpr (CompositeLaw<Kind>) {
    return Kind::respond(part, motion);
  } else if constexpr (std::is_same_v<R, double>) {
    return scalar_response<Kind>(part.parameters, part.all_committed + part.state,
                                 part.all_trial + part.state, motion);
  } else {
    using Own = typename Kind::template State<R>;
    return Kind::respond(part.template parameters_as<typename Kind::template Parameters<R>>(),
                         part.template committed_as<Own>(), part.template trial_as<Own>(), motion);
  }
}

template <class R, class... Kinds>
const typename LawPart<R>::Respond* responses_by_kind(LawList<Kinds...> /*catalogue*/) {
  static constexpr std::array<typename LawPart<R>::Respond, sizeof...(Kinds)> table{
      &respond_as<Kinds, R>...};
  return table.data();
}

/// The whole law of a tree. The numbers are laid out as the tree's own.
template <class R>
LawPart<R> root_of(const LawTree& tree, const R* parameters, const R* committed, R* trial) {
  return {responses_by_kind<R>(Catalogue{}), tree.nodes.data(), parameters, committed, trial};
}

}  // namespace gensui
