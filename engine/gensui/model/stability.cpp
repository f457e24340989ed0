#include "gensui/model/stability.hpp"

#include "gensui/base/unrunnable.hpp"

namespace gensui {

SymmetricFactor factorise_stable(const Model& model, const Location& blamed) {
  int equation = -1;
  try {
    SymmetricFactor factor(model.stiffness);
    equation = factor.negative_equation();
    if (equation < 0) return factor;
  } catch (const ZeroPivot& pivot) {
    equation = pivot.equation();
  }
  throw Unrunnable(blamed, describe_instability(model, equation),
                   "P-Delta needs a structure that stands under its gravity load");
}

}  // namespace gensui
