"""Modes follow the tangent of the script's static state, as OpenSees's do."""

import numpy as np
import pytest
import scipy.linalg
from support.linear_reference import matrix
from support.results import error

MASS = np.diag([3.0, 2.0])
CHAIN = """\
model basic -ndm 1 -ndf 1
node 1 0
node 2 0 -mass 3
node 3 0 -mass 2
fix 1 1
uniaxialMaterial Steel01 1 30 2000 0.2
uniaxialMaterial Elastic 2 900
element zeroLength 1 1 2 -mat 1 -dir 1
element zeroLength 2 2 3 -mat 2 -dir 1
"""
LOAD = "pattern Plain 1 Linear {load 3 50}\nintegrator LoadControl 0.1\nanalysis Static\n"
EIGEN = "set f [open told.txt w]\nputs $f [eigen -fullGenLapack 2]\nclose $f\n"
SHAKE = """\
modalDamping 0.03
loadConst -time 0
wipeAnalysis
pattern UniformExcitation 2 1 -accel "Series -dt 0.1 -values {0 1 -2 1 0}"
analysis Transient
analyze 40 0.01
"""


def modes(slope):
    return scipy.linalg.eigh([[slope + 900, -900], [-900, 900]], MASS)


def run_import(gensui, text):
    script = gensui.write(text, "script.tcl")
    done = gensui("import", script, "--units", "kN,m", "-o", "model.yaml")
    return " ".join((done.stdout + done.stderr).split())


@pytest.mark.parametrize(("steps", "slope"), [(0, 2000), (5, 2000), (10, 400)])
def test_modal_damping_has_the_modes_of_the_last_eigen(gensui, steps, slope):
    before = f"analyze {steps}\n" * (steps > 0)
    after = f"analyze {10 - steps}\n" * (steps < 10)
    said = run_import(gensui, CHAIN + LOAD + before + EIGEN + after + SHAKE)
    squares, shapes = modes(slope)
    assert error(np.loadtxt(gensui.folder / "told.txt"), squares) < 1e-10
    assert "another load" not in said
    results = gensui.run(gensui.folder / "model.yaml")
    momenta = MASS @ shapes
    assert error(matrix(results, "damping"), momenta * 0.06 * np.sqrt(squares) @ momenta.T) < 1e-10
    assert error(results["modes/omega"], np.sqrt(modes(400)[0])) < 1e-10


def test_an_eigen_part_way_through_yielding_is_noted(gensui):
    said = run_import(gensui, CHAIN + LOAD + "analyze 8\n" + EIGEN + "analyze 2\n" + SHAKE)
    assert "under another load" in said
