"""Damping, its audit and the energy balance beside laws that lose strength."""

import numpy as np
import pytest
from support import structures
from support.results import error, named, warnings
from support.structures import EI, beam, elastic, frame
from support.time_histories import DT, SHAKING, oscillator, scenario

MASS = 2.0
K = 200.0  # of the spring that softens
HOLD = 60.0  # of an elastic device beside it, which has no damping
BETA = 0.01
LIMIT = 0.03
BRITTLE = {"type": "breakable", "part": elastic(K), "limit": LIMIT}
BACKBONE = [[0.02, 4.0], [0.08, 1.0], [9, 1.0]]
FALLING = {"type": "multilinear_elastic", "points": BACKBONE}
HISTORIES = {"quantities": ["displacement", "velocity", "damping_force", "force", "energy"]}
TANGENT = {"stiffness": "tangent"}


def brittle(d, reach):
    """Force and slope, after deformations of up to `reach`."""
    return (0.0, 0.0) if max(abs(d), reach) >= LIMIT else (K * d, K)


def falling(d, _reach):
    slope = K if abs(d) <= 0.02 else -50.0 if abs(d) <= 0.08 else 0.0
    return np.sign(d) * np.interp(abs(d), *np.transpose([[0, 0], *BACKBONE])), slope


LAWS = pytest.mark.parametrize(
    ("law", "respond"), [(BRITTLE, brittle), (FALLING, falling)], ids=["brittle", "falling"]
)


def shaken(law, rule=None, **keys):
    structure = oscillator(spring=law, devices=[{"group": "hold", "law": elastic(HOLD)}])
    damping = {"type": "rayleigh", "beta": BETA, "exclude": ["hold"]} | (rule or {})
    return scenario(structure, damping, quake={"motion": "quake", **keys})


def integrate(respond, coefficient):
    """Average acceleration. `coefficient` gives c from the slope at the start of the step."""
    u, v, a, reach, slope = 0.0, 0.0, -SHAKING[0], 0.0, K
    rows = [(0.0, 0.0, 0.0, 0.0)]
    for ground in SHAKING[1:]:
        c, x = coefficient(slope), 0.0
        for _ in range(60):
            force, slope = respond(u + x, reach)
            new_v, new_a = 2 * x / DT - v, 4 * (x / DT - v) / DT - a
            miss = MASS * (new_a + ground) + c * new_v + force + HOLD * (u + x)
            x -= miss / (4 * MASS / DT**2 + 2 * c / DT + K + HOLD)
        u, v, a, reach = u + x, new_v, new_a, max(reach, abs(u + x))
        rows.append((u, v, force, c * v))
    return np.transpose(rows)


@LAWS
@pytest.mark.parametrize(
    ("rule", "coefficient"),
    [
        ({}, lambda _: BETA * K),
        (TANGENT, lambda slope: BETA * max(slope, 0)),
        (
            TANGENT | {"hold": "ratio"},
            lambda slope: BETA * max(slope, 0) / np.sqrt((max(slope, 0) + HOLD) / (K + HOLD)),
        ),
        # The tangent changes only as the law softens, and from then on no force is carried over.
        (TANGENT | {"force": "incremental"}, lambda slope: BETA * max(slope, 0)),
    ],
    ids=["frozen", "tangent", "ratio", "incremental"],
)
def test_damping_follows_its_rule_and_never_feeds_energy(gensui, law, respond, rule, coefficient):
    quake = gensui.run(shaken(law, rule, histories=HISTORIES))["quake"]
    u, _, _, damping = integrate(respond, coefficient)
    assert np.abs(u).max() > 0.05
    assert error(quake["displacement"][:, 0], u) < 1e-8
    assert error(quake["damping_force"][:, 0], damping) < 1e-8
    assert (quake["damping_force"][:] * quake["velocity"][:]).min() > -1e-12


def test_a_force_that_was_carried_over_goes_when_the_spring_breaks(gensui):
    part = {"type": "bilinear", "stiffness": K, "yield_force": 2, "post_yield_ratio": 0.1}
    whole = shaken(
        BRITTLE | {"part": part}, TANGENT | {"force": "incremental"}, histories=HISTORIES
    )
    quake = gensui.run(whole)["quake"]
    force, v = quake["damping_force"][:, 0], quake["velocity"][:, 0]
    broke = np.argmax(np.abs(quake["displacement"][:, 0]) >= LIMIT)
    assert abs(force[broke]) - BETA * 0.1 * K * abs(v[broke]) > 0.05
    assert np.abs(force[broke + 1 :]).max() < 1e-12
    assert named(quake["softened_damping_share"])["storey1"] == 0


@pytest.mark.parametrize("fall", [0.5, 2, 3.9])
def test_a_member_with_a_falling_hinge_is_damped_as_if_pinned(gensui, fall):
    """The hinge's slope is -fall EI/L. At -1 the member has no stiffness, and at -4 a pole."""
    length, stiff, peak = 4, 1e6, 60
    turn = peak / stiff
    end = turn + 0.5 * peak / (fall * EI / length)
    hinge = FALLING | {"points": [[turn, peak], [end, peak / 2], [9, peak / 2]]}
    structure = frame(
        {0: [0, 0], 1: [0, length]},
        {"column": beam(0, 1, hinges={"i": hinge})},
        {0: "fixed", 1: ["y", "rz"]},
        masses={1: {"x": 40}},
    )
    stored = {"quantities": ["velocity", "damping_force", "spring_deformation"]}
    rule = {"type": "rayleigh", "beta": 0.002} | TANGENT
    whole = scenario(structure, rule, quake={"motion": "quake", "dt": 0.002, "histories": stored})
    quake = gensui.run(whole)["quake"]
    rotation = np.abs(quake["spring_deformation"][:-1, 0])
    assert ((rotation > turn) & (rotation < end)).any()
    slope = np.where(rotation <= turn, stiff, 0)
    sway = 12 * EI / length**3 * (slope + EI / length) / (slope + 4 * EI / length)
    assert error(quake["damping_force"][1:, 0], 0.002 * sway * quake["velocity"][1:, 0]) < 1e-9


def audit_by_hand(respond):
    u, v, force, damping = integrate(respond, lambda _: BETA * K)
    sides = []
    for sign in (1, -1):
        strength = (sign * force).max()
        left = sign * respond(sign * (sign * u).max(), np.abs(u).max())[0] / strength
        last_strong = np.flatnonzero(sign * force >= 0.8 * strength)[-1]
        sides.append((left, -last_strong, strength))
    left, before, strength = min(sides)
    after = slice(2 - before, None)
    held, own = np.abs(damping * v)[after].sum(), np.abs(force * v)[after].sum()
    secant = abs(respond(np.abs(u).max(), np.abs(u).max())[0]) / np.abs(u).max() + HOLD
    return {
        "strength_left": left,
        "softened_damping_share": held / (held + own),
        "softened_damping_force_ratio": np.abs(damping[after]).max() / strength,
    }, 2 * np.pi * np.sqrt(MASS / secant)


@LAWS
def test_the_audit_measures_what_damping_holds_alone_and_in_a_study(gensui, law, respond):
    expected, period = audit_by_hand(respond)
    assert expected["strength_left"] < 0.8
    alone = gensui.run(shaken(law))["quake"]
    study = shaken(law, {"beta": "$beta"}) | {
        "parameters": {"beta": BETA},
        "study": {"grid": {"beta": [0.02, BETA, 0.005]}},
    }
    cases = gensui.run(study, output="study.h5")["quake"]
    for name, value in expected.items():
        assert named(alone[name])["storey1"] == pytest.approx(value, rel=1e-7)
        assert np.isnan(alone[name][1])
        np.testing.assert_allclose(cases[name][1], alone[name], rtol=1e-7)
    assert alone["secant_period"][()] == pytest.approx(period, rel=1e-7)
    assert alone["secant_damping_ratio"][()] == pytest.approx(
        BETA * K * period / (4 * np.pi * MASS), rel=1e-7
    )


def test_the_warning_and_the_summary_name_a_broken_element(gensui):
    done = gensui("run", gensui.write(shaken(BRITTLE)), "-o", "frozen.h5")
    text = " ".join((done.stdout + done.stderr).split())
    assert "storey1 has no strength left, and 100 % of its resistance" in text
    assert "of the resistance is damping force, in storey1" in text
    for quiet in (shaken(BRITTLE, TANGENT), shaken(BRITTLE | {"limit": 9})):
        with gensui.run(quiet) as results:
            assert "lost its strength" not in warnings(results["quake"])
            assert named(results["quake/softened_damping_share"])["storey1"] == 0


def test_the_energy_held_at_a_fracture_is_dissipated(gensui):
    """It yields at 2 and breaks at 0.03, having taken 0.01 + 0.04, which is 2.5 Fy dy."""
    part = {"type": "bilinear", "stiffness": K, "yield_force": 2, "post_yield_ratio": 0}
    structure = oscillator(spring=BRITTLE | {"part": part})
    kick = {"initial": {"velocity": {"1.x": 0.3}}, "dt": 1e-4, "duration": 0.3}
    quake = gensui.run(scenario(structure, quake=kick))["quake"]
    assert quake["final_energy_hysteretic"][()] == pytest.approx(0.05, rel=1e-3)
    assert quake["final_energy_kinetic"][()] == pytest.approx(0.09 - 0.05, rel=1e-3)
    assert quake["final_energy_strain"][()] == 0
    assert quake["cumulative_plastic_deformation_ratio"][0] == pytest.approx(2.5, rel=1e-3)
    assert np.diff(quake["energy_hysteretic"]).max() == pytest.approx(0.01, rel=1e-2)
    assert quake["energy_error"][()] < 1e-9


@pytest.mark.parametrize(("failure_range", "left"), [(0.2, 1), (0.18, 0)])
def test_fatigue_that_is_nearly_spent_has_not_broken(gensui, failure_range, left):
    part = structures.bilinear(4000, 120, 0.02)
    law = {"type": "fatigue", "part": part, "failure_range": failure_range}
    storey = {"height": 4, "mass": 50, "spring": law, "devices": [{"law": elastic(300)}]}
    damping = {"type": "stiffness_proportional", "ratio": 0.03}
    whole = structures.scenario(structures.building([storey]), damping, quake=structures.QUAKE)
    group = gensui.run(whole)["quake"]
    assert (abs(group["force"][-1, 0]) > 50) == bool(left)
    assert group["strength_left"][0] == left
