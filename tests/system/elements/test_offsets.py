"""Rigid end offsets and stiffness factors, against hand formulas and models with stiff arms."""

import numpy as np
import pytest
from support.results import error, named, notes
from support.structures import EI, MODES, beam, bilinear, frame, scenario, static


def answers(gensui, structure, forces=None, **keys):
    with gensui.run(scenario(structure, load=static(forces, **keys))) as results:
        group = results["load"]
        return named(group["displacement"]) | named(group["end_force"]), named(group["reaction"])


def cantilever(**keys):
    return frame({1: [0, 0], 2: [5, 0]}, {"b": beam(1, 2, **keys)}, {1: "fixed"})


@pytest.mark.parametrize("offsets", [{"i": 0.4, "j": "60 cm"}, {"i": [0.4, 0], "j": [-0.6, 0]}])
def test_a_cantilever_with_rigid_ends(gensui, offsets):
    whole = cantilever(offsets=offsets) | {"gravity_load": {"members": {"b": 3}}}
    got, held = answers(gensui, whole, {"2.y": -10})
    turn = (10 * 16 / 2 + 6 * 4 + 3 * 64 / 6) / EI
    drop = (10 * 64 / 3 + 6 * 16 / 2 + 3 * 256 / 8) / EI + 0.6 * turn
    assert error([got["2.y"], got["2.rz"]], [-drop, -turn]) < 1e-12
    assert error([got["b.i.mz"], got["b.j.mz"], held["1.rz"]], [70, -6, 50 + 12 * 2.4]) < 1e-12


@pytest.mark.parametrize(
    ("keys", "arms"),
    [
        ({}, [[0.3, 0.2, 0.1], [-0.2, -0.5, 0.3]]),
        ({"geometry": "corotational"}, [[0.3, 0.2, 0.1], [-0.2, -0.5, 0.3]]),
        ({"geometry": "p_delta"}, [[0, 0.4, 0], [0, -0.7, 0]]),
        ({"p_delta": True}, [[0, 0.4, 0], [0, -0.7, 0]]),
    ],
)
@pytest.mark.parametrize("dimensions", [2, 3])
def test_offsets_act_as_stiff_arms(gensui, keys, arms, dimensions):
    arms = np.array(arms)[:, :dimensions]
    points = np.array([[0, 0, 0], [0, 2, 0], [0, 6, 0]])[:, :dimensions]
    nodes = dict(enumerate(points.tolist()))
    hinge = {"i": {"mz": bilinear(None, 900, 0.3)}}
    keys = keys | {"up": "y", "gravity_load": {"nodes": {2: {"y": -1000}}}}
    forces = {"2.x": 500} | ({"2.z": 600} if dimensions == 3 else {})
    offsets = dict(zip("ij", arms.tolist(), strict=True))
    elements = {"foot": beam(0, 1), "b": beam(1, 2, hinges=hinge, offsets=offsets)}
    got = answers(gensui, frame(nodes, elements, {0: "fixed"}, **keys), forces)

    nodes |= {3: (points[1] + arms[0]).tolist(), 4: (points[2] + arms[1]).tolist()}
    elements |= {"b": beam(3, 4, hinges=hinge)}
    elements |= {f"arm{i}": beam(i, i + 2, section="arm") for i in (1, 2)}
    whole = frame(nodes, elements, {0: "fixed"}, **keys)
    whole["sections"]["arm"] = {"E": 2e8, "G": 8e7, "A": 200, "Iy": 20, "Iz": 20, "J": 50}
    expected = answers(gensui, whole, forces)
    assert got[0]["2.x"] > 0.4
    for own, other in zip(got, expected, strict=True):
        assert own == pytest.approx({name: other[name] for name in own}, rel=2e-4, abs=1e-4)


def test_stiffness_factors_set_the_end_moments(gensui):
    whole = cantilever(stiffness_factors=[5, 7, 3]) | {"supports": {1: "pinned", 2: "pinned"}}
    got, _ = answers(gensui, whole, {"1.rz": 10, "2.rz": -4})
    expected = np.linalg.solve(EI / 5 * np.array([[5, 3], [3, 7]]), [10, -4])
    assert error([got["1.rz"], got["2.rz"]], expected) < 1e-12

    whole["gravity_load"] = {"members": {"b": 12}}
    got, _ = answers(gensui, whole)
    expected = np.linalg.solve(EI / 5 * np.array([[5, 3], [3, 7]]), [-25, 25])  # wL²/12
    assert error([got["1.rz"], got["2.rz"]], expected) < 1e-12


def test_a_modified_beam_between_springs_is_as_stiff_as_the_prismatic_one(gensui):
    n = 10
    ij = 6 * (1 + n) / (2 + 3 * n)
    ii = (1 + 2 * n) * ij / (1 + n)
    hinge = bilinear((n + 1) * 6 * EI / 5, 1e9)
    whole = cantilever(stiffness_factors=[ii, ii, ij], hinges={"i": hinge, "j": hinge})
    whole["sections"]["s"]["Iz"] *= (n + 1) / n
    whole["masses"] = {2: {"y": 2}}
    period = gensui.run(scenario(whole, modes=MODES))["modes/period"][0]
    assert period == pytest.approx(2 * np.pi * np.sqrt(2 * 125 / (3 * EI)), rel=1e-10)


def test_the_keys_are_columns_of_a_table(gensui):
    (gensui.folder / "elements.csv").write_text(
        "name,type,node_i,node_j,section,geometry,offsets.i,offsets.j,stiffness_factors\n"
        "b,beam,1,2,s,corotational,0.4,[-0.6 0.1],5 7 3\n"
    )
    keys = {"offsets": {"i": 0.4, "j": [-0.6, 0.1]}, "stiffness_factors": [5, 7, 3]}
    typed = cantilever(geometry="corotational", **keys)
    tabled = typed | {"elements": {"file": "elements.csv"}}
    assert answers(gensui, tabled, {"2.y": 900}) == answers(gensui, typed, {"2.y": 900})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"offsets": {"i": 3, "j": 2}}, "leave it no length"),
        ({"offsets": {"i": [0, 0, 1]}}, "the frame has 2 dimensions"),
        ({"stiffness_factors": [4, 1, 2]}, "bend without resistance"),
        ({"stiffness_factors": {"my": [4, 4, 2]}}, "no moment 'my'"),
        ({"stiffness_factors": [4, 4, 1], "hinges": {"i": bilinear(None, 1)}}, "takes 6EI/L"),
    ],
)
def test_bad_offsets_and_factors_are_refused(gensui, keys, message):
    assert message in gensui.refusal(scenario(cantilever(**keys), load=static({"2.y": 1})))


def test_an_offset_longer_than_its_member_gets_a_warning(gensui):
    for arm, warns in ((0.3, False), (300, True)):
        whole = scenario(cantilever(offsets={"j": [0, arm]}), load=static({"2.y": 1}))
        with gensui.run(whole) as results:
            assert ("its nodes are only 5 m apart" in notes(results)) == warns
