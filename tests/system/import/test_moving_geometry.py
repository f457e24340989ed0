"""Imported P-Delta, corotational members and joint offsets, against closed forms."""

import math

import pytest
import yaml
from support.results import named
from support.scripts import COLUMN

# The column is 4 m tall, with EI = 8e4 and 10 t on top, so its sway stiffness is 3750.
P_DELTA = COLUMN.replace("Linear", "PDelta")
STATIC = "integrator LoadControl 0.25\nanalysis Static\nanalyze 4\n"
LOADED = "pattern Plain 7 Linear {load 2 30 -2000 0}\n" + STATIC
PUSH = "integrator DisplacementControl 2 1 0.001\nanalysis Static\nanalyze 10\n"


def run_import(gensui, text):
    gensui("import", gensui.write(text, "script.tcl"), "--units", "kN,m", "-o", "model.yaml")
    path = gensui.folder / "model.yaml"
    return yaml.safe_load(path.read_text(encoding="utf-8")), gensui.run(path)


def sway(results):
    return named(results["static/displacement"])["2.x"]


def test_p_delta_follows_a_weight_that_grows_with_the_push(gensui):
    _, results = run_import(gensui, P_DELTA + "pattern Plain 8 Linear {load 2 1 -30 0}\n" + PUSH)
    # F = (3750 − 30F/4)·u
    assert results["pushover/load_factor"][-1] == pytest.approx(37.5 / 1.075)


def test_the_frame_has_the_geometry_of_most_members(gensui):
    more = "element elasticBeamColumn 2 1 2 0.02 2e8 4e-4 1\n"
    more += "uniaxialMaterial Elastic 1 2e8\nelement truss 3 1 2 0.04 1\n"
    scenario, results = run_import(gensui, P_DELTA + more + LOADED)
    frame = scenario["structure"]
    assert frame["geometry"] == "p_delta"
    assert [each.get("geometry") for each in frame["elements"].values()] == [None, None, "linear"]
    # The truss carries half of the weight, with no P-Delta.
    assert sway(results) == pytest.approx(30 / (7500 - 1000 / 4))
    assert results["modes/omega"][0] == pytest.approx(math.sqrt(725))


@pytest.mark.parametrize("count", [1, 41])  # the longer list becomes a table
def test_p_delta_leaves_out_the_joint_offsets(gensui, count):
    column = COLUMN.replace("Linear 1", "PDelta 1 -jntOffset 0 0 0 -1")
    members = [f"element elasticBeamColumn {i} 1 2 1 {2e8 / count} 4e-4 1" for i in range(count)]
    _, results = run_import(gensui, "\n".join([column, "remove element 1", *members, LOADED]))
    # The flexible 3 m carry the shear V = 30 + N·Δ/3, and the moment of 30 on the arm.
    drift = (30 * 9 + 30 * 4.5) / (8e4 - 2000 * 3)
    rotation = ((30 + 2000 * drift / 3) * 4.5 + 30 * 3) / 8e4
    assert sway(results) == pytest.approx(drift + rotation)


def test_a_links_p_delta_is_a_pair_of_shears(gensui):
    link = "uniaxialMaterial Elastic 1 1e6\nuniaxialMaterial Elastic 2 250\nfix 2 0 0 1\n"
    link += "element twoNodeLink 2 1 2 -mat 1 2 -dir 1 2 -pDelta 0 0\n"
    _, results = run_import(gensui, COLUMN + link + LOADED)
    assert sway(results) == pytest.approx(30 / (15000 + 250 - 1000 / 4))


def test_a_corotational_truss_carries_its_load_in_the_displaced_position(gensui):
    arch = """model basic -ndm 2 -ndf 2
node 1 0 0; node 2 4 3; fix 1 1 1; fix 2 1 0
uniaxialMaterial Elastic 1 1000
element corotTruss 1 1 2 1 1
"""
    length = math.hypot(4, 2.5)
    load = 1000 * (5 - length) / 5 * 2.5 / length
    _, results = run_import(
        gensui, arch + f"pattern Plain 1 Linear {{load 2 0 {-load}}}\n" + STATIC
    )
    assert named(results["static/displacement"])["2.y"] == pytest.approx(-0.5)


@pytest.mark.parametrize(("is_after", "square"), [(False, 375), (True, 325)])
def test_modal_damping_has_p_delta_only_if_its_eigen_had(gensui, is_after, square):
    steps = [LOADED, "eigen -fullGenLapack 1\n"]
    text = P_DELTA + "".join(steps if is_after else steps[::-1]) + "modalDamping 0.05\n"
    _, results = run_import(gensui, text)
    assert results["model/audit/damping_ratio"][0] == pytest.approx(0.05 * math.sqrt(square / 325))
