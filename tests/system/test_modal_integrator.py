"""The modal integrator against SciPy's exact simulation and against Newmark's method."""

import numpy as np
import pytest
import scipy.signal
from linear_reference import (
    RAYLEIGH,
    RAYLEIGH_C,
    K,
    building,
    dashpots,
    error,
    first_order,
    frame,
    oscillator,
    scenario,
    warnings,
)

MAXWELL = [{"type": "maxwell", "stiffness": 5e5, "coefficient": 2e4}]


def history(modes=None, **keys):
    integrator = {"type": "modal"} | ({"modes": modes} if modes else {})
    return {"type": "time_history", "integrator": integrator} | keys


@pytest.mark.parametrize(
    ("devices", "system"),
    [
        ([], first_order(RAYLEIGH_C)),
        ([{"type": "viscous", "coefficient": 9e4}], first_order(RAYLEIGH_C + dashpots([9e4]))),
        (MAXWELL, first_order(RAYLEIGH_C, MAXWELL)),
    ],
    ids=["classical", "dashpot", "maxwell"],
)
def test_recurrence_is_exact_at_the_step_of_the_record(gensui, devices, system):
    initial = {"displacement": {"5.x": 0.002}, "velocity": {"2.x": -0.1}}
    run = history(motion="quake", dt=0.01, initial=initial)
    given = scenario(building(devices), RAYLEIGH, run=run)
    results = gensui.run(given)["run"]
    a, b = system
    start = np.zeros(len(a))
    start[[4, 6]] = 0.002, -0.1
    ground = given["motions"]["quake"]["values"]
    model = (a, b[:, None], a[5:10], np.zeros((5, 1)))
    _, acceleration, states = scipy.signal.lsim(model, ground, results["time"][:], start)
    assert error(results["displacement"], states[:, :5]) < 1e-10
    assert error(results["velocity"], states[:, 5:10]) < 1e-10
    assert error(results["absolute_acceleration"], acceleration) < 1e-10
    assert results["captured_mass_ratio"][0] == pytest.approx(1)
    if devices == MAXWELL:
        assert error(results["force"][:, 1], states[:, 10]) < 1e-10


@pytest.mark.parametrize("rule", [RAYLEIGH, {"type": "modal", "ratio": 0.05}])
def test_static_correction_gives_the_whole_static_deflection(gensui, rule):
    ramp = {"3.x": {"dt": 10, "values": [0, 1000, 1000, 1000, 1000, 1000]}}
    run = gensui.run(scenario(building(), rule, run=history(1, forces=ramp, dt=0.1)))["run"]
    assert error(run["final_displacement"], np.linalg.solve(K, [0, 0, 1000, 0, 0])) < 1e-7


GRAVITY = {"gravity_load": {"self_weight": True}, "p_delta": True}
BY_GROUP = {"type": "element_stiffness", "ratios": {"columns": 0.05, "girders": 0.005}}


@pytest.mark.parametrize(
    ("structure", "rule", "modes", "tolerance"),
    [
        (frame(3, brace={"type": "viscous", "coefficient": 3000}, **GRAVITY), BY_GROUP, None, 2e-4),
        (frame(6, brace=MAXWELL[0]), RAYLEIGH, 8, 1e-2),
        (building(), {"type": "wide_band", "ratio": 0.03, "frequencies": [0.4, 20]}, None, 1e-3),
    ],
    ids=["all modes", "eight modes", "wide band"],
)
def test_agrees_with_newmark(gensui, structure, rule, modes, tolerance):
    keys = {"motion": "quake", "dt": 0.0005, "duration": 4, "output": "peaks"}
    analyses = {"modal": history(modes, **keys), "direct": {"type": "time_history"} | keys}
    results = gensui.run(scenario(structure, rule, **analyses))
    for name in ("peak_displacement", "peak_force", "peak_absolute_acceleration"):
        assert error(results["modal"][name], results["direct"][name][:]) < tolerance, name
    assert warnings(results["modal"]) == ""


def test_a_free_structure_drifts_away(gensui):
    structure = frame(
        1, supports={}, masses={f"n{i}_{j}": {"x": 5, "y": 5} for i in "01" for j in "01"}
    )
    push = {f"n{i}_0.x": {"dt": 2, "values": [10, 10]} for i in "01"}
    rule = {"type": "rayleigh", "beta": 0.01}
    run = gensui.run(scenario(structure, rule, run=history(4, forces=push, dt=0.1)))["run"]
    assert error(run["final_displacement"][::3].mean(), 0.5 * (20 / 20) * 2**2) < 1e-9


def test_what_the_modes_miss_is_reported(gensui):
    run = history(1, motion="quake", dt=0.01, initial={"velocity": {"1.x": 1}})
    text = warnings(gensui.run(scenario(building(), RAYLEIGH, run=run))["run"])
    assert "of the mass in x" in text
    assert "initial conditions" in text


def test_nonlinear_structures_and_missing_modes_are_refused(gensui):
    dashpot = [{"type": "viscous", "coefficient": 3, "exponent": 0.5}]
    run = history(motion="quake", dt=0.01)
    assert "storey1.device1" in gensui.refusal(
        scenario(oscillator(7, devices=dashpot), None, a=run)
    )
    run = history(6, motion="quake", dt=0.01)
    assert "no mode 6" in gensui.refusal(scenario(building(), None, a=run))
