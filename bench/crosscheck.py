"""Features of frames that the timed benchmarks do not use, compared with OpenSees."""

from collections.abc import Iterator
from typing import Any

import models
import numpy as np
from harness import Bench, Row, difference


def crooked_frame(has_shear: bool) -> dict[str, Any]:
    """No member is parallel to an axis; there are releases, a brace and turned sections."""
    frame = models.space_frame(3, 3)
    random = np.random.default_rng(1)
    for name, point in frame["nodes"].items():
        frame["nodes"][name] = (point + random.uniform(-0.6, 0.6, 3)).tolist()
    for name, element in frame["elements"].items():
        if name.startswith("c"):
            element["orientation"] = [1.0, float(random.uniform(-1, 1)), 0.0]
    frame["elements"]["x2-1-0"]["releases"] = {"i": ["my"], "j": ["my", "mz"]}
    frame["elements"]["y1-2-1"]["releases"] = {"j": ["my"]}
    frame["elements"]["brace"] = {"type": "truss", "nodes": ["0-0-0", "1-1-0"], "section": "girder"}
    frame["gravity_load"] = {"members": {"girder": 30.0}}
    if has_shear:
        frame["sections"]["column"] |= {"Ay": 0.01, "Az": 0.02}
    return frame


def row(what: str, error: float, tolerance: float) -> Row:
    return {
        "what": what,
        "difference": f"{error:.0e}",
        "allowed": f"{tolerance:.0e}",
        "result": "ok" if error <= tolerance else "ANSWERS DIFFER",
    }


def solve_both(bench: Bench, frame: dict[str, Any], analysis: dict[str, Any]) -> dict[str, Any]:
    scenario = models.scenario(frame, analysis)
    bench.run(scenario)
    return bench.peer(scenario)


def compare(bench: Bench) -> Iterator[Row]:
    forces = {"3-0-0.x": 200.0, "2-2-2.y": -150.0, "1-1-1.rz": 80.0}
    for has_shear, theory in ((False, "Euler"), (True, "Timoshenko")):
        frame = crooked_frame(has_shear)
        answer = solve_both(bench, frame, {"type": "static", "forces": forces})
        for name in ("displacement", "end_force"):
            ours = bench.labelled(f"run/{name}", list(answer[name]))
            error = difference(ours, list(answer[name].values()))
            yield row(f"skew space frame, {theory}, gravity and forces: `{name}`", error, 1e-9)
        answer = solve_both(bench, frame, {"type": "modal", "modes": 12})
        error = difference(bench.values("run/omega"), answer["omega"])
        yield row(f"skew space frame, {theory}: 12 frequencies", error, 1e-9)

    # OpenSees's P-Delta follows the axial forces as they change; ours holds those of gravity.
    pattern = {f"{level}-0.x": float(level) for level in range(1, 5)}
    push = {"type": "pushover", "control": "4-0.x", "target": 0.5, "steps": 250, "forces": pattern}
    for has_p_delta, tolerance in ((False, 1e-6), (True, 2e-3)):
        frame = models.plane_frame(2, 4)
        frame["supports"] = dict.fromkeys(frame["supports"], "pinned")
        frame |= {"gravity_load": {"members": {"girder": 60.0}}, "p_delta": has_p_delta}
        answer = solve_both(bench, frame, push)
        error = difference(bench.values("run/load_factor"), answer["load_factor"])
        what = "hinged frame under gravity: pushover curve" + " with P-Delta" * has_p_delta
        yield row(what, error, tolerance)
