"""Scaling at a structure's first period, by average Sa, and of pairs of components."""

import numpy as np
import pytest
from pytest import approx
from scipy import signal, stats
from support.fragility import BRACE, DT, MASS, NET_STIFFNESS, STIFFNESS, column, record, storey
from support.structures import UNITS

PERIOD = 2 * np.pi * np.sqrt(MASS / NET_STIFFNESS)


def psa(seed, period):
    omega = 2 * np.pi / period
    ground = record(seed)
    times = np.arange(5 * len(ground) - 4) * DT / 5
    fine = np.interp(times, times[::5], ground)
    return omega**2 * np.abs(signal.lsim(([1], [1, 0.1 * omega, omega**2]), fine, times)[1]).max()


def scaled(scale, **sections):
    scenario = storey(2)
    del scenario["study"]
    scenario["motions"]["r0"]["scale"] = scale
    return {**scenario, **sections}


@pytest.mark.parametrize(
    ("keys", "periods"),
    [
        ({"period": "first"}, [PERIOD]),
        ({"periods": [0.3, 1, 2]}, [0.3, 1, 2]),
        ({"period_multiples": {"from": 0.5, "to": 2, "count": 4}}, PERIOD * np.arange(1, 5) / 2),
    ],
)
def test_the_level_is_the_geometric_mean_over_the_periods(gensui, keys, periods):
    factor = gensui.run(scaled({"psa": 2, **keys}))["motions/r0/scale_factor"][()]
    assert factor * stats.gmean([psa(0, period) for period in periods]) == approx(2, rel=5e-4)


def test_each_case_is_scaled_at_its_own_period(gensui):
    scenario = scaled({"psa": 2, "period": "first"}, study={"grid": {"k": [1, 3]}})
    scenario["parameters"]["k"] = 1
    scenario["structure"]["storeys"][0]["spring"]["stiffness"] = f"{STIFFNESS} * $k"
    motion = gensui.run(scenario)["motions/r0"]
    periods = 2 * np.pi * np.sqrt(MASS / (NET_STIFFNESS + np.array([0, 2]) * STIFFNESS))
    assert motion["first_period"][()] == approx(periods)
    assert motion["scale_factor"][()] == approx([2 / psa(0, t) for t in periods], rel=5e-4)


def test_a_frame_whose_geometry_moves_is_scaled_at_its_period_under_gravity(gensui):
    scenario = scaled({"psa": 0.2, "period": "first"}, structure=column()["structure"])
    motion = gensui.run(scenario)["motions/r0"]
    period = 2 * np.pi * np.sqrt(MASS / (NET_STIFFNESS + BRACE))
    assert motion["first_period"][()] == approx(period, rel=1e-5)
    assert motion["scale_factor"][()] == approx(0.2 / psa(0, period), rel=5e-4)


def in_space(**keys):
    """A mass on springs, with periods of 0.5 s in x, 1 s in y and 2 s in z."""
    springs = {
        axis: {
            "type": "spring",
            "nodes": [1, 2],
            "direction": axis,
            "law": {"type": "elastic", "stiffness": (2 * np.pi / period) ** 2},
        }
        for axis, period in zip("xyz", (0.5, 1, 2), strict=True)
    }
    motions = storey(2)["motions"]
    for name, other in (("r0", "r1"), ("r1", "r0")):
        motions[name]["scale"] = {"psa": 2, "period": "first", "pair": other, **keys}
    return {
        "units": UNITS,
        "structure": {
            "type": "frame",
            "dimensions": 3,
            "nodes": {1: [0, 0, 0], 2: [0, 0, 0]},
            "supports": {1: "fixed", 2: ["rx", "ry", "rz"]},
            "masses": {2: {"x": 1, "y": 1, "z": 1}},
            "elements": springs,
        },
        "motions": motions,
        "analyses": {"quake": {"type": "time_history", "ground": {"x": "r0", "y": "r1"}}},
    }


@pytest.mark.parametrize(("direction", "period"), [("x", 0.5), ("y", 1), (["x", "y"], 0.75)])
def test_a_pair_gets_one_factor_at_the_period_of_its_directions(gensui, direction, period):
    motions = gensui.run(in_space(direction=direction))["motions"]
    assert motions["r0/first_period"][()] == approx(period)
    factor = motions["r0/scale_factor"][()]
    assert motions["r1/scale_factor"][()] == factor
    assert factor * np.sqrt(psa(0, period) * psa(1, period)) == approx(2, rel=5e-4)


def test_a_space_frame_must_say_which_period_is_meant(gensui):
    assert "a first period in each direction" in gensui.refusal(in_space())


@pytest.mark.parametrize(
    ("scale", "message"),
    [
        ({"sa": 1, "period": 1, "periods": [1, 2]}, "both 'period' and 'periods'"),
        ({"sa": 1, "period": 1, "direction": "x"}, "`direction` has no effect"),
        ({"pga": 1, "period_multiples": [1, 2]}, "has no effect on `pga`"),
        ({"sa": 1, "period": "second"}, "'second'"),
        ({"sa": 1, "period": "first", "pair": "r1"}, "'r1' is not scaled in the same way"),
    ],
)
def test_mistakes_in_a_scale_are_refused(gensui, scale, message):
    assert message in gensui.refusal(scaled(scale))


def test_without_a_structure_there_is_no_first_period(gensui):
    spectrum = {"type": "response_spectrum", "motion": "r0", "periods": [1]}
    scenario = scaled({"sa": 1, "period": "first"}, analyses={"spectrum": spectrum})
    del scenario["structure"], scenario["damping"]
    assert "no structure with a first period" in gensui.refusal(scenario)
