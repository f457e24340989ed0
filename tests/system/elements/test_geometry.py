"""P-Delta from the present axial force, and corotational members, against closed forms."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation
from scipy.special import ellipe, ellipeinc, ellipk, ellipkinc
from support.results import error, labels, named, notes, warnings
from support.structures import (
    EA,
    EI,
    MODES,
    QUAKE,
    SECTION,
    beam,
    bilinear,
    building,
    elastic,
    frame,
    line,
    portal,
    scenario,
    spring,
    static,
)

MOVING = ["p_delta", "corotational"]
SLENDER = {"A": 20}  # it hardly stretches
WEIGHTS = {"nodes": {3: {"y": -1500}, 4: {"y": -1500}}}


def truss(i, j, **keys):
    return beam(i, j, **keys) | {"type": "truss"}


def push(dof, target, steps):
    return {
        "type": "pushover",
        "control": dof,
        "forces": {dof: 1},
        "target": target,
        "steps": steps,
    }


def solved(gensui, structure, forces=None, **keys):
    """The displacements, end forces and reactions of a static analysis."""
    with gensui.run(scenario(structure, load=static(forces, **keys))) as results:
        group = results["load"]
        return [named(group[n]) for n in ("displacement", "end_force", "reaction") if n in group]


@pytest.mark.parametrize(("end", "turns"), [([5, 0], 1), ([5, 0], 2.25), ([5, 0, 0], 0.75)])
def test_an_end_moment_rolls_a_cantilever_into_a_circle(gensui, end, turns):
    angle, count = 2 * np.pi * turns, 20
    section = {"Iy": SECTION["Iz"], "J": 1e-3}
    rod = line(end, count, {0: "fixed"}, section=section, geometry="corotational")
    moved, forces, _ = solved(gensui, rod, {"20.rz": angle * EI / 5}, steps=40)
    radius = 5 / count / 2 / np.sin(angle / count / 2)  # the chords keep their length
    tip = [5 + moved["20.x"], moved["20.y"], moved["20.rz"]]
    assert error(tip, [radius * np.sin(angle), radius * (1 - np.cos(angle)), angle]) < 1e-9
    middle = [forces[f"b10.j.{name}"] for name in ("fx", "fy", "mz")]
    assert error(middle, [0, 0, angle * EI / 5]) < 1e-8


@pytest.mark.parametrize("across", [[1], [0.6, 0.8]])
def test_an_end_load_follows_the_elastica(gensui, across):
    load = 5  # PL²/EI

    def start(m):
        return np.arcsin(1 / np.sqrt(2 * m))

    m = brentq(lambda m: ellipk(m) - ellipkinc(start(m), m) - np.sqrt(load), 0.5001, 1 - 1e-12)
    reach = np.sqrt(2 * (2 * m - 1) / load)
    drop = 1 - 2 * (ellipe(m) - ellipeinc(start(m), m)) / np.sqrt(load)
    section = SLENDER | {"Iy": SECTION["Iz"]}
    rod = line([1] + [0] * len(across), 32, {0: "fixed"}, section=section, geometry="corotational")
    rod["sections"]["s"]["A"] = 400
    forces = {f"32.{axis}": load * EI * part for axis, part in zip("yz", across, strict=False)}
    moved, ends, held = solved(gensui, rod, forces)
    tip = [1 + moved["32.x"], *(moved[dof] for dof in forces)]
    assert error(tip, [reach, *(drop * part for part in across)]) < 2e-4
    # The support balances the load where it has moved to, and so does the last chord.
    assert held["0.rz"] == pytest.approx(-forces["32.y"] * tip[0], rel=1e-8)
    chord = np.array([1 / 32 + moved["32.x"] - moved["31.x"]])
    chord = np.append(chord, [moved[dof] - moved[dof.replace("32", "31")] for dof in forces])
    tension = chord[1:] @ list(forces.values()) / np.linalg.norm(chord)
    assert ends["b32.j.fx"] == pytest.approx(tension, rel=1e-7)


@pytest.mark.parametrize("geometry", MOVING)
@pytest.mark.parametrize("end", [[0, 4], [0, 0, 4]])
def test_a_column_buckles_at_eulers_load(gensui, geometry, end):
    euler = np.pi**2 * EI / 64
    up, weak = ("y", "x") if len(end) == 2 else ("z", "y")

    def column(share):
        weight = {"nodes": {24: {up: -share * euler}}}
        return line(end, 24, {0: "fixed"}, section=SLENDER, geometry=geometry, gravity_load=weight)

    k = np.pi / 8 * np.sqrt(0.8)
    moved, *_ = solved(gensui, column(0.8), {f"24.{weak}": 1})
    assert moved[f"24.{weak}"] == pytest.approx((np.tan(4 * k) - 4 * k) / (EI * k**3), rel=2e-3)
    solved(gensui, column(0.998))
    refusal = gensui.refusal(scenario(column(1.002), load=static()))
    assert "no stable static equilibrium beyond 99.8 %" in refusal


def test_a_deep_beam_buckles_sideways_at_prandtls_load(gensui):
    section = {"Iy": 40.0, "A": 2.0}
    critical = 4.013 * (EI * SECTION["G"] * SECTION["J"]) ** 0.5 / 16
    rod = line([4, 0, 0], 20, {0: "fixed"}, section=section, geometry="corotational")
    solved(gensui, rod, {"20.z": 0.995 * critical})
    gensui("run", gensui.write(scenario(rod, load=static({"20.z": 1.005 * critical}))), code=3)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize(
    ("bar", "strength"),
    [
        (truss(1, 2), np.inf),
        (spring(1, 2, elastic(EA / 5)), np.inf),
        (
            spring(1, 2, {"type": "multilinear_elastic", "points": [[0.1, EA / 50], [9, EA / 49]]}),
            1,
        ),
    ],
)
def test_two_bars_snap_through(gensui, dimensions, bar, strength):
    flat = [0] * (dimensions - 2)
    nodes = {1: [0, 0, *flat], 2: [4, 3, *flat], 3: [8, 0, *flat]}
    # Once both bars have yielded, a free crown would buckle sideways.
    supports = {1: "pinned", 3: "pinned", 2: ["x", "z"] if flat else ["x"]}
    bars = {"a": bar, "b": bar | {"nodes": [3, 2]}}
    arch = frame(nodes, bars, supports, geometry="corotational")
    group = gensui.run(scenario(arch, snap=push("2.y", -7, 35)))["snap"]
    rise = 3 + group["control_displacement"][()]
    stretch = np.hypot(4, rise) - 5
    tension = EA / 5 * stretch
    if np.isfinite(strength):
        tension = np.sign(stretch) * np.interp(abs(stretch), [0, 0.1, 9], [0, EA / 50, EA / 49])
    assert error(group["load_factor"], 2 * tension * rise / (5 + stretch)) < 2e-6
    assert error(named(group["force"])["a"], tension) < 2e-6
    assert error(named(group["deformation"])["a"], stretch) < 2e-6
    assert error(named(group["reaction"])["1.x"], -tension * 4 / (5 + stretch)) < 2e-6
    assert ("spring_force" in group) == np.isfinite(strength)


@pytest.mark.parametrize("post", [truss(1, 2), spring(1, 2, bilinear(EA / 4, 1e9))])
def test_p_delta_follows_the_axial_force_of_overturning(gensui, post):
    """A strut leans on a brace. The lateral load H compresses it by 4H/3, and more as it sways."""
    elements = {"post": post | {"geometry": "p_delta"}, "brace": truss(3, 2)}
    braced = frame({1: [3, 0], 2: [3, 4], 3: [0, 0]}, elements, {1: "pinned", 3: "pinned"})
    load = 5e4

    def balance(sway):
        rise = -0.48 * EA / 5 * sway / (0.64 * EA / 5 + EA / 4)
        return EA / 5 * (0.36 * sway + 0.48 * rise) + EA / 4 * rise * sway / 4 - load

    moved, held = solved(gensui, braced, {"2.x": load})
    assert moved["2.x"] == pytest.approx(brentq(balance, 0, 1), rel=2e-6)
    assert held["1.x"] + held["3.x"] == pytest.approx(-load, rel=1e-9)
    assert held["1.x"] == pytest.approx(held["1.y"] * moved["2.x"] / 4, rel=1e-8)


@pytest.mark.parametrize("keys", [{}, {"p_delta": True}])
@pytest.mark.parametrize("geometry", MOVING)
@pytest.mark.parametrize("modulus", [2e8, 1e25])
def test_a_leaning_column_counts_once_even_if_it_is_rigid(gensui, geometry, keys, modulus):
    elements = {"c": beam(1, 2), "lean": beam(3, 4, section="lean", geometry=geometry)}
    nodes = {1: [0, 0], 2: [0, 4], 3: [5, 0], 4: [5, 4]}
    whole = frame(nodes, elements, {1: "fixed", 3: "pinned"}, storeys={"nodes": [1, 2]}, **keys)
    whole["sections"]["lean"] = {"E": modulus, "A": 100, "Iz": 1}
    whole["ties"] = [{"nodes": [2, 4], "directions": ["x"]}]
    whole["gravity_load"] = {"nodes": {4: {"y": -6000}}}
    results = gensui.run(scenario(whole, load=static({"2.x": 1})))
    group = results["load"]
    sway = 1 / (3 * EI / 64 - 6000 / 4)
    assert named(group["displacement"])["2.x"] == pytest.approx(sway, rel=1e-5)
    assert named(group["force"])["lean"] == pytest.approx(-6000, rel=1e-5)
    assert group["shear"][0] == pytest.approx(1 + 1500 * sway, rel=1e-5)
    assert ("is lowered to" in notes(results)) == (modulus > 1e20)


def bent(turn, geometry):
    """A skew frame with every feature of a beam, and its load, both turned."""
    points = {1: [0, 0, 0], 2: [0.3, 0.2, 3], 3: [3, 1, 3.5], 4: [3.5, 4, 1]}
    hinge = bilinear(None, 2500, 0.2)
    elements = {
        "a": beam(1, 2, hinges={"i": {"my": hinge, "mz": hinge}, "j": {"mz": hinge}}),
        "b": beam(2, 3, offsets={"i": turn.apply([0.2, 0.1, -0.3]).tolist(), "j": 0.3}),
        "c": beam(3, 4, releases={"j": ["mx", "my"]}),
    }
    for element in elements.values():
        element["orientation"] = turn.apply([1, -2, 0.3]).tolist()
    nodes = {node: turn.apply(point).tolist() for node, point in points.items()}
    loads = {"member_loads": [{"member": "b", "y": 300, "z": -500}]}
    whole = frame(nodes, elements, {1: "fixed", 4: "fixed"}, section={"Ay": 0.01})
    force = dict(zip(["2.x", "2.y", "2.z"], turn.apply([6e3, -3e3, -4e3]).tolist(), strict=True))
    return whole | {"geometry": geometry, "gravity_load": loads}, force


@pytest.mark.parametrize("geometry", MOVING)
def test_turning_the_model_changes_nothing(gensui, geometry):
    answers = []
    for turn in (Rotation.identity(), Rotation.from_rotvec([0.7, -1.9, 0.4])):
        moved, forces, _ = solved(gensui, *bent(turn, geometry))
        back = turn.inv().apply(np.reshape(list(moved.values()), (-1, 3)))
        answers.append((back, list(forces.values())))
    assert np.abs(answers[0][0]).max() > 0.2
    assert error(answers[1][0], answers[0][0]) < 1e-7
    assert error(answers[1][1], answers[0][1]) < 1e-7


def test_reactions_balance_the_load_on_the_displaced_frame(gensui):
    whole, force = bent(Rotation.identity(), "corotational")
    del whole["gravity_load"]
    moved, _, held = solved(gensui, whole, force)
    load = np.array(list(force.values()))
    total = load.copy()
    moment = np.cross(np.add(whole["nodes"][2], [moved[dof] for dof in force]), load)
    for node in (1, 4):
        reaction = [held[f"{node}.{axis}"] for axis in "xyz"]
        total += reaction
        moment += np.cross(whole["nodes"][node], reaction) + [held[f"{node}.r{a}"] for a in "xyz"]
    assert np.abs([total, moment]).max() < 1e-7 * np.abs(load).max()


@pytest.mark.parametrize("hinge", [bilinear(None, 150, 0.05), bilinear(4e5, 150, 0.02)])
def test_hinges_and_member_loads_tend_to_the_linear_member(gensui, hinge):
    """In a frame a thousand times as stiff and as strong as this one, nothing turns far."""
    hinge = hinge | ({"stiffness": 4e8} if "stiffness" in hinge else {})
    both = {"hinges": {"i": hinge, "j": hinge}}
    answers = []
    for geometry in ("linear", "corotational"):
        keys = {"geometry": geometry, "gravity_load": {"members": {"girder": 30}}}
        answers.append(
            solved(gensui, portal(both, both, section={"E": 2e11}, **keys), {"3.x": 200})
        )
    for linear, turned in zip(*answers, strict=True):
        assert error(list(turned.values()), list(linear.values())) < 1e-4


@pytest.mark.parametrize("integrator", ["newmark", "odeint"])
def test_a_pendulum_on_a_spring_swings_far(gensui, integrator):
    """A mass on a corotational truss, with a soft spring that keeps it from being a mechanism."""
    elements = {"rod": truss(1, 2), "soft": spring(1, 2, elastic(1), direction="x")}
    keys = {"masses": {2: {"x": 1, "y": 1}}, "geometry": "corotational", "section": {"A": 1e-5}}
    whole = frame({1: [0, 0], 2: [0, -2]}, elements, {1: "pinned"}, **keys)
    whole["gravity_load"] = {"nodes": {2: {"y": -10}}}
    swing = {"type": "time_history", "dt": 0.001, "duration": 2, "integrator": {"type": integrator}}
    swing["initial"] = {"velocity": {"2.x": 6}}
    group = gensui.run(scenario(whole, swing=swing))["swing"]

    def rates(_, state):
        place = state[:2] - [0, 2]
        pull = 1000 * (1 - 2 / np.linalg.norm(place)) * place
        return [*state[2:], *(-pull - [state[0], 10])]

    time = group["time"][()]
    exact = solve_ivp(rates, (0, time[-1]), [0, -0.01, 6, 0], t_eval=time, rtol=1e-10, atol=1e-12).y
    assert error(group["displacement"], exact[:2].T) < 1e-4
    assert error(named(group["deformation"])["rod"], np.hypot(exact[0], exact[1] - 2) - 2) < 5e-3
    assert error(group["energy_kinetic"][()] + group["energy_strain"][()], 18) < 1e-4
    assert np.abs(group["energy_hysteretic"]).max() < 1e-9


@pytest.mark.parametrize("geometry", MOVING)
def test_a_time_history_lists_only_real_springs_and_balances(gensui, geometry):
    column = {"hinges": {"i": bilinear(None, 120, 0.05)}}
    keys = {"gravity_load": WEIGHTS, "storeys": {"nodes": [1, 3]}, "section": {"A": 2}}
    shake = QUAKE | {"limits": {"ductility": 20}, "duration": 5}
    damping = {"type": "mass_proportional", "ratio": 0.05}
    groups = []
    for name, own in (("old", {"p_delta": True}), ("new", {"geometry": geometry})):
        whole = scenario(portal(column=column, **keys, **own), damping, shake=shake)
        groups.append(gensui.run(whole, output=f"{name}.h5")["shake"])
    old, new = groups
    assert labels(new["spring"]) == ["left.hinge_i", "right.hinge_i"]
    assert set(new) == set(old)
    assert min(new["spring_ductility"]) > 2
    assert new["energy_error"][()] < 1e-9
    # The axial forces of overturning cancel over the storey, so the constant P-Delta is near.
    for name in (
        "drift",
        "shear",
        "peak_total_shear",
        "spring_force",
        "peak_overturning_moment",
        "settled_drift_ratio",
        "energy_hysteretic",
        "energy_strain",
    ):
        assert error(new[name], np.asarray(old[name])) < 0.01, name


def test_an_elastic_frame_would_settle_where_it_began(gensui):
    release = {"type": "time_history", "dt": 0.005, "duration": 1}
    release["initial"] = {"displacement": {"3.x": 0.3, "4.x": 0.3}}
    whole = portal(geometry="corotational", storeys={"nodes": [1, 3]})
    group = gensui.run(scenario(whole, release=release))["release"]
    assert abs(group["residual_drift"][0]) > 0.1
    assert abs(group["settled_drift_ratio"][0]) < 1e-9


@pytest.mark.parametrize("end", [[4, 0], [4, 0, 0]])
def test_a_buckled_brace_carries_its_plastic_moment_over_its_bow(gensui, end):
    held = {0: "pinned", 4: ["y"]} if len(end) == 2 else {0: ["x", "y", "z", "rx"], 4: ["y", "z"]}
    brace = line(end, 4, held, geometry="corotational", section={"A": 0.004, "Iz": 3e-6})
    for node in (1, 2, 3):
        brace["nodes"][node][1] = 0.004 if node == 2 else 0.003
    hinge = {"mz": bilinear(None, 60, 1e-6)}
    for element in brace["elements"].values():
        element["hinges"] = {"i": hinge, "j": hinge}
    group = gensui.run(scenario(brace, buckle=push("4.x", -0.2, 10)))["buckle"]
    bow = 0.004 + named(group["displacement"])["2.y"][-1]
    assert group["load_factor"][-1] * bow == pytest.approx(-60, rel=1e-4)


def test_damping_that_resists_turning_gets_a_warning(gensui):
    damping = {"type": "stiffness_proportional", "ratio": 0.05}
    for area, warns in ((0.02, False), (200, True)):
        whole = portal(base="pinned", section={"A": area}, geometry="corotational")
        with gensui.run(scenario(whole, damping, shake=QUAKE)) as results:
            assert ("takes the turning of" in warnings(results["shake"])) == warns


@pytest.mark.parametrize("stiffness", ["initial", "tangent"])
@pytest.mark.parametrize("joint", ["spring", "hinge_i", "hinge_j", "leaning"])
def test_damping_does_not_lock_a_rigid_member_that_turns(gensui, joint, stiffness):
    """A mass on a rigid post sways by 2 % of its height, so it is nearly one oscillator."""
    law = bilinear(2e4, 250, 0.03)
    sway = bilinear(2e4 / 16, 250 / 4, 0.03)
    nodes, supports = {1: [0, 0], 2: [0, 4]}, {1: "fixed"}
    elements = {"post": beam(1, 2, hinges={"i": law})}
    if joint == "hinge_j":
        elements = {"post": beam(2, 1, hinges={"j": law})}
    elif joint == "spring":
        nodes, supports = nodes | {0: [0, 0]}, {0: "fixed", 1: "pinned"}
        elements = {"post": beam(1, 2), "joint": spring(0, 1, law, direction="rz")}
    elif joint == "leaning":
        elements = {"post": spring(1, 2, elastic(1e18)), "joint": spring(1, 2, sway, direction="x")}
    keys = {"masses": {2: {"x": 30, "y": 30}}, "section": {"E": 2e20}}
    post = frame(nodes, elements, supports, geometry="corotational", **keys)
    oscillator = building([{"height": 4, "mass": 30, "spring": sway}])
    damping = {"type": "stiffness_proportional", "ratio": 0.03, "stiffness": stiffness}
    ours = gensui.run(scenario(post, damping, shake=QUAKE), output="post.h5")["shake"]
    expected = gensui.run(scenario(oscillator, damping, shake=QUAKE))["shake/displacement"][:, 0]
    assert np.abs(expected).max() > 0.05  # it yields
    assert error(named(ours["displacement"])["2.x"], expected) < 0.01
    assert "takes the turning of" not in warnings(ours)


def test_a_free_pendulum_is_refused_with_its_remedy(gensui):
    keys = {"geometry": "corotational", "masses": {2: {"x": 1, "y": 1}}}
    rod = frame({1: [0, 0], 2: [0, -3]}, {"rod": truss(1, 2)}, {1: "pinned"}, **keys)
    assert "a pendulum a soft spring" in gensui.refusal(scenario(rod, modes=MODES))


def test_modes_are_those_of_the_unloaded_frame(gensui):
    periods = []
    for geometry in ("linear", *MOVING):
        with gensui.run(scenario(portal(geometry=geometry), modes=MODES)) as results:
            periods.append(results["modes/period"][()])
    assert error(periods[1:], [periods[0]] * 2) < 1e-12


def test_weight_that_escapes_p_delta_gets_a_warning(gensui):
    nodes = {1: [0, 0], 2: [0, 3], 3: [0, 4], 4: [0, 5]}
    elements = {"c": beam(1, 2)} | {a: spring(3, 4, elastic(1e5), direction=a) for a in "xy"}
    whole = frame(nodes, elements, {1: "fixed"}, geometry="p_delta")
    whole["diaphragms"] = [{"master": 2, "nodes": [3]}]
    whole["gravity_load"] = {"nodes": {4: {"y": -100}}}
    said = notes(gensui.run(scenario(whole, load=static())))
    assert "nodes 2 and 3 carries a weight of 100 kN" in said
    assert "weight passes through 'y' with no P-Delta" in said


@pytest.mark.parametrize(
    ("element", "message"),
    [
        (beam(1, 3, geometry="p_delta", p_delta=False), "remove one of the two keys"),
        (spring(1, 3, elastic(1), direction="x", geometry="p_delta"), "only an axial spring"),
        (
            spring(
                3,
                1,
                {
                    "type": "friction",
                    "stiffness": 1e5,
                    "friction_coefficient": 0.05,
                    "normal_force": 1500,
                    "radius": 4,
                },
                direction="x",
            ),
            "would count gravity twice",
        ),
    ],
)
def test_contradictions_are_refused(gensui, element, message):
    whole = portal(geometry="p_delta", gravity_load=WEIGHTS)
    whole["elements"]["odd"] = element
    assert message in gensui.refusal(scenario(whole, load=static()))
