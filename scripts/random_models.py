"""Seeded random scenarios that drive the laws that harden far into its nonlinear range."""

import math
from random import Random

from scenario_runs import UNITS, Keys

GRAVITY = 9.80665
SKELETON_LAWS = ["bilinear", "trilinear", "takeda", "peak_oriented", "origin_oriented", "slip"]
STEEL_LAWS = ["isotropic_bilinear", "menegotto_pinto"]
SPRINGS = [*SKELETON_LAWS, *STEEL_LAWS, "flag", "bouc_wen", "friction", "elastic"]
SPRINGS += ["multilinear_elastic"]
STOPS = ["gap", "yielding_gap", "impact"]
DEVICES = ["viscous", "maxwell", "oil_damper", "inerter", *STOPS, "friction", "bouc_wen"]
MOTIONS = ["noise", "sine", "pulse", "sweep"]
PEAK_ACCELERATIONS = [0.3, 0.6, 1.0, 2.0, 4.0]  # g
CASES_PER_STUDY = len(MOTIONS) * len(PEAK_ACCELERATIONS)
DURATION = 8.0  # s


def log_uniform(dice: Random, least: float, most: float) -> float:
    return math.exp(dice.uniform(math.log(least), math.log(most)))


def backbone(dice: Random, strength: float, is_trilinear: bool) -> Keys:
    keys = {"yield_force": strength, "post_yield_ratio": dice.choice([0, 0.001, 0.02, 0.1])}
    if is_trilinear:
        keys["crack_force"] = strength * dice.uniform(0.1, 0.9)
        keys["post_crack_ratio"] = dice.uniform(0.1, 0.8)
    return keys


def spring(dice: Random, kind: str, stiffness: float, strength: float) -> Keys:
    law: Keys = {"type": kind, "stiffness": stiffness}
    if kind == "friction":
        return law | {"stiffness": stiffness * log_uniform(dice, 1, 1000), "slip_force": strength}
    if kind == "elastic":
        return law
    if kind == "multilinear_elastic":
        corners = [(1, 1), (3, dice.uniform(1, 2)), (5, dice.uniform(2, 6))]
        points = [[x * strength / stiffness, y * strength] for x, y in corners]
        return {"type": kind, "points": points}
    is_trilinear = kind == "trilinear" or (kind in SKELETON_LAWS[2:] and dice.random() < 0.7)
    law |= backbone(dice, strength, is_trilinear)
    if kind in STEEL_LAWS:
        return law | {"isotropic_hardening": dice.choice([0, 0.01, 0.1])}
    if kind == "bouc_wen":
        return law | {"sharpness": dice.choice([1, 2, 2, 2, 5]), "beta": dice.uniform(0.1, 1)}
    if dice.random() < 0.3:
        law["negative"] = backbone(dice, strength * dice.uniform(0.4, 1.5), is_trilinear)
    if kind == "flag":
        law["flag_ratio"] = dice.choice([0, 0.5, 1])
    if kind in ("takeda", "peak_oriented", "slip") and dice.random() < 0.5:
        law["unloading_exponent"] = dice.choice([0, 0.5, 1])
        law["unloading_base"] = dice.choice(["initial", "crack_to_yield"])
    return law


def device(dice: Random, stiffness: float, strength: float, mass: float) -> Keys:
    kind = dice.choice(DEVICES)
    force = strength * log_uniform(dice, 0.05, 2)
    speed = log_uniform(dice, 0.01, 0.5)  # m/s, at which a damper gives that force
    series = {"type": kind, "stiffness": stiffness * log_uniform(dice, 0.2, 1000)}
    exponent = dice.choice([0.1, 0.1, 0.3, 0.6, 1, 2])
    dashpot = {"coefficient": force / speed**exponent, "exponent": exponent}
    if kind == "viscous":
        return {"type": kind} | dashpot
    if kind == "maxwell":
        return series | dashpot
    if kind == "oil_damper":
        relief = {"relief_force": force, "post_relief_ratio": dice.choice([0, 0.02, 0.2])}
        return series | {"coefficient": force / speed} | relief
    if kind == "inerter":
        return {"type": kind, "inertance": mass * log_uniform(dice, 0.05, 5)}
    if kind in STOPS:
        if kind != "gap":
            series |= backbone(dice, force, False)
        if kind == "yielding_gap":
            series["recovers"] = dice.random() < 0.5
        closes = dice.choice(["both", "positive", "negative"])
        return series | {"gap": strength / stiffness * dice.uniform(0, 5), "closes": closes}
    return spring(dice, kind, stiffness * log_uniform(dice, 0.2, 10), force)


def building(dice: Random, period: float) -> Keys:
    count = dice.randint(1, 8)
    shear_coefficient = dice.uniform(0.05, 0.4)
    bends = dice.random() < 0.1
    storeys = []
    for above in range(count, 0, -1):
        mass = 500 * dice.uniform(0.5, 1.5)
        stiffness = 500 * (2 * math.pi / period) ** 2 * above * count / 2 * dice.uniform(0.6, 1.4)
        strength = 500 * above * GRAVITY * shear_coefficient * dice.uniform(0.6, 1.4)
        storey = {
            "height": 4,
            "mass": mass,
            "spring": spring(dice, dice.choice(SPRINGS), stiffness, strength),
            "devices": [device(dice, stiffness, strength, mass) for _ in range(dice.randint(0, 2))],
        }
        storeys.append(storey | ({"bending_stiffness": 50 * count**2 * stiffness} if bends else {}))
    return {"type": "building", "storeys": storeys}


def portal_frame(dice: Random, period: float) -> Keys:
    """Two storeys and one bay, with a hinge at every member end and a device as a brace."""
    mass, height = 25.0, 4.0
    stiffness = 6 * mass * (2 * math.pi / period) ** 2
    strength = 4 * mass * GRAVITY * dice.uniform(0.05, 0.4)
    rigidity = stiffness * height**3 / 12
    members = [(1, 3), (2, 4), (3, 5), (4, 6), (3, 4), (5, 6)]
    elements: Keys = {}
    for i, j in members:
        hinge = spring(dice, dice.choice(SPRINGS[:-2]), 1, strength * dice.uniform(0.6, 1.4))
        del hinge["stiffness"]
        ends = {"i": hinge, "j": hinge}
        elements[f"m{i}{j}"] = {"type": "beam", "nodes": [i, j], "section": "s", "hinges": ends}
    brace = device(dice, stiffness, strength, mass)
    elements["brace"] = {"type": "spring", "nodes": [1, 4], "direction": "x", "law": brace}
    return {
        "type": "frame",
        "dimensions": 2,
        "nodes": {node: [6 * ((node - 1) % 2), height * ((node - 1) // 2)] for node in range(1, 7)},
        "supports": {1: "fixed", 2: "fixed"},
        "masses": {node: {"x": mass, "y": mass} for node in range(3, 7)},
        "sections": {"s": {"E": 2e8, "A": 0.02, "Iz": rigidity / 2e8}},
        "elements": elements,
    }


def damping(dice: Random, period: float) -> Keys:
    ratio = dice.choice([0.005, 0.02, 0.05])
    rules: list[Keys] = [
        {"type": "mass_proportional", "ratio": dice.choice([0, ratio])},
        {"type": "stiffness_proportional", "ratio": ratio},
        {"type": "stiffness_proportional", "ratio": ratio, "stiffness": "tangent"},
        {"type": "rayleigh", "ratio": ratio, "periods": [period, period / 5]},
        {"type": "modal", "ratio": ratio, "modes": 1},
    ]
    return dice.choice(rules)


def motions(dice: Random, period: float) -> Keys:
    samples = int(DURATION / 0.02)
    noise = [round(dice.gauss(0, 1) * math.sin(math.pi * i / samples), 3) for i in range(samples)]
    shapes: Keys = {
        "noise": {"values": noise, "dt": 0.02, "unit": "m/s2"},
        "sine": {"type": "sine", "amplitude": 1, "period": period * 1.5, "duration": DURATION / 2},
        "pulse": {"type": "pulse", "amplitude": 1, "duration": dice.uniform(0.1, 1)},
        "sweep": {"type": "sweep", "amplitude": 1, "from": 0.3, "to": 10, "duration": DURATION},
    }
    return {name: shapes[name] | {"scale": {"pga": f"{GRAVITY} * $pga"}} for name in MOTIONS}


def study_of(dice: Random, structure: Keys, period: float, peaks: list[float]) -> Keys:
    """One structure under every motion at every level, with default solver settings."""
    quake = {
        "type": "time_history",
        "motion": "$motion",
        "dt": dice.choice([0.005, 0.01, 0.02]),
        "duration": DURATION,
    }
    return {
        "units": UNITS,
        "parameters": {"motion": MOTIONS[0], "pga": 1},
        "structure": structure,
        "damping": damping(dice, period),
        "motions": motions(dice, period),
        "analyses": {"quake": quake},
        "study": {"grid": {"motion": MOTIONS, "pga": peaks}},
    }


def random_study(seed: int) -> Keys:
    dice = Random(seed)
    period = log_uniform(dice, 0.15, 4)
    structure = (portal_frame if dice.random() < 0.15 else building)(dice, period)
    study = study_of(dice, structure, period, PEAK_ACCELERATIONS)
    return study | {"title": f"Synthetic stress test {seed}"}
