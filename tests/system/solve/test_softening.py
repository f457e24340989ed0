"""Falling branches, fracture and collapse, against hand solutions and a plain integrator."""

import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from support.program import ROOT
from support.results import error, named, warnings
from support.structures import (
    EA,
    EI,
    QUAKE,
    G,
    beam,
    bilinear,
    building,
    elastic,
    frame,
    portal,
    scenario,
    spring,
    static,
)


def falling(stiffness, strength, reach, residual=0.0):
    """Elastic up to `strength`, level for a micrometre, and then down to zero over `reach`."""
    law = {"type": "imk_bilinear", "stiffness": stiffness, "yield_force": strength}
    return law | {
        "plastic_deformation": 1e-6,
        "post_cap_deformation": reach,
        "residual_ratio": residual,
    }


def brittle(law, limit):
    return {"type": "breakable", "part": law, "limit": limit}


def stack(*laws, **keys):
    return building([{"height": 4, "mass": 100, "spring": law} for law in laws], **keys)


def push(gensui, structure, target, forces, **keys):
    analysis = {"type": "pushover", "target": target, "forces": forces, **keys}
    return gensui.run(scenario(structure, p=analysis))["p"]


def status(group):
    return group.attrs["status"]


def released(structure, velocity, **keys):
    """Free vibration, without damping."""
    run = {"type": "time_history", "initial": {"velocity": velocity}, "dt": 0.001, "duration": 1}
    return scenario(structure, a=run | keys)


def test_pushover_traces_a_snap_back(gensui):
    structure = stack(falling(1e5, 1000, 0.01, residual=0.2), elastic(2e4))
    result = push(gensui, structure, 0.1, {"2.x": 1}, steps=7)
    roof, shear = result["path_control_displacement"][:], result["path_base_shear"][:]
    back = np.flatnonzero(np.diff(roof) < 0)
    # The spring gains 0.01 m as the force falls by 1000, and the storey above gives back 0.05 m.
    assert roof[back] == approx(0.020001 - 1e-5 * shear[back] + shear[back] / 2e4, abs=2e-6)
    assert len(back) > 20 and roof[back[-1]] == approx(0.028, abs=2e-3)
    assert result["peak_base_shear"][()] == approx(1000, rel=1e-4)
    steps = np.linspace(0, 0.1, 8)
    assert error(result["base_shear"], np.where(steps < 0.06, steps / 6e-5, 200)) < 1e-9
    assert "snaps back" in warnings(result)


def test_only_the_weaker_storey_softens_however_long_the_step(gensui):
    structure = stack(falling(1e5, 1001, 0.2), falling(1e5, 1000, 0.2))
    result = push(gensui, structure, 0.1, {"2.x": 1}, steps=1)
    shear = (0.210001 - 0.1) / (2e-4 - 1e-5)
    assert result["base_shear"][1] == approx(shear, rel=1e-9)
    assert result["drift"][1, 0] == approx(shear / 1e5, rel=1e-9)
    assert not warnings(result)


def test_storeys_that_soften_together_are_not_passed_as_stable(gensui):
    result = push(gensui, stack(*[falling(1e5, 1000, 0.2)] * 2), 0.1, {"2.x": 1}, steps=5)
    is_shared = result["drift"][-1, 0] == approx(result["drift"][-1, 1])
    assert is_shared == ("unstable" in warnings(result))
    assert result["base_shear"][-1] == approx(800 if is_shared else 110 / 0.19, rel=1e-4)


@pytest.mark.parametrize("steps", [1, 5, 20, 100])
def test_a_snap_back_under_p_delta_ends_as_collapsed(gensui, steps):
    """The upper storey unloads by more than the lower one gains, down to no lateral load."""
    structure = stack(bilinear(1e5, 300), elastic(500), p_delta=True)
    result = push(gensui, structure, 2, {"2.x": 1}, steps=steps)
    assert status(result) == "collapsed"
    peak = 300 - 200 * G / 4 * 0.003
    assert result["peak_base_shear"][()] == approx(peak, rel=max(1e-4, 5e-4 / steps))
    roof, shear = result["path_control_displacement"][-1], result["path_base_shear"][-1]
    assert -0.03 * peak < shear < 0
    assert roof == approx((300 - shear) / (200 * G / 4) + shear / (500 - 100 * G / 4), rel=1e-9)


@pytest.mark.parametrize("steps", [1, 7, 100])
def test_a_two_bar_truss_under_a_soft_spring_snaps_back(gensui, steps):
    bars = {f"bar{i}": {"type": "truss", "nodes": [i, 3], "section": "s"} for i in (1, 2)}
    structure = frame(
        {1: [-4, 0], 2: [4, 0], 3: [0, 0.4], 4: [0, 3]},
        bars | {"soft": spring(3, 4, elastic(2000), direction="y")},
        {1: "pinned", 2: "pinned", 3: ["x"], 4: ["x"]},
        geometry="corotational",
    )
    result = push(gensui, structure, -2, {"4.y": -1}, control="4.y", steps=steps)
    assert "snaps back" in warnings(result)
    load = result["path_load_factor"][:]
    rise = 0.4 + result["path_control_displacement"][:] + load / 2000
    length = np.hypot(4, rise)
    assert error(load, 2 * EA * (1 - length / np.hypot(4, 0.4)) * rise / length) < 1e-6
    assert np.diff(rise).max() < 0 and load.min() < -1400


@pytest.mark.parametrize("steps", [10, 35, 100])
def test_a_pushover_passes_a_point_of_bifurcation(gensui, steps):
    """With both bars yielded, the crown is unstable sideways until it has snapped through."""
    law = {"type": "multilinear_elastic", "points": [[0.1, 80_000], [9, 81_600]]}
    bars = {"a": spring(1, 2, law), "b": spring(3, 2, law)}
    nodes = {1: [0, 0], 2: [4, 3], 3: [8, 0]}
    arch = frame(nodes, bars, {1: "pinned", 3: "pinned"}, geometry="corotational")
    result = push(gensui, arch, -7, {"2.y": -1}, control="2.y", steps=steps)
    tension = 80_000 + 1600 * (32**0.5 - 5.1) / 8.9
    assert result["load_factor"][-1] == approx(tension * 2**0.5, rel=1e-5)


@pytest.mark.parametrize("steps", [10, 100])
def test_lees_frame(gensui, steps):
    """The limit loads and turning points are those of OpenSees 3.7.1, which pushed it in x."""
    nodes = {i: [0, 12 * i] for i in range(11)} | {10 + i: [12 * i, 120] for i in range(1, 11)}
    members = {f"b{i}": beam(i, i + 1) for i in range(20)}
    section = {"E": 720, "A": 6, "Iz": 2}
    structure = frame(nodes, members, {0: "pinned", 20: "pinned"}, section, geometry="corotational")
    result = push(gensui, structure, -93, {"12.y": -1}, control="12.y", steps=steps)
    load, sag = result["path_load_factor"][:], -result["path_control_displacement"][:]
    back = np.flatnonzero(np.diff(sag) < 0)
    assert [load[: back[0]].max(), load.min()] == approx([1.86588, -0.96107], rel=2e-3)
    assert [sag[back[0]], sag[back[-1] + 1]] == approx([61.11, 50.93], rel=5e-3)


def test_a_top_storey_that_softens_is_no_bifurcation(gensui):
    """The load's own work turns back, but the roof goes on."""
    structure = stack(*[elastic(1e5)] * 4, falling(1e5, 100, 0.02))
    result = push(gensui, structure, 0.018, {f"{i}.x": 1 for i in range(1, 6)}, steps=9)
    assert result["load_factor"][-1] == approx((0.021001 - 0.018) / (2e-4 - 1.4e-4), rel=1e-6)
    assert not warnings(result)


def braced():
    brace = brittle(elastic(3e4), 0.01)
    return stack({"type": "parallel", "parts": [elastic(1e4), brace]}, elastic(4e4))


def test_pushover_passes_a_sudden_fracture(gensui):
    result = push(gensui, braced(), 0.05, {"2.x": 1}, steps=7)
    roof = np.linspace(0, 0.05, 8)
    assert error(result["base_shear"], np.where(roof < 0.02, 2e4, 8e3) * roof) < 1e-9
    assert result["peak_base_shear"][()] == approx(400, rel=1e-3)


def test_a_static_load_passes_a_fracture_and_says_so(gensui):
    result = gensui.run(scenario(braced(), s=static({"2.x": 640})))["s"]
    assert result["drift"][:] == approx([0.064, 0.016], rel=1e-9)
    assert "at 62.5 % of the load something breaks" in warnings(result)


def test_a_fracture_under_gravity_is_refused(gensui):
    hanger = {"type": "parallel", "parts": [elastic(1e4), brittle(elastic(3e4), 0.01)]}
    structure = frame(
        {1: [0, 4], 2: [0, 0]},
        {"hanger": spring(1, 2, hanger)},
        {1: "fixed", 2: ["x"]},
        gravity_load={"nodes": {2: {"y": -500}}},
    )
    done = gensui("run", gensui.write(scenario(structure, s=static())), "-o", "r.h5", code=3)
    assert "beyond 80 % of the load" in " ".join((done.stdout + done.stderr).split())


@pytest.mark.parametrize("speed, ending", [(0.99, "complete"), (1.01, "collapsed")])
def test_a_storey_collapses_when_it_is_given_all_the_energy_that_it_can_take(gensui, speed, ending):
    capacity = 1000 * (0.01 / 2 + 0.1 / 2)  # the area under the backbone
    velocity = {"1.x": speed * (2 * capacity / 100) ** 0.5}
    run = gensui.run(released(stack(falling(1e5, 1000, 0.1)), velocity, duration=2))["a"]
    assert status(run) == ending
    assert ("lost all strength" in run.attrs.get("reason", "")) == (ending == "collapsed")


@pytest.mark.parametrize("speed, ending", [(0.98, "complete"), (1.02, "collapsed")])
def test_a_storey_falls_when_it_passes_the_top_of_its_energy_hill(gensui, speed, ending):
    top = 300 / (100 * G / 4)  # where P-Delta equals the strength
    hill = 300 * (top - 0.003 / 2) - 300 * top / 2
    velocity = {"1.x": speed * (2 * hill / 100) ** 0.5}
    tower = stack(bilinear(1e5, 300), p_delta=True)
    assert status(gensui.run(released(tower, velocity, duration=6))["a"]) == ending


@pytest.mark.parametrize("area", [0.02, 20, 1e12])
def test_a_frame_stands_without_one_hinge(gensui, area):
    hinges = {"i": brittle(elastic(1e5), 0.002), "j": elastic(1e5)}
    structure = portal({"hinges": hinges}, gravity_load={"members": {"girder": 30}})
    structure["sections"]["s"]["A"] = area
    run = gensui.run(scenario(structure, a=QUAKE))["a"]
    assert named(run["strength_left"])["girder"] == 0
    assert status(run) == "complete"


@pytest.mark.parametrize("mass, ending", [(1, "complete"), (20, "collapsed")])
def test_a_mass_that_breaks_off_a_frame_is_a_collapse_only_if_it_is_large(gensui, mass, ending):
    structure = portal(storeys={"nodes": [1, 3]})
    structure["nodes"][5] = [0, 4]
    structure["supports"][5] = ["y"]
    structure["masses"][5] = {"x": mass}
    structure["elements"]["mount"] = spring(3, 5, brittle(elastic(200), 0.01), direction="x")
    run = gensui.run(scenario(structure, a=QUAKE))["a"]
    assert named(run["strength_left"])["mount"] == 0
    assert status(run) == ending
    assert ("nothing holds 5.x" in warnings(run)) == (ending == "complete")


def with_brace(geometry, hinge):
    """A portal that needs no brace, and a slightly bent one with a hinge at its middle."""
    loads = {"self_weight": True}
    structure = portal(gravity_load=loads, geometry=geometry, storeys={"nodes": [1, 3]})
    structure["nodes"][5] = [2.99, 2.015]
    structure["sections"]["rod"] = {"E": 2e8, "A": 1e-3, "Iz": 1e-6, "mass_per_length": 0.008}
    structure["elements"] |= {
        "lower": beam(1, 5, section="rod", releases={"i": "mz"}, hinges={"j": hinge}),
        "upper": beam(5, 4, section="rod", releases={"j": "mz"}),
    }
    damping = {"type": "mass_proportional", "ratio": 0.02}
    return scenario(structure, damping, a=QUAKE | {"dt": 0.002})


def test_a_frame_stands_when_its_buckling_brace_breaks(gensui):
    run = gensui.run(with_brace("corotational", brittle(elastic(2e4), 1e-4)))["a"]
    assert named(run["strength_left"])["lower"] == 0
    assert run["peak_drift_ratio"][0] < 0.01
    assert status(run) == "complete"


def test_a_brace_that_runs_away_under_p_delta_is_a_failure_and_no_collapse(gensui):
    run = gensui.run(with_brace("p_delta", brittle(bilinear(2e4, 5, 0.01), 0.03)), code=3)["a"]
    assert status(run) == "failed"
    assert "'geometry: corotational'" in run.attrs["reason"]


@pytest.mark.parametrize("velocity, ending", [(1, "collapsed"), (-0.2, "complete")])
def test_a_storey_slides_away_from_the_brace_that_is_left(gensui, velocity, ending):
    brace = {"type": "gap", "stiffness": 1e5, "gap": 0}
    structure = stack(brittle(brace | {"closes": "positive"}, 0.01))
    structure["storeys"][0]["devices"] = [{"law": brace | {"closes": "negative"}}]
    assert status(gensui.run(released(structure, {"1.x": velocity}))["a"]) == ending


@pytest.mark.parametrize("gap, ending", [(5, "collapsed"), (0.05, "complete")])
def test_a_storey_that_only_a_stop_could_hold_is_never_passed_in_silence(gensui, gap, ending):
    structure = stack(brittle(elastic(1e5), 0.001))
    structure["storeys"][0]["devices"] = [{"law": {"type": "gap", "stiffness": 1e5, "gap": gap}}]
    run = gensui.run(released(structure, {"1.x": 1}))["a"]
    assert status(run) == ending
    assert ("only stops hold 1.x" in warnings(run)) == (ending == "complete")


def test_a_moat_wall_catches_a_low_storey_that_p_delta_drives_on(gensui):
    wall = {"law": {"type": "gap", "stiffness": 1e6, "gap": 0.6}}
    storey = {"height": 0.5, "mass": 100, "spring": bilinear(3e4, 100), "devices": [wall]}
    run = gensui.run(released(building([storey], p_delta=True), {"1.x": 1}))["a"]
    assert status(run) == "complete"
    assert 0.6 < run["peak_drift"][0] < 0.65


@pytest.mark.parametrize("wall", [{"gap": 3.9}, {"gap": 0.6, "closes": "negative"}])
def test_a_stop_that_is_far_off_or_behind_does_not_hide_a_fall(gensui, wall):
    device = {"law": {"type": "gap", "stiffness": 1e6} | wall}
    storey = {"height": 0.5, "mass": 100, "spring": bilinear(3e4, 100), "devices": [device]}
    run = gensui.run(released(building([storey], p_delta=True), {"1.x": 1}))["a"]
    assert status(run) == "collapsed"
    assert run["peak_drift"][0] < 0.26


def test_a_bearing_may_move_by_more_than_its_height(gensui):
    structure = building([{"height": 0.4, "mass": 100, "stiffness": 3000}], p_delta=True)
    run = gensui.run(released(structure, {"1.x": 2}))["a"]
    assert status(run) == "complete"
    assert run["peak_drift"][0] == approx(2 * (100 / (3000 - 100 * G / 0.4)) ** 0.5, rel=1e-5)


def test_a_massless_hinge_snaps_to_its_residual_strength(gensui):
    """Its falling branch is steeper than the column can follow, so the force drops at once."""
    column = beam(1, 2, hinges={"i": falling(1e7, 400, 0.001, residual=0.25)})
    structure = frame({1: [0, 0], 2: [0, 4]}, {"c": column}, {1: "fixed"}, masses={2: {"x": 10}})
    flexibility = 64 / (3 * EI) + 16 / 1e7
    at_peak = 100 * flexibility
    run = gensui.run(released(structure, {"2.x": 1}, dt=0.0002, duration=0.5))["a"]
    # The column has taken 100·d/2 by then, and the rest of ½mv² goes into the residual force.
    assert named(run["peak_displacement"])["2.x"] == approx(
        at_peak + (5 - 50 * at_peak) / 25, rel=0.01
    )
    assert status(run) == "complete"


def test_a_weight_on_a_massless_node_falls_when_its_support_breaks(gensui):
    hanger = spring(1, 2, brittle(elastic(1e4), 0.02), direction="y")
    structure = frame(
        {1: [0, 4], 2: [0, 0], 3: [3, -4]},
        {"hanger": hanger, "tie": spring(2, 3, brittle(elastic(1e5), 0.5))},
        {1: "fixed", 2: ["x"], 3: ["y"]},
        masses={3: {"x": 10}},
        gravity_load={"nodes": {2: {"y": -50}}},
    )
    structure["elements"]["anchor"] = spring(1, 3, brittle(elastic(1e4), 0.02), direction="x")
    assert status(gensui.run(released(structure, {"3.x": 3}))["a"]) == "collapsed"


def test_random_softening_cases_end_as_complete_or_collapsed(tmp_path):
    stress = [sys.executable, ROOT / "scripts/stress", "--softening", "--cases", "200"]
    done = subprocess.run(
        [*stress, "--folder", tmp_path], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    for ending in (
        "buildings collapsed",
        "buildings complete",
        "frames collapsed",
        "frames complete",
    ):
        assert ending in done.stdout
