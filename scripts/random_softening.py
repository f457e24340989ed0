"""Seeded random scenarios whose laws lose strength and whose geometry moves, up to collapse."""

import math
from itertools import product
from random import Random

from random_models import GRAVITY, backbone, device, log_uniform, spring, study_of
from scenario_runs import Keys

IMK_LAWS = ["imk_bilinear", "imk_peak_oriented", "imk_pinching"]
SOFTENING_LAWS = [*IMK_LAWS, *IMK_LAWS, "pinched_trilinear", "lowes_mitra"]
SOFTENING_LAWS += ["breakable", "fatigue", "parallel", "series"]
HEIGHT, SPAN, MODULUS = 4.0, 6.0, 2e8


def imk(dice: Random, kind: str, strength: float, unit: float) -> Keys:
    law: Keys = {
        "yield_force": strength,
        "cap_ratio": dice.choice([1, 1.05, 1.15]),
        "plastic_deformation": unit * dice.uniform(1, 6),
        "post_cap_deformation": unit * log_uniform(dice, 0.2, 30),
        "residual_ratio": dice.choice([0, 0.1, 0.4]),
        "ultimate_deformation": unit * dice.uniform(6, 40),
    }
    if dice.random() < 0.7:
        law["energy_capacity"] = unit * log_uniform(dice, 20, 400)
    if kind == "imk_pinching":
        law |= {"pinch_force_ratio": dice.random(), "pinch_deformation_ratio": dice.random()}
    return law


def pinched(dice: Random, kind: str, stiffness: float, strength: float, unit: float) -> Keys:
    points = [[strength / stiffness, strength]]
    for rise in [1.1, 1.2][kind == "pinched_trilinear" :]:
        points.append([points[-1][0] + unit * dice.uniform(1, 4), strength * rise])
    fall = [
        points[-1][0] + unit * log_uniform(dice, 0.2, 20),
        strength * dice.choice([0, 0.1, 0.5]),
    ]
    law: Keys = {"type": kind, "points": [*points, fall]}
    if kind == "pinched_trilinear":
        return law | {
            "pinch_force_ratio": dice.uniform(0.1, 1),
            "pinch_deformation_ratio": dice.uniform(0.1, 1),
            "ductility_damage": dice.choice([0, 0.001]),
            "unloading_exponent": dice.choice([0, 0.3]),
        }
    for rule in ("unloading_damage", "reloading_damage", "strength_damage"):
        if dice.random() < 0.5:
            law[rule] = {
                "deformation": dice.random() / 2,
                "cyclic": dice.random() / 2,
                "limit": 0.8,
            }
    return law | {
        "reloading_deformation_ratio": dice.uniform(0.1, 0.8),
        "reloading_force_ratio": dice.uniform(0.1, 0.6),
        "unloading_force_ratio": dice.choice([0, 0.05]),
    }


def softening(dice: Random, stiffness: float, strength: float, unit: float, depth: int = 0) -> Keys:
    """A law that starts to lose strength after a few `unit` of deformation."""
    kind = dice.choice(SOFTENING_LAWS[:-2] if depth else SOFTENING_LAWS)
    unit = max(unit, strength / stiffness)
    if kind in IMK_LAWS:
        return {"type": kind, "stiffness": stiffness} | imk(dice, kind, strength, unit)
    if kind in ("pinched_trilinear", "lowes_mitra"):
        return pinched(dice, kind, stiffness, strength, unit)
    plain_kind = dice.choice(["bilinear", "menegotto_pinto", "peak_oriented", "elastic"])
    plain = spring(dice, plain_kind, stiffness, strength)
    if kind == "breakable":
        return {"type": kind, "part": plain, "limit": unit * dice.uniform(1.5, 15)}
    if kind == "fatigue":
        return {"type": kind, "part": plain, "failure_range": unit * dice.uniform(5, 30)}
    return {"type": kind, "parts": [softening(dice, stiffness, strength, unit, 1), plain]}


def building(dice: Random, period: float) -> Keys:
    count = dice.randint(1, 8)
    shear_coefficient = dice.uniform(0.15, 0.8)
    bends = dice.random() < 0.15
    storeys = []
    for above in range(count, 0, -1):
        mass = 500 * dice.uniform(0.5, 1.5)
        stiffness = 500 * (2 * math.pi / period) ** 2 * above * count / 2 * dice.uniform(0.6, 1.4)
        stiffness = max(stiffness, 5 * 750 * above * GRAVITY / HEIGHT)  # it stands under P-Delta
        strength = 500 * above * GRAVITY * shear_coefficient * dice.uniform(0.6, 1.4)
        storey = {
            "height": HEIGHT,
            "mass": mass,
            "spring": softening(dice, stiffness, strength, 0.02),
            "devices": [device(dice, stiffness, strength, mass)] if dice.random() < 0.2 else [],
        }
        storeys.append(
            storey | ({"bending_stiffness": 200 * count**2 * stiffness} if bends else {})
        )
    return {"type": "building", "storeys": storeys, "p_delta": dice.random() < 0.7}


def hinge(dice: Random, rigidity: float, moment: float) -> Keys:
    """Stiff and in series with its member, or of the member's own stiffness."""
    stiffness = 6 * rigidity / HEIGHT
    if dice.random() < 0.15:
        return {"type": "bilinear"} | backbone(dice, moment, False)
    if dice.random() < 0.25:
        kind = dice.choice(IMK_LAWS)
        return {"type": kind} | imk(dice, kind, moment, max(0.005, 2 * moment / stiffness))
    return softening(dice, stiffness * log_uniform(dice, 2, 100), moment, 0.005)


def frame(dice: Random, period: float) -> Keys:
    """Up to three storeys and two bays, or a tower in space, with a hinge at every member end."""
    is_plane = dice.random() < 0.85
    floors = dice.randint(1, 3 if is_plane else 2)
    spots = [[SPAN * i] for i in range(dice.randint(2, 3))]
    if not is_plane:
        spots = [[0, 0], [SPAN, 0], [SPAN, SPAN], [0, SPAN]]
    up = "y" if is_plane else "z"
    mass = 25.0
    weight = floors * mass * GRAVITY  # on a column
    stiffness = max(floors**2 * mass * (2 * math.pi / period) ** 2, 25 * weight / HEIGHT)
    rigidity = stiffness * HEIGHT**3 / 12
    moment = weight * dice.uniform(0.2, 0.8) * HEIGHT / 2
    nodes, masses, loads, elements = {}, {}, {}, {}
    directions = ["x", "y", "z"][: len(spots[0]) + dice.randint(0, 1)]
    for floor, (line, spot) in product(range(floors + 1), enumerate(spots)):
        node = 10 * floor + line
        nodes[node] = [*spot, HEIGHT * floor]
        if floor == 0:
            continue
        masses[node] = {axis: mass * dice.uniform(0.8, 1.2) for axis in directions}
        loads[node] = {up: -mass * GRAVITY}
        others = [node - 10]
        if line > 0 or not is_plane:
            others.append(10 * floor + (line - 1) % len(spots))
        for other in others:
            law = hinge(dice, rigidity, moment * dice.uniform(0.6, 1.4))
            end = law if is_plane else {"my": law, "mz": law}
            ends = {"nodes": [other, node], "hinges": {"i": end, "j": end}}
            elements[f"m{other}_{node}"] = {"type": "beam", "section": "s"} | ends
    if dice.random() < 0.4:
        law = softening(dice, stiffness * log_uniform(dice, 1, 10), moment / 2, 0.01)
        elements["brace"] = {"type": "spring", "nodes": [0, 11], "law": law}
    inertia = rigidity / MODULUS
    section = {"E": MODULUS, "G": 0.4 * MODULUS, "A": max(0.02, 30 * inertia), "Iz": inertia}
    geometries: list[Keys] = [{}, {"p_delta": True}, {"geometry": "p_delta"}]
    return {
        "type": "frame",
        "dimensions": len(spots[0]) + 1,
        "nodes": nodes,
        "supports": {line: "fixed" for line in range(len(spots))},
        "masses": masses,
        "sections": {"s": section | ({} if is_plane else {"Iy": inertia, "J": inertia / 10})},
        "elements": elements,
        "gravity_load": {"nodes": loads},
        **({"storeys": {"nodes": list(range(0, 10 * floors + 1, 10))}} if floors > 1 else {}),
        **dice.choice([*geometries, {"geometry": "corotational"}]),
    }


def softening_study(seed: int) -> Keys:
    """One structure under every motion at every level, with no drift at which to stop."""
    dice = Random(seed)
    period = log_uniform(dice, 0.2, 3)
    structure = (frame if dice.random() < 0.3 else building)(dice, period)
    return study_of(dice, structure, period, [0.1, 0.3, 0.6, 1.0, 2.0]) | {
        "title": f"Synthetic softening test {seed}"
    }
