"""Members whose geometry moves are linearised under gravity, and damped without it."""

import numpy as np
import pytest
from support.linear_reference import matrix
from support.results import error
from support.structures import EA, EI, MODES, QUAKE, beam, bilinear, frame, scenario

HEIGHT = 4
MASS = 40
SWAY = 3 * EI / HEIGHT**3
WEIGHT = 3000


def column(geometry, weight=WEIGHT, push=0, hinges=None, **keys):
    return frame(
        {0: [0, 0], 1: [0, HEIGHT]},
        {"column": beam(0, 1, geometry=geometry, **({"hinges": hinges} if hinges else {}))},
        {0: "fixed"},
        masses={1: {"x": MASS, "y": MASS}},
        gravity_load={"nodes": {1: {"x": push, "y": -weight}}},
        **keys,
    )


def sway_under_weight(geometry):
    """A corotational member has shortened, and sways about its present length."""
    length = HEIGHT * (1 - WEIGHT / EA) if geometry == "corotational" else HEIGHT
    return 3 * EI / (HEIGHT * length**2) - WEIGHT / length


GEOMETRIES = pytest.mark.parametrize("geometry", ["p_delta", "corotational"])


@GEOMETRIES
def test_modes_have_p_delta_unless_asked_for_at_rest(gensui, geometry):
    rule = {"type": "stiffness_proportional", "ratio": 0.02}
    quake = QUAKE | {"output": "peaks"}
    loaded = gensui.run(scenario(column(geometry), rule, modes=MODES, quake=quake))
    rest = gensui.run(
        scenario(column(geometry, linearise_at="rest"), rule, modes=MODES), output="rest.h5"
    )
    omega = np.sqrt(sway_under_weight(geometry) / MASS)
    assert loaded["model"].attrs["linearised_at"] == "gravity"
    assert loaded["modes/omega"][0] == pytest.approx(omega, rel=1e-9)
    assert rest["modes/omega"][0] == pytest.approx(np.sqrt(SWAY / MASS), rel=1e-9)
    assert error(matrix(loaded, "damping"), 0.04 / omega * matrix(rest, "stiffness")) < 1e-9
    assert loaded["quake/secant_period"][()] == pytest.approx(2 * np.pi / omega, rel=1e-6)
    ratio = 0.02 * SWAY / sway_under_weight(geometry)
    assert loaded["quake/initial_damping_ratio"][()] == pytest.approx(ratio, rel=5e-3)
    assert loaded["quake/final_energy_hysteretic"][()] == 0
    assert loaded["quake/energy_error"][()] < 1e-3


@GEOMETRIES
def test_tangent_damping_of_an_elastic_member_is_the_frozen_one(gensui, geometry):
    rule = {"type": "rayleigh", "beta": 0.003}
    tangent = rule | {"stiffness": "tangent", "hold": "ratio", "force": "incremental"}
    frozen = gensui.run(scenario(column(geometry), rule, quake=QUAKE))
    other = gensui.run(scenario(column(geometry), tangent, quake=QUAKE), output="tangent.h5")
    assert error(other["quake/displacement"], frozen["quake/displacement"]) < 1e-9


@GEOMETRIES
def test_a_tail_is_exact_with_a_yielded_hinge_and_geometry_together(gensui, geometry):
    hinges = {"i": bilinear(4e5, 100, 0.1)}
    structure = column(geometry, push=40, hinges=hinges, linearise_at="gravity_loading")
    rule = {"type": "modal", "ratio": 0.03, "modes": 1, "tail": "stiffness"}
    modes = gensui.run(scenario(structure, rule, modes=MODES))["modes"]
    sway = 1 / (1 / SWAY + HEIGHT**2 / 4e4) - WEIGHT / HEIGHT
    assert modes["omega"][0] == pytest.approx(np.sqrt(sway / MASS), rel=5e-3)
    assert error(modes["damping_ratio"], 0.03 * modes["omega"][:] / modes["omega"][0]) < 1e-9


@GEOMETRIES
def test_a_column_that_gravity_buckles_is_refused(gensui, geometry):
    message = gensui.refusal(scenario(column(geometry, 2 * SWAY * HEIGHT), modes=MODES))
    assert "cannot carry its gravity load" in message
    assert "50 %" in message or "50.2 %" in message
