"""Laws made of laws in whole scenarios: names, parameters, refusals, hinges and prestress."""

import numpy as np
import pytest

UNITS = {"force": "kN", "length": "m"}
STEEL = {"type": "bilinear", "stiffness": 100, "yield_force": 100}
MAXWELL = {"type": "maxwell", "stiffness": 100, "coefficient": 10}
INERTER = {"type": "inerter", "inertance": 1}


def elastic(stiffness):
    return {"type": "elastic", "stiffness": stiffness}


def cycled(law, **laws):
    analysis = {"type": "cyclic", "law": law, "path": [4], "steps": 10, "period": 1}
    return {"units": UNITS, "laws": {"steel": STEEL, **laws}, "analyses": {"run": analysis}}


def one_storey(spring, analysis, **storey):
    return {
        "units": UNITS,
        "structure": {
            "type": "building",
            "storeys": [{"height": 3, "mass": 10, "spring": spring, **storey}],
        },
        "damping": {"type": "mass_proportional", "ratio": 0.02},
        "motions": {"wave": {"values": [0, 9, -9, 9, 0], "dt": 0.2, "unit": "m/s2"}},
        "analyses": {"run": analysis},
    }


def test_a_study_reaches_the_parameters_of_a_named_part(gensui):
    scenario = one_storey({"type": "series", "parts": ["outer", elastic(1000)]}, {"type": "modal"})
    scenario["laws"] = {
        "outer": {"type": "breakable", "part": "inner", "limit": 1},
        "inner": elastic("$k"),
    }
    scenario |= {"parameters": {"k": 1000}, "study": {"grid": {"k": [1000, 250]}}}
    omega = np.ravel(gensui.run(scenario)["run"]["omega"])
    assert omega == pytest.approx(np.sqrt([500 / 10, 200 / 10]))


@pytest.mark.parametrize(
    ("law", "message"),
    [
        ("a", "the law 'a' is a part of itself"),
        ({"type": "series", "parts": ["steel", "stel"]}, "no law named 'stel'"),
        ({"type": "series", "parts": ["steel", INERTER]}, "cannot be in series"),
        ({"type": "series", "parts": ["steel", {"type": "elastic"}]}, "has no 'stiffness'"),
        ({"type": "parallel", "parts": ["steel", INERTER]}, "an inerter cannot be a part"),
        ({"type": "parallel", "parts": ["steel", MAXWELL]}, "a device or a spring of its own"),
        ({"type": "parallel", "parts": ["steel"], "factors": [1, 2]}, "2 factors for 1 parts"),
        ({"type": "breakable", "part": INERTER, "limit": 1}, "an inerter cannot be a part"),
        ({"type": "breakable", "part": STEEL | {"limt": 1}, "limit": 1}, "unknown key 'limt'"),
        ({"type": "prestrained", "part": MAXWELL, "initial_force": 1}, "no static force"),
        ({"type": "prestrained", "part": "steel", "initial_force": 101}, "never reaches"),
        ({"type": "prestrained", "part": "brittle", "initial_deformation": 2}, "its strength"),
        ("double12", "more than 1000 laws"),
    ],
)
def test_impossible_combinations_are_refused(gensui, law, message):
    laws = {
        "a": {"type": "breakable", "part": "b", "limit": 1},
        "b": {"type": "parallel", "parts": ["steel", "a"]},
        "brittle": {"type": "breakable", "part": "steel", "limit": 1},
        "double0": STEEL,
    }
    for i in range(12):
        laws[f"double{i + 1}"] = {"type": "parallel", "parts": [f"double{i}"] * 2}
    assert message in gensui.refusal(cycled(law, **laws))


# The stiffness that is given equals the member's own 6EI/L, and is in series with it all the same.
@pytest.mark.parametrize(
    ("hinge", "flexibility"),
    [
        ({"type": "breakable", "limit": 1, "part": {"type": "bilinear", "yield_force": 500}}, 0),
        ({"type": "breakable", "limit": 1, "part": elastic(4e4)}, 1 / 4e4),
        ({"type": "parallel", "parts": [elastic(1e4), elastic(3e4)]}, 1 / 4e4),
    ],
)
def test_only_a_hinge_that_gives_no_stiffness_takes_its_members(gensui, hinge, flexibility):
    beam = {"type": "beam", "nodes": ["a", "b"], "section": "s", "hinges": {"i": hinge}}
    structure = {
        "type": "frame",
        "dimensions": 2,
        "nodes": {"a": [0, 0], "b": [0, 3]},
        "supports": {"a": "fixed"},
        "masses": {"b": {"x": 1}},
        "sections": {"s": {"E": 2e8, "A": 0.01, "Iz": 1e-4}},
        "elements": {"column": beam},
    }
    analyses = {"run": {"type": "static", "forces": {"b.x": 10}}}
    run = gensui.run({"units": UNITS, "structure": structure, "analyses": analyses})["run"]
    sway = 10 * (3**3 / (3 * 2e4) + 3**2 * flexibility)
    assert np.abs(run["displacement"]).max() == pytest.approx(sway)


TENDON = {"type": "prestrained", "part": elastic(500), "initial_force": 30}


def test_a_static_analysis_balances_a_prestress(gensui):
    run = gensui.run(one_storey(elastic(1000), {"type": "static"}, devices=[TENDON]))["run"]
    assert np.ravel(run["displacement"])[-1] == pytest.approx(-30 / 1500)


@pytest.mark.parametrize("geometry", ["p_delta", "corotational"])
def test_a_taut_string_sways_on_its_prestress(gensui, geometry):
    half = {"type": "spring", "law": TENDON | {"part": elastic(1e4)}}
    structure = {
        "type": "frame",
        "dimensions": 2,
        "geometry": geometry,
        "nodes": {"a": [0, 0], "b": [2, 0], "c": [4, 0]},
        "supports": {"a": "fixed", "b": ["rz"], "c": "fixed"},
        "masses": {"b": {"x": 1, "y": 1}},
        "elements": {
            "left": half | {"nodes": ["a", "b"]},
            "right": half | {"nodes": ["b", "c"]},
            "soft": {"type": "spring", "nodes": ["a", "b"], "direction": "y", "law": elastic(10)},
        },
    }
    scenario = {"units": UNITS, "structure": structure, "analyses": {"run": {"type": "modal"}}}
    omega = gensui.run(scenario)["run"]["omega"][0]
    assert omega == pytest.approx(np.sqrt(10 + 2 * 30 / 2), rel=1e-5)


@pytest.mark.parametrize("integrator", ["newmark", "odeint"])
def test_a_prestressed_structure_sways_about_its_place_of_rest(gensui, integrator):
    analysis = {"type": "time_history", "motion": "wave", "dt": 0.002}
    analysis["integrator"] = {"type": integrator}
    plain = gensui.run(one_storey(elastic(1500), analysis), output="plain.h5")["run"]
    spring = {"type": "parallel", "parts": [elastic(1000), TENDON]}
    run = gensui.run(one_storey(spring, analysis))["run"]
    assert run["displacement"][:] == pytest.approx(plain["displacement"][:] - 30 / 1500, abs=1e-6)
    for name in ("final_energy_strain", "final_energy_hysteretic", "final_energy_damping"):
        assert run[name][()] == pytest.approx(plain[name][()], abs=1e-4)


def test_a_break_turns_the_stored_energy_into_lost_energy(gensui):
    brace = {"type": "breakable", "part": elastic(500), "limit": 0.05}
    spring = {"type": "parallel", "parts": [elastic(1000), brace]}
    analysis = {"type": "time_history", "motion": "wave", "dt": 0.0002}
    run = gensui.run(one_storey(spring, analysis))["run"]
    assert run["final_energy_hysteretic"][()] == pytest.approx(500 * 0.05**2 / 2, rel=0.01)
    assert run["energy_error"][()] < 1e-9


def test_steps_are_cut_for_a_stop_among_the_parts(gensui):
    stop = {"type": "gap", "stiffness": 1e7, "gap": 0.03}
    analysis = {"type": "time_history", "motion": "wave", "dt": 0.01}
    apart = gensui.run(one_storey(elastic(1000), analysis, devices=[stop]), output="a.h5")["run"]
    halves = {"type": "series", "parts": [stop | {"stiffness": 2e7}, elastic(2e7)]}
    run = gensui.run(one_storey(elastic(1000), analysis, devices=[halves]))["run"]
    assert run["displacement"][:] == pytest.approx(apart["displacement"][:], abs=1e-8)
    # Each contact makes Newmark's method err a little, whichever way the stop is written.
    assert run["energy_error"][()] == pytest.approx(apart["energy_error"][()], abs=0.005)
