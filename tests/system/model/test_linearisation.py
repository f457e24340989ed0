"""Modes, linear analyses and damping anchors in the state under gravity."""

import h5py
import numpy as np
import pytest
import scipy.linalg
from support.linear_reference import matrix
from support.results import error
from support.structures import (
    EI,
    FLAT,
    MODES,
    QUAKE,
    beam,
    bilinear,
    elastic,
    frame,
    scenario,
    spring,
)

MASS = np.diag([3.0, 2.0])
UPPER = 900.0
YIELDING = bilinear(2000, 30, 0.2)
# Its slope is 2000 up to a force of 30, and then 400.
BENDING = {"type": "multilinear_elastic", "points": [[0.015, 30], [1.015, 430]]}


def chain(law, load=50, **keys):
    """Two masses along x, with a held load on the far one."""
    return frame(
        {0: [0, 0], 1: [1, 0], 2: [2, 0]},
        {"a": spring(0, 1, law, direction="x"), "b": spring(1, 2, elastic(UPPER), direction="x")},
        {0: "fixed", 1: ["y", "rz"], 2: ["y", "rz"]},
        masses={1: {"x": 3}, 2: {"x": 2}},
        gravity_load={"nodes": {2: {"x": load}}},
        **keys,
    )


def stiffness(lower):
    return np.array([[lower + UPPER, -UPPER], [-UPPER, UPPER]])


def omegas(lower):
    return np.sqrt(scipy.linalg.eigh(stiffness(lower), MASS)[0])


@pytest.mark.parametrize(
    ("law", "state", "slope"),
    [
        (YIELDING, None, 2000),
        (YIELDING, "gravity", 2000),
        (YIELDING, "gravity_loading", 400),
        (BENDING, "rest", 2000),
        (BENDING, "gravity", 400),
        (BENDING, "gravity_loading", 400),
    ],
)
@pytest.mark.parametrize("load", [50, -50])
def test_modes_and_anchors_use_the_slope_of_that_state(gensui, law, state, slope, load):
    structure = chain(law, load, **({"linearise_at": state} if state else {}))
    rule = {"type": "stiffness_proportional", "ratio": 0.03}
    results = gensui.run(scenario(structure, rule, modes=MODES))
    assert error(results["modes/omega"], omegas(slope)) < 1e-12
    assert error(results["model/audit/omega"], omegas(slope)) < 1e-12
    assert error(matrix(results, "stiffness"), stiffness(slope)) < 1e-12
    # The anchor moves, and the stiffness term stays the initial one.
    assert error(matrix(results, "damping"), 0.06 / omegas(slope)[0] * stiffness(2000)) < 1e-12
    assert results["model"].attrs["linearised_at"] == (state or "rest")


def test_the_summary_and_check_say_which_state(gensui):
    for state, words in [("rest", "at rest"), ("gravity", "under gravity")]:
        path = gensui.write(scenario(chain(BENDING, linearise_at=state), modes=MODES))
        lines = gensui("run", path, "-o", f"{state}.h5").stdout.splitlines()
        assert any("modes taken" in line and line.endswith(words) for line in lines)
        assert ("linearised under gravity" in gensui("check", path).stdout) == (state != "rest")


@pytest.mark.parametrize(
    "rule",
    [
        {"type": "modal", "ratio": 0.03, "modes": 1, "tail": "stiffness"},
        {"type": "wide_band", "ratio": 0.03, "frequencies": [0.5, 10]},
        {"type": "mass_proportional", "ratio": 0.03, "fixed_base": ["b"]},
    ],
    ids=lambda rule: rule["type"],
)
def test_every_linear_analysis_equals_that_of_the_tangent_structure(gensui, rule):
    analyses = {
        "modes": MODES,
        "roots": {"type": "complex_modal"},
        "direct": {"type": "frf", "ground": "x", "frequencies": [0, 1, 3], "method": "direct"},
        "reduced": {
            "type": "frf",
            "ground": "x",
            "frequencies": [1],
            "method": "modal",
            "modes": 1,
        },
        "code": {"type": "spectrum_analysis", "spectrum": FLAT},
        "white": {
            "type": "random_vibration",
            "ground": "x",
            "psd": {"type": "white", "intensity": 1},
        },
    }
    loaded = gensui.run(scenario(chain(BENDING, linearise_at="gravity"), rule, **analyses))
    linear = gensui.run(scenario(chain(elastic(400)), rule, **analyses), output="linear.h5")
    for name in [*analyses, "model/audit"]:
        for key, array in linear[name].items():
            if isinstance(array, h5py.Dataset) and array.dtype.kind == "f":
                np.testing.assert_allclose(loaded[name][key], array, 1e-8, 1e-10, err_msg=key)
    assert "under gravity" in loaded["code"].attrs["linearisation"]


def test_a_run_does_not_depend_on_the_linearisation(gensui):
    rule = {"type": "rayleigh", "alpha": 0.3, "beta": 0.002, "stiffness": "tangent"}
    push = {"type": "pushover", "control": "2.x", "pattern": "uniform", "target": 0.1}
    first, second = (
        gensui.run(
            scenario(chain(YIELDING, linearise_at=state), rule, quake=QUAKE, push=push),
            output=f"{state}.h5",
        )
        for state in ("rest", "gravity_loading")
    )
    for name in ("quake/displacement", "quake/force", "push/base_shear"):
        assert np.array_equal(first[name], second[name])


def test_the_mode_pattern_is_the_mode_under_gravity(gensui):
    push = {"type": "pushover", "control": "2.x", "target": 0.1, "steps": 2}
    results = gensui.run(scenario(chain(BENDING, linearise_at="gravity"), push=push))
    shape = scipy.linalg.eigh(stiffness(400), MASS)[1][:, 0]
    moved = results["push/displacement"][-1] - results["push/displacement"][0]
    assert error(moved, 0.1 * shape / shape[1]) < 1e-10


def test_a_tail_stays_exact_beside_a_hinge_that_has_yielded(gensui):
    """A cantilever of 3 m with masses at 2 m and at its tip, on a hinge of slope 4000."""
    structure = frame(
        {0: [0, 0], 1: [2, 0], 2: [3, 0]},
        {"root": beam(0, 1, hinges={"i": bilinear(4e4, 100, 0.1)}), "tip": beam(1, 2)},
        {0: "fixed"},
        masses={1: {"y": 3}, 2: {"y": 2}},
        gravity_load={"nodes": {2: {"y": -50}}},
        linearise_at="gravity_loading",
    )
    rule = {"type": "modal", "ratio": 0.03, "modes": 1, "tail": "stiffness"}
    modes = gensui.run(scenario(structure, rule, modes=MODES))["modes"]
    flexibility = np.array([[8 / 3, 14 / 3], [14 / 3, 9]]) / EI + np.outer([2, 3], [2, 3]) / 4000
    omega = np.sqrt(scipy.linalg.eigh(np.linalg.inv(flexibility), MASS)[0])
    assert error(modes["omega"], omega) < 1e-10
    assert error(modes["damping_ratio"], 0.03 * omega / omega[0]) < 1e-9
    assert max(modes["damping_coupling"]) < 1e-8


def test_modal_damping_may_keep_the_modes_at_rest(gensui):
    rule = {"type": "modal", "ratio": 0.03, "modes_at_rest": True}
    structure = chain(BENDING, linearise_at="gravity")
    results = gensui.run(scenario(structure, rule, modes=MODES))
    momenta = MASS @ scipy.linalg.eigh(stiffness(2000), MASS)[1]
    assert error(matrix(results, "damping"), momenta * 0.06 * omegas(2000) @ momenta.T) < 1e-12
    assert error(results["modes/omega"], omegas(400)) < 1e-12
    with_tail = scenario(structure, rule | {"tail": "stiffness"}, modes=MODES)
    assert "remove 'tail' or 'modes_at_rest'" in gensui.refusal(with_tail)


def test_each_case_of_a_study_has_its_own_state(gensui):
    law = bilinear(2000, 30, "$hardening")
    whole = scenario(chain(law, "$load", linearise_at="gravity_loading"), modes=MODES) | {
        "parameters": {"load": 10, "hardening": 0.2},
        "study": {"grid": {"hardening": [0.2, 0], "load": [10, 50]}},
    }
    omega = gensui.run(whole, code=None)["modes/omega"][:]
    assert error(omega[:3], [omegas(2000), omegas(400), omegas(2000)]) < 1e-12
    assert np.isnan(omega[3]).all()


def test_a_structure_that_cannot_stand_is_refused(gensui):
    weak = chain(bilinear(2000, 30), linearise_at="gravity")
    message = gensui.refusal(scenario(weak, modes=MODES))
    assert "cannot carry its gravity load" in message
    assert "60 %" in message
    del weak["gravity_load"]
    assert "there is no gravity load" in gensui.refusal(scenario(weak, modes=MODES))
