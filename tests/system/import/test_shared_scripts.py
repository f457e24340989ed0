"""Whole buildings against OpenSees's answers, where their scripts lie beside the checkout."""

import json
import re

import pytest
from support.program import ROOT
from support.results import error, named, peak

SHARED = ROOT.parent / "shared/opensees"
pytestmark = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the shared scripts are not beside the checkout"
)


def run_import(gensui, name, code):
    case = json.loads((SHARED / "expected.json").read_text(encoding="utf-8"))[name]
    script = SHARED / case["script"]
    done = gensui("import", script, "--units", case["units"], "-o", "m.yaml", code=code)
    return done, case["expected"]


def check_run(gensui, expected):
    periods, peaks = expected["periods"], expected["peak_displacement"]
    with gensui.run(gensui.folder / "m.yaml") as results:
        assert results["modes/period"][: len(periods)] == pytest.approx(periods, rel=0.01)
        histories = named(results["quake/displacement"])
        assert results["quake/time"][-1] == pytest.approx(expected["duration"])
    assert error([peak(histories[dof]) for dof in peaks], list(peaks.values())) < 0.02


@pytest.mark.parametrize("name", ["stick", "steel_frame"])
def test_a_shared_script_agrees_with_opensees(gensui, name):
    check_run(gensui, run_import(gensui, name, code=0)[1])


@pytest.mark.parametrize("name", ["concrete_frame", "braced_frame", "isolated_frame"])
def test_a_shared_script_is_right_or_refused_by_name(gensui, name):
    done, expected = run_import(gensui, name, code=None)
    if done.returncode == 0:
        check_run(gensui, expected)
        return
    causes = re.findall(r"^error: (.*)", done.stderr, re.M)
    assert done.returncode == 2
    assert causes
    assert [cause for cause in causes if "not supported" not in cause] == []
