"""A storey that collapses, solved and fitted without gensui."""

import numpy as np
from scipy import optimize, signal, stats

from support.structures import UNITS

G = 9.80665
DT = 0.01
MASS, HEIGHT, STIFFNESS, STRENGTH, DAMPING, STOP = 100, 3, 4000, 120, 0.03, 0.1
BRACE = 50
NET_STIFFNESS = STIFFNESS - MASS * G / HEIGHT


def record(seed, samples=600):
    """Filtered noise with a peak of 1."""
    noise = np.random.default_rng(seed).normal(size=samples)
    wave = signal.lfilter([1], [1, -0.9], noise) * np.sin(np.linspace(0, np.pi, samples))
    return np.round(wave / np.abs(wave).max(), 5)


def storey(records=8, **study):
    """An elastoplastic storey with P-Delta, under records whose peak is the parameter `level`."""
    spring = {"type": "bilinear", "stiffness": STIFFNESS, "yield_force": STRENGTH}
    names = [f"r{seed}" for seed in range(records)]
    quake = {"type": "time_history", "motion": "$motion", "stop_at_drift_ratio": STOP}
    return {
        "units": UNITS,
        "parameters": {"level": "1 m/s2", "motion": "r0", "h": DAMPING},
        "structure": {
            "type": "building",
            "p_delta": True,
            "storeys": [
                {"height": HEIGHT, "mass": MASS, "spring": {**spring, "post_yield_ratio": 0}}
            ],
        },
        "damping": {"type": "mass_proportional", "ratio": "$h"},
        "motions": {
            name: {
                "values": record(seed).tolist(),
                "dt": DT,
                "unit": "m/s2",
                "scale": {"pga": "$level"},
            }
            for seed, name in enumerate(names)
        },
        "analyses": {"quake": quake},
        "study": {**study, "grid": {**study.get("grid", {}), "motion": names}},
    }


def column(**study):
    """The same storey as a cantilever with moving geometry, a hinge and a weak brace."""
    scenario = storey(3, **study)
    brace = {"type": "bilinear", "stiffness": BRACE, "yield_force": 1, "post_yield_ratio": 0}
    hinge = {"type": "bilinear", "yield_force": STRENGTH * HEIGHT, "post_yield_ratio": 0.001}
    scenario["structure"] = {
        "type": "frame",
        "dimensions": 2,
        "geometry": "p_delta",
        "nodes": {1: [0, 0], 2: [0, HEIGHT]},
        "supports": {1: "fixed"},
        "masses": {2: {"x": MASS}},
        "sections": {"steel": {"E": 2e8, "A": 0.1, "Iz": STIFFNESS * HEIGHT**3 / 6e8}},
        "elements": {
            "column": {"type": "beam", "nodes": [1, 2], "section": "steel", "hinges": {"i": hinge}},
            "brace": {"type": "spring", "nodes": [1, 2], "direction": "x", "law": brace},
        },
        "storeys": {"nodes": [1, 2]},
        "gravity_load": {"nodes": {2: {"y": -MASS * G}}},
    }
    return scenario


def peak_drift_ratios(seed, levels):
    """Average acceleration, with the exact root of each step. A collapse is infinite."""
    levels = np.asarray(levels, float)
    dashpot = 2 * DAMPING * np.sqrt(NET_STIFFNESS * MASS)
    dynamic = 4 * MASS / DT**2 + 2 * dashpot / DT - MASS * G / HEIGHT
    u, v, a, force, peak = np.zeros((5, len(levels)))
    for ground in record(seed)[1:]:
        load = MASS * (4 * v / DT + a - levels * ground + G / HEIGHT * u) + dashpot * v
        elastic = force + STIFFNESS * (load - force) / (dynamic + STIFFNESS)
        force = np.clip(elastic, -STRENGTH, STRENGTH)
        step = (load - force) / dynamic
        u, v, a = u + step, 2 * step / DT - v, 4 * (step / DT - v) / DT - a
        peak = np.maximum(peak, np.abs(u) / HEIGHT)
    return np.where(peak >= STOP, np.inf, peak)


def interval_likelihood(lower, upper):
    def logarithm(median, dispersion):
        curve = stats.norm(np.log(median), dispersion)
        with np.errstate(divide="ignore"):
            return np.log(curve.cdf(np.log(upper)) - curve.cdf(np.log(lower)) + 1e-300).sum()

    return logarithm


def stripe_likelihood(levels, reached, runs):
    """Baker (2015): a binomial count on each stripe."""

    def logarithm(median, dispersion):
        chance = stats.norm.cdf(np.log(levels / median) / dispersion)
        return stats.binom.logpmf(reached, runs, chance.clip(1e-300, 1 - 1e-16)).sum()

    return logarithm


def greatest(likelihood, median):
    """The median and the dispersion, from a guess at the first."""
    found = optimize.minimize(
        lambda logs: -likelihood(*np.exp(logs)),
        np.log([median, 0.5]),
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-12},
    )
    return np.exp(found.x)


def profile_deviance(likelihood, best, parameters_of):
    """Twice the fall from the maximum, along a line (median, dispersion) = parameters_of(t)."""
    along = optimize.minimize_scalar(
        lambda t: -likelihood(*parameters_of(np.exp(t))), bounds=(-1.5, 1.5), method="bounded"
    )
    return 2 * (likelihood(*best) + along.fun)


def critical_deviance(records, confidence=0.9):
    t = stats.t.ppf((1 + confidence) / 2, records - 1)
    return records * np.log1p(t**2 / (records - 1))
