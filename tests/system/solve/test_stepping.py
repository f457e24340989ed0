"""Time stepping against closed forms, published tables and an independent NumPy solver."""

import numpy as np
import pytest
from scipy import linalg
from support.results import column, error, labels, warnings
from support.time_histories import (
    DRIFT,
    DT,
    HARDENING,
    K0,
    MASS,
    MOTIONS,
    SHAKING,
    STIFFNESS,
    STRENGTH,
    TIME,
    bilinear,
    building,
    oscillator,
    portal,
    scenario,
)


def newmark_reference(damping_of, incremental=False):
    """Average acceleration with dense matrices, iterated on the true residual."""
    mass = np.diag(MASS)
    u, v, force, resisted = np.zeros((4, 3))
    a = -np.ones(3) * SHAKING[0]
    tangent = STIFFNESS
    rows = [u]
    for ground in SHAKING[1:]:
        c = damping_of(tangent, u)
        x = u.copy()
        for _ in range(50):
            elastic = force + STIFFNESS * (DRIFT @ (x - u))
            centre, room = HARDENING * STIFFNESS * (DRIFT @ x), (1 - HARDENING) * STRENGTH
            f = np.clip(elastic, centre - room, centre + room)
            tangent = np.where(f == elastic, 1, HARDENING) * STIFFNESS
            new_v = 2 * (x - u) / DT - v
            new_a = 2 * (new_v - v) / DT - a
            viscous = resisted + c @ (new_v - v) if incremental else c @ new_v
            residual = -MASS * (ground + new_a) - viscous - DRIFT.T @ f
            if np.abs(residual).max() < 1e-8:
                break
            jacobian = 4 * mass / DT**2 + 2 * c / DT + DRIFT.T @ np.diag(tangent) @ DRIFT
            x = x + np.linalg.solve(jacobian, residual)
        u, v, a, force, resisted = x, new_v, new_a, f, viscous
        rows.append(u)
    return np.array(rows)


@pytest.mark.parametrize(
    ("beta", "table"),
    [
        (1 / 4, [0.0437, 0.2326, 0.6121, 1.0825, 1.4309, 1.4231, 0.9622, 0.1908, -0.6044, -1.1442]),
        (1 / 6, [0.0300, 0.2193, 0.6166, 1.1130, 1.4782, 1.4625, 0.9514, 0.1273, -0.6954, -1.2208]),
    ],
    ids=["example 5.3", "example 5.4"],
)
def test_linear_half_sine_pulse_matches_chopra_tables(gensui, beta, table):
    pulse = {"forces": {"1.x": {"dt": 0.1, "values": [0, 5, 8.6603, 10, 8.6603, 5, 0]}}}
    pulse |= {"duration": 1, "integrator": {"type": "newmark", "beta": beta}}
    damping = {"type": "mass_proportional", "ratio": 0.05}
    run = gensui.run(scenario(oscillator(mass=0.2533, stiffness=10), damping, a=pulse))["a"]
    assert run["displacement"][1:, 0] == pytest.approx(table, abs=3e-4)


def test_half_sine_pulse_matches_chopra_tables(gensui):
    pulse = {"forces": {"1.x": {"dt": 0.1, "values": [0, 5, 8.6603, 10, 8.6603, 5, 0]}}}
    structure = oscillator(mass=0.2533, spring=bilinear(10, 7.5, 0))
    damping = {"type": "mass_proportional", "ratio": 0.05}
    run = gensui.run(scenario(structure, damping, a=pulse | {"duration": 0.9}))["a"]
    # Dynamics of Structures, example 5.5.
    table = [0.0437, 0.2326, 0.6121, 1.1143, 1.6214, 1.9891, 2.0951, 1.9240, 1.5602]
    assert run["displacement"][1:, 0] == pytest.approx(table, abs=3e-4)


@pytest.mark.parametrize(
    "integrator",
    [
        {"type": "newmark"},
        {"type": "newmark", "beta": 1 / 6},
        {"type": "newmark", "beta": 0},
        {"type": "hht", "alpha": -0.3},
        {"type": "generalized_alpha", "spectral_radius": 0.5},
    ],
)
def test_damped_free_vibration_converges_at_second_order(gensui, integrator):
    omega, h, u0, v0 = 10.0, 0.05, 0.01, -0.2
    start = {"displacement": {"1.x": u0}, "velocity": {"1.x": v0}}
    keys = {"initial": start, "duration": 2, "integrator": integrator}
    results = gensui.run(
        scenario(
            oscillator(stiffness=2 * omega**2),
            {"type": "mass_proportional", "ratio": h},
            coarse=keys | {"dt": 0.002},
            fine=keys | {"dt": 0.001},
        )
    )
    root = omega * complex(-h, np.sqrt(1 - h**2))
    amplitude = complex(u0, (root.real * u0 - v0) / root.imag)
    for order, name in enumerate(MOTIONS):
        coarse, fine = (
            error(run[name][:, 0], (amplitude * root**order * np.exp(root * run["time"][:])).real)
            for run in (results["coarse"], results["fine"])
        )
        assert fine < 2e-4
        assert coarse / fine == pytest.approx(4, rel=0.02)


def test_generalized_alpha_damps_an_unresolved_mode_by_its_spectral_radius(gensui):
    keys = {"initial": {"displacement": {"1.x": 1e-3}}, "dt": 1, "duration": 300}
    keys["integrator"] = {"type": "generalized_alpha", "spectral_radius": 0.8}
    run = gensui.run(scenario(oscillator(stiffness=2e14), a=keys))["a"]
    u = np.abs(run["displacement"][:, 0])
    # The three roots coincide, so the decay is n²·0.8ⁿ.
    assert (u[300] / u[200] / 1.5**2) ** 0.01 == pytest.approx(0.8, rel=1e-3)


def test_frozen_damping_force_is_c0_v_after_yielding(gensui):
    stored = {"quantities": ["displacement", "velocity", "damping_force"]}
    damping = {"type": "rayleigh", "alpha": 0.4, "beta": 0.003}
    run = gensui.run(scenario(building(), damping, a={"motion": "quake", "histories": stored}))["a"]
    c0 = 0.4 * np.diag(MASS) + 0.003 * K0
    assert run["ductility"][:].min() > 1.5
    assert error(run["damping_force"], run["velocity"][:] @ c0) < 1e-13
    assert error(run["displacement"], newmark_reference(lambda *_: c0)) < 1e-10


def test_modal_damping_equals_its_dense_matrix(gensui):
    squares, shapes = linalg.eigh(K0, np.diag(MASS))
    theta = MASS[:, None] * shapes
    c = theta @ np.diag(2 * np.array([0.03, 0.06, 0]) * np.sqrt(squares)) @ theta.T
    damping = {"type": "modal", "ratios": [0.03, 0.06]}
    run = gensui.run(scenario(building(), damping, a={"motion": "quake"}))["a"]
    assert error(run["displacement"], newmark_reference(lambda *_: c)) < 1e-10


def test_wide_band_damping_gives_its_ratio_in_free_decay(gensui):
    squares, shapes = linalg.eigh(K0, np.diag(MASS))
    start = {"velocity": {f"{i + 1}.x": float(shapes[i, 1]) for i in range(3)}}
    damping = {"type": "wide_band", "ratio": 0.03, "frequencies": [0.5, 20]}
    keys = {"initial": start, "dt": 5e-4, "duration": 1}
    run = gensui.run(scenario(building(strength=1e3 * STRENGTH), damping, a=keys))["a"]
    u = run["displacement"][:] @ (MASS * shapes[:, 1])
    crests = u[1:-1][(u[1:-1] > u[:-2]) & (u[1:-1] >= u[2:])]
    assert np.log(crests[0] / crests[3]) / (6 * np.pi) == pytest.approx(0.03, rel=0.025)
    assert crests[0] == pytest.approx(np.exp(-0.03 * np.pi / 2) / np.sqrt(squares[1]), rel=5e-3)
    assert run["energy_error"][()] < 1e-10


@pytest.mark.parametrize("hold", ["coefficient", "ratio"])
@pytest.mark.parametrize("force", ["total", "incremental"])
def test_tangent_damping_variants_match_numpy(gensui, hold, force):
    def damping_of(tangent, u):
        k = DRIFT.T @ np.diag(tangent) @ DRIFT
        scale = np.sqrt(u @ K0 @ u / (u @ k @ u)) if hold == "ratio" and u.any() else 1
        return 0.4 * np.diag(MASS) + 0.003 * scale * k

    damping = {"type": "rayleigh", "alpha": 0.4, "beta": 0.003}
    damping |= {"stiffness": "tangent", "hold": hold, "force": force}
    run = gensui.run(scenario(building(), damping, a={"motion": "quake"}))["a"]
    assert error(run["displacement"], newmark_reference(damping_of, force == "incremental")) < 1e-9
    assert run["energy_error"][()] < 1e-10


def test_tangent_damping_of_a_hinged_member_uses_its_condensed_tangent(gensui):
    """A cantilever on a hinge is a bilinear spring in series with 3EI/L³."""
    length, flexure, turning, moment = 4.0, 8e4, 2e5, 150.0
    beam = {"type": "beam", "nodes": [1, 2], "section": "s", "releases": {"j": ["mz"]}}
    frame = portal() | {
        "nodes": {1: [0, 0], 2: [0, length]},
        "supports": {1: "fixed", 2: ["y", "rz"]},
        "masses": {2: {"x": 25}},
        "elements": {"post": beam | {"hinges": {"i": bilinear(turning, moment)}}},
    }
    first, second = (
        1 / (length**3 / (3 * flexure) + length**2 / k) for k in (turning, HARDENING * turning)
    )
    damping = {"type": "rayleigh", "alpha": 0, "beta": 0.005, "stiffness": "tangent"}
    damping["hold"] = "ratio"
    equal = oscillator(mass=25, spring=bilinear(first, moment / length, second / first))
    a = gensui.run(scenario(frame, damping, a={"motion": "quake"}), output="a.h5")["a"]
    b = gensui.run(scenario(equal, damping, a={"motion": "quake"}), output="b.h5")["a"]
    assert a["spring_ductility"][0] > 2
    assert error(a["displacement"], b["displacement"][:]) < 1e-9


def test_massless_rotations_follow_the_floor_without_ringing(gensui):
    keys = {"motion": "quake", "dt": 0.002}
    linear = gensui.run(scenario(portal(), a=keys), output="linear.h5")["a"]
    u = linear["displacement"][:]
    rotation = labels(linear["dof"]).index("3.rz")
    carried = [i for i, dof in enumerate(labels(linear["dof"])) if not dof.endswith("rz")]
    share = np.linalg.lstsq(u[:, carried], u[:, rotation], rcond=1e-9)[0]
    v = linear["velocity"][:]
    assert error(v[:, rotation], v[:, carried] @ share) < 2e-3

    run = gensui.run(scenario(portal(bilinear(1e6, 60, 0)), a=keys))["a"]
    u, v, a = (column(run, name, "dof", "3.rz") for name in MOTIONS)
    assert run["spring_ductility"][:].min() > 5
    assert error(v[1:-1], (u[2:] - u[:-2]) / 0.004) < 1e-9
    assert error(a[1:-1], np.diff(u, 2) / 0.002**2) < 1e-6
    assert run["energy_error"][()] < 1e-9


def test_a_mass_away_from_its_master_node_leaves_a_massless_motion(gensui):
    def floor(master):
        corners = [[0, 0], [6, 0], [0, 5], [6, 5]]
        nodes = {f"b{i}": [*xy, 0] for i, xy in enumerate(corners)}
        nodes |= {f"t{i}": [*xy, 4] for i, xy in enumerate(corners)}
        return {
            "type": "frame",
            "dimensions": 3,
            "sections": {"s": {"E": 2e8, "G": 8e7, "A": 0.02, "Iy": 4e-4, "Iz": 3e-4, "J": 1e-4}},
            "nodes": nodes,
            "supports": {f"b{i}": "fixed" for i in range(4)},
            "masses": {"t3": {"x": 40, "y": 40}},
            "elements": {
                f"c{i}": {"type": "beam", "nodes": [f"b{i}", f"t{i}"], "section": "s"}
                for i in range(4)
            },
            "diaphragms": [
                {"master": f"t{master}", "nodes": [f"t{i}" for i in range(4) if i != master]}
            ],
        }

    on, off = (
        gensui.run(scenario(floor(master), a={"motion": "quake"}), output=f"{master}.h5")["a"]
        for master in (3, 0)
    )
    for name in MOTIONS:
        assert error(off[name], on[name][:]) < 1e-7


def test_it_starts_in_equilibrium_under_gravity_and_a_displacement(gensui):
    frame = portal(bilinear(1e6, 60), gravity_load={"self_weight": True})
    still = {"forces": {"3.x": {"dt": 0.01, "values": [0, 0]}}, "duration": 0.5}
    start = {"displacement": {"3.x": 0.03, "4.x": 0.03}}
    results = gensui.run(scenario(frame, a=still, b={"initial": start, "dt": 1e-3, "duration": 1}))
    a, b = results["a"], results["b"]
    assert np.abs(a["absolute_acceleration"][:]).max() < 1e-8
    weight = sum(column(a, "reaction", "support_dof", f"{node}.y") for node in (1, 2))
    assert weight == pytest.approx(80 * 9.80665, rel=1e-10)
    assert not warnings(a)

    inertia = 40 * sum(column(b, "absolute_acceleration", "dof", f"{node}.x") for node in (3, 4))
    support = sum(column(b, "reaction", "support_dof", f"{node}.x") for node in (1, 2))
    assert error(inertia, support) < 1e-9
    assert b["energy_error"][()] < 1e-9


def test_a_sudden_force_on_a_massless_node(gensui):
    """Behind a dashpot it starts to move at p/c; behind a spring alone it is there at once."""

    def chain(*laws):
        spring = {"type": "spring", "direction": "x"}
        elements = {f"e{i}": spring | {"nodes": [1, 2], "law": law} for i, law in enumerate(laws)}
        elements["base"] = spring | {"nodes": [0, 1], "law": {"type": "elastic", "stiffness": 900}}
        return {
            "type": "frame",
            "dimensions": 2,
            "nodes": {i: [i, 0] for i in range(3)},
            "supports": {0: "fixed", 1: ["y", "rz"], 2: ["y", "rz"]},
            "masses": {1: {"x": 3}},
            "elements": elements,
        }

    push = {"forces": {"2.x": {"dt": 1, "values": [6, 6]}}, "dt": 1e-3}
    elastic = {"type": "elastic", "stiffness": 200}
    bare = gensui.run(scenario(chain(elastic), a=push), output="bare.h5")["a"]
    assert bare["displacement"][0] == pytest.approx([0, 0.03])
    dashpot = {"type": "viscous", "coefficient": 20}
    damped = gensui.run(scenario(chain(elastic, dashpot), a=push))["a"]
    assert damped["velocity"][0] == pytest.approx([0, 0.3])
    creep = 0.03 * (1 - np.exp(-10 * damped["time"][:]))
    assert error(damped["deformation"][:, 0], creep) < 1e-5
    for run in (bare, damped):
        assert run["absolute_acceleration"][0, 0] == pytest.approx(2)


def test_perfectly_plastic_hinges_on_both_sides_of_a_massless_joint(gensui):
    law = bilinear(1e6, 60, 0)
    frame = portal(law)
    for name in ("left", "right"):
        frame["elements"][name]["hinges"] = {"j": law}
    a = gensui.run(scenario(frame, a={"motion": "quake"}), output="both.h5")["a"]
    # Two such hinges in series are one of half the stiffness.
    b = gensui.run(scenario(portal(bilinear(5e5, 60, 0)), a={"motion": "quake"}))["a"]
    assert error(*(column(run, "displacement", "dof", "3.x") for run in (a, b))) < 1e-8
    assert a["halvings"][()] == 0


@pytest.mark.parametrize("exponent", [0.1, 0.3, 2])
def test_power_law_dampers_converge_through_zero_velocity(gensui, exponent):
    device = {"type": "viscous", "coefficient": 600, "exponent": exponent}
    keys = {"motion": "quake", "duration": 8}
    run = gensui.run(scenario(building(devices=[device]), a=keys))["a"]
    rate = run["velocity"][:, 0]
    moving = np.abs(rate) > 1e-5
    force = column(run, "force", "element", "storey1.device1")
    assert error(force[moving], (600 * np.sign(rate) * np.abs(rate) ** exponent)[moving]) < 1e-8
    assert run["halvings"][()] == 0
    assert run["energy_error"][()] < 1e-8


def test_a_nearly_rigid_hinge_converges_as_fast_as_a_soft_one(gensui):
    stiff, rigid = (
        gensui.run(scenario(portal(bilinear(k, 60, 0)), a={"motion": "quake"}), output=f"{k}.h5")
        for k in (1e10, 1e13)
    )
    assert error(rigid["a/displacement"], stiff["a/displacement"][:]) < 1e-4
    assert rigid["a/iterations"][()] < 2 * len(TIME)


def test_convergence_does_not_depend_on_the_units(gensui):
    def run(force, length, per_kn, per_m):
        law = {"type": "bouc_wen", "stiffness": 300 * per_kn / per_m, "yield_force": 2 * per_kn}
        structure = oscillator(mass=2 * per_kn / per_m, spring=law, height=4 * per_m)
        whole = scenario(structure, a={"motion": "quake"})
        whole["units"] = {"force": force, "length": length}
        results = gensui.run(whole, output=f"{force}.h5")["a"]
        return results["displacement"][:] / per_m, results["iterations"][()]

    expected, iterations = run("kN", "m", 1, 1)
    for units in (("N", "mm", 1e3, 1e3), ("kip", "in", 1 / 4.4482216152605, 1 / 0.0254)):
        got, count = run(*units)
        assert error(got, expected) < 1e-10
        assert count == pytest.approx(iterations, abs=2)


def test_a_step_that_does_not_converge_is_halved(gensui):
    keys = {"motion": "quake", "max_iterations": 1, "tolerance": 1e-4}
    smooth = {"type": "bouc_wen", "stiffness": 300, "yield_force": 2}
    results = gensui.run(scenario(oscillator(spring=smooth), a=keys, b={"motion": "quake"}))
    assert results["a/halvings"][()] > 0 == results["b/halvings"][()]
    assert error(results["a/displacement"], results["b/displacement"][:]) < 0.01


def test_impacts_that_the_step_does_not_resolve_add_no_energy(gensui):
    wall = {"type": "gap", "stiffness": 2e6, "gap": 0.02}
    keys = {"initial": {"velocity": {"1.x": 1}}, "dt": 0.01, "duration": 2}
    run = gensui.run(scenario(oscillator(stiffness=200, devices=[wall]), a=keys))["a"]
    held = sum(run[f"energy_{part}"][:] for part in ("kinetic", "strain", "devices"))
    assert held == pytest.approx(1, rel=0.15)  # ½mv², over some fifty impacts
    assert run["energy_error"][()] == pytest.approx(abs(held[-1] - 1))
    assert run["halvings"][()] > 0
    assert "impact on 'storey1.device1'" in warnings(run)


@pytest.mark.parametrize("dt", [1e-4, 0.02])
@pytest.mark.parametrize("kind", ["impact", "yielding_gap"])
def test_a_mass_rebounds_from_a_stop_with_the_energy_that_its_loop_leaves(gensui, kind, dt):
    k1, k2, strength, mass = 2e5, 5e4, 50, 2
    wall = {"type": kind, "stiffness": k1, "gap": 0.02, "closes": "positive"}
    wall |= {"yield_force": strength, "post_yield_ratio": k2 / k1}
    # ½mv² = Fy·dy/2 + Fy·p + K₂p²/2, at the greatest plastic travel p.
    p = max(np.roots([k2 / 2, strength, strength**2 / (2 * k1) - mass / 2]))
    lost = (1 - k2 / k1) * (strength * p + (k2 * p**2 / 2 if kind == "yielding_gap" else 0))
    keys = {"initial": {"velocity": {"1.x": 1}}, "dt": dt, "duration": 0.2}
    run = gensui.run(scenario(oscillator(mass=mass, stiffness=1e-6, devices=[wall]), a=keys))["a"]
    bound = 1e-3 if dt < 1e-3 else 0.03
    assert run["energy_devices"][-1] == pytest.approx(lost, abs=bound)
    assert run["energy_kinetic"][-1] == pytest.approx(mass / 2 - lost, abs=bound)
    assert run["energy_error"][()] < bound


def test_non_convergence_names_time_and_element_and_keeps_the_history(gensui):
    frame = portal(bilinear(1e6, 60, 0))
    frame["elements"]["left"]["hinges"] = {"j": bilinear(1e6, 45, 0)}
    twist = {"forces": {"3.rz": {"dt": 1, "values": [0, 200]}}, "dt": 0.01}
    done = gensui("run", gensui.write(scenario(frame, a=twist)), "-o", "r.h5", code=3)
    assert "t = 0.525" in done.stdout + done.stderr  # 105 kN m is all that the joint can take
    assert "hinge_" in done.stdout + done.stderr
    run = gensui.run(scenario(frame, a=twist), code=3)["a"]
    assert run.attrs["status"] in ("failed", b"failed")
    assert run["time"][-1] == pytest.approx(0.52)
    assert np.isfinite(run["displacement"][:]).all()


def test_collapse_under_p_delta_is_neither_complete_nor_a_failure(gensui):
    tower = oscillator(mass=500, spring=bilinear(2e4, 150, 0)) | {"p_delta": True}
    keys = {"motion": "quake", "duration": 30}
    fallen = gensui.run(scenario(tower, a=keys), output="fallen.h5")["a"]
    assert fallen.attrs["status"] in ("collapsed", b"collapsed")
    assert "falls under its own weight" in str(fallen.attrs["reason"])
    assert abs(fallen["drift"][-1, 0]) > 2 >= np.abs(fallen["drift"][:-1, 0]).max()
    run = gensui.run(scenario(tower, a=keys | {"stop_at_drift_ratio": 0.1}))["a"]
    assert run.attrs["status"] in ("collapsed", b"collapsed")
    ratio = np.abs(run["drift"][:, 0]) / 4
    assert ratio[-1] >= 0.1 > ratio[:-1].max()
