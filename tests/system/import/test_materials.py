"""Imported materials against OpenSees's stored forces on a random path, and forces by hand."""

import json
from pathlib import Path

import pytest
import yaml
from support.results import error

FIXTURES = sorted((Path(__file__).parents[1] / "opensees" / "fixtures").glob("law_*.json"))
OSCILLATOR = """\
model basic -ndm 1 -ndf 1
node 1 0
node 2 0 -mass 1
fix 1 1
uniaxialMaterial Elastic 99 100
{materials}
element zeroLength 1 1 2 -mat {tag} -dir 1
element zeroLength 2 1 2 -mat 99 -dir 1
"""


def define(material, lines):
    """Adds its parts first, and gives its tag."""
    kind, *numbers = material
    words = [define(x, lines) if isinstance(x, list) else x for x in numbers]
    lines.append(f"uniaxialMaterial {kind} {len(lines) + 1} {' '.join(map(str, words))}")
    return len(lines)


def imported(gensui, lines, tag):
    """The scenario's laws, and the names of those that stand side by side for the material."""
    script = OSCILLATOR.format(materials="\n".join(lines), tag=tag)
    gensui("import", gensui.write(script, "script.tcl"), "--units", "kN,m", "-o", "model.yaml")
    model = yaml.safe_load((gensui.folder / "model.yaml").read_text(encoding="utf-8"))
    return model["laws"], [spring["law"] for spring in model["structure"]["elements"].values()][:-1]


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_a_material_becomes_its_equal(gensui, path):
    fixture = json.loads(path.read_text(encoding="utf-8"))
    lines = []
    tag = define(fixture["material"], lines)
    laws, parts = imported(gensui, lines, tag)
    scenario = fixture["scenario"] | {"laws": laws}
    cyclic = scenario["analyses"]["run"]
    cyclic |= {"law": {"type": "parallel", "parts": parts}}
    # Fatigue breaks at the end of a step, so it needs those of the fixture.
    stride = fixture["stride"] if "fatigue" in path.stem else 1
    cyclic["steps"] = cyclic["steps"] // fixture["stride"] * stride
    assert error(gensui.run(scenario)["run/force"][::stride], fixture["arrays"]["force"]) < 1e-3


# Each has a stiffness and a strength of 100, no hardening, and wears only in strength, with Λ = 20.
SIDES = "10 50 90 100 1 0.2 " * 2


@pytest.mark.parametrize(
    "material",
    [
        f"IMKBilin 1 100 {SIDES} 20 0 0 1 1 1 1 1.5",
        f"IMKPeakOriented 1 100 {SIDES} 20 0 0 0 1 1 1 1 1 1.5",
        "Bilin 1 100 0 0 100 -100 20 0 0 0 1 1 1 1 10 10 50 50 0.2 0.2 90 90 1 1.5",
    ],
    ids=lambda material: material.split()[0],
)
def test_a_rate_above_one_wears_its_direction_faster(gensui, material):
    laws, parts = imported(gensui, [f"uniaxialMaterial {material}"], 1)
    cyclic = {"type": "cyclic", "law": parts[0], "path": [4, -2], "steps": 20}
    scenario = {"units": {"force": "kN", "length": "m"}, "laws": laws, "analyses": {"run": cyclic}}
    beta = 300 / (2000 - 300)  # the first excursion dissipates 300
    assert gensui.run(scenario)["run/force"][-1] == pytest.approx(-100 * (1 - 1.5 * beta))
