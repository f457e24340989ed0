#pragma once

#include "gensui/laws/imk.hpp"

namespace gensui {

template <class R>
struct ImkBilinearParameters : ImkParameters<R> {
  R is_older;  ///< 1 or 0: `rules: older`
};

/// From zero force the path goes on with the unloading stiffness until it meets the backbone.
struct ImkBilinearRule {
  static constexpr bool levels_off = false;

  template <class R>
  using Parameters = ImkBilinearParameters<R>;

  template <class R>
  struct Memory {
    R hardening_force;  ///< of this excursion's hardening line, at zero deformation
    R worn_stiffness;   ///< for unloading, once it has turned on the residual strength; else 0
  };

  template <class R, class State>
  GENSUI_INLINE static void start(const Parameters<R>& p, const MaskOf<R>& mask, State& s) {
    s.memory.hardening_force = select(mask, through_yield(p, s.own), s.memory.hardening_force);
  }

  template <class R, class State>
  GENSUI_INLINE static void reverse(const Parameters<R>& p, const MaskOf<R>& mask, State& s) {
    const auto is_residual =
        both(s.path.loading.slope <= R(0.0),
             s.path.turn_force <= R(1 + 1e-9) * p.side(s.path.direction).residual);
    R& worn = s.memory.worn_stiffness;
    worn = select(both(mask, is_residual), R(0.5) * p.stiffness * (R(1.0) - p.is_older), worn);
    s.path.unloading = select(both(mask, worn > R(0.0)), worn, s.path.unloading);
    // A line that was on its way to the backbone now meets it elsewhere.
    const auto is_rising = both(mask, s.path.loading.slope > s.own.hardening);
    if (!any(is_rising)) return;
    s.path.loading = choose(is_rising, approach(backbone(p, s), s.path), s.path.loading);
  }

  /// A hardening line that would be met below the residual strength turns about the cap, to be met
  /// at that strength. It keeps the flatter slope from then on.
  template <class R, class State>
  GENSUI_INLINE static MaskOf<R> begin(const Parameters<R>& p, const MaskOf<R>& mask,
                                       const R& /*energy*/, State& s) {
    R& hardening_force = s.memory.hardening_force;
    hardening_force = select(mask, through_yield(p, s.own), hardening_force);
    const ImkBackbone<R> line = backbone(p, s);
    const R cap = line.cap();
    const R cap_force = line.hardening_force + line.hardening * cap;
    const R x = s.path.turn + line.residual / s.path.unloading;
    const auto turns = both(both(mask, line.hardening_force + line.hardening * x < line.residual),
                            both(cap > x, cap_force > line.residual));
    s.own.hardening = select(turns, (cap_force - line.residual) / (cap - x), s.own.hardening);
    hardening_force = select(turns, cap_force - s.own.hardening * cap, hardening_force);
    s.path.loading = choose(mask, approach(backbone(p, s), s.path), s.path.loading);
    return both(mask, negate(mask));
  }

  template <class R, class State>
  GENSUI_INLINE static void pass_corner(const Parameters<R>& p, const MaskOf<R>& mask, State& s) {
    s.path.loading = choose(mask, backbone(p, s).branch(s.path.turn), s.path.loading);
  }

  /// Only this direction loses its strength, as when one flange tears. By the older rules both do.
  template <class R, class State>
  GENSUI_INLINE static MaskOf<R> rupture(const Parameters<R>& p, const MaskOf<R>& mask, State& s) {
    const R zero(0.0);
    s.own = choose<R>(mask, {zero, zero, zero}, s.own);
    s.path.turn_force = select(mask, zero, s.path.turn_force);
    s.path.loading = choose<R>(mask, {zero, R(imk_never)}, s.path.loading);
    return both(mask, one_of(s.other.yield_force <= zero, p.is_older > zero));
  }

 private:
  template <class R>
  GENSUI_INLINE static R through_yield(const Parameters<R>& p, const ImkStrength<R>& strength) {
    return strength.yield_force * (R(1.0) - strength.hardening / p.stiffness);
  }

  /// The softening slope falls in proportion to the yield force above the residual strength. The
  /// line turns about its force at zero deformation, or by the older rules about the cap.
  template <class R, class State>
  GENSUI_INLINE static ImkBackbone<R> backbone(const Parameters<R>& p, const State& s) {
    const R zero(0.0);
    const ImkSide<R> side = p.side(s.path.direction);
    const R residual = select(s.own.yield_force > zero, side.residual, zero);
    const R share =
        maximum(s.own.yield_force - residual, zero) / (side.strength.yield_force - side.residual);
    const R cap =
        (s.own.softening_force - s.memory.hardening_force) / (s.own.hardening + side.softening);
    const R shift = p.is_older * (R(1.0) - share) * side.softening * cap;
    return {s.memory.hardening_force, s.own.hardening, s.own.softening_force - shift,
            share * side.softening, residual};
  }

  template <class R>
  GENSUI_INLINE static ImkBranch<R> approach(const ImkBackbone<R>& line,
                                             const ImkExcursion<R>& path) {
    return line.approach(path.turn, path.turn_force, path.unloading);
  }
};

struct ImkBilinear : Imk<ImkBilinearRule> {
  static constexpr const char* type = "imk_bilinear";
  static constexpr const char* description =
      "Full loops that lose strength and stiffness, for steel hinges (Ibarra-Medina-Krawinkler).";

  static std::vector<Key> keys() {
    using namespace shape;
    std::vector<Key> keys = imk_keys(false);
    keys.push_back(optional("rules", choice({"newer", "older"}),
                            "The older ones turn the falling branch about the cap, keep the "
                            "unloading stiffness at the residual strength, and rupture both ways.",
                            "newer"));
    return keys;
  }

  static Parameters<double> read(const LawInput& input, Law& law) {
    return {read_imk(input, law), input.settings["rules"].text() == "older" ? 1.0 : 0.0};
  }
};

}  // namespace gensui
