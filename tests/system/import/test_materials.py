"""Each imported material against OpenSees's stored forces on a random path."""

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


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_a_material_becomes_its_equal(gensui, path):
    fixture = json.loads(path.read_text(encoding="utf-8"))
    lines = []
    tag = define(fixture["material"], lines)
    script = OSCILLATOR.format(materials="\n".join(lines), tag=tag)
    gensui("import", gensui.write(script, "script.tcl"), "--units", "kN,m", "-o", "model.yaml")
    model = yaml.safe_load((gensui.folder / "model.yaml").read_text(encoding="utf-8"))
    parts = [spring["law"] for spring in model["structure"]["elements"].values()][:-1]
    scenario = fixture["scenario"] | {"laws": model["laws"]}
    cyclic = scenario["analyses"]["run"]
    cyclic |= {"law": {"type": "parallel", "parts": parts}}
    # Fatigue breaks at the end of a step, so it needs those of the fixture.
    stride = fixture["stride"] if "fatigue" in path.stem else 1
    cyclic["steps"] = cyclic["steps"] // fixture["stride"] * stride
    assert error(gensui.run(scenario)["run/force"][::stride], fixture["arrays"]["force"]) < 1e-3
