"""Store OpenSees's answers for random scripts: bench/with-peers bench/make_import_fixtures.py.

It stores a few seeds that between them have every command and option. With `FOLDER COUNT` it makes
the first COUNT elsewhere, which the tests of tests/system/import take in place of their own if
GENSUI_IMPORT_FIXTURES names the folder. gensui is never run here.
"""

import json
import math
import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import openseespy.opensees as ops
from harness import ROOT
from random_scripts import random_script
from script_text import Script

CANDIDATES = 1000  # the seeds from which the stored ones are chosen
DIVERGED = 10.0  # m


def answers(script: Script) -> dict[str, Any] | None:
    """None if OpenSees does not converge. It writes into the current folder."""
    ops.wipe()
    names: dict[str, Any] = {}
    exec(replace(script, lines=script.lines[:-1]).python(), names)
    names["told"].close()
    axes = "xyz"[: ops.getNDM()[0]]
    nodes = ops.getNodeTags()

    def displacements() -> list[float]:
        return [value for node in nodes for value in ops.nodeDisp(node)[: len(axes)]]

    _, steps, *dt = script.lines[-1]
    history = [displacements()]
    for _ in range(steps):
        if ops.analyze(1, *dt) != 0:
            return None
        history.append(displacements())
        if not all(abs(u) < DIVERGED for u in history[-1]):
            return None
    dofs = [f"{node}.{axis}" for node in nodes for axis in axes]
    moved = {dof: u for dof, u in zip(dofs, zip(*history, strict=True), strict=True) if any(u)}
    return {
        "told": Path("told.txt").read_text(encoding="utf-8").splitlines(),
        "period": 2 * math.pi / names["w"],
        "peak": {dof: float(f"{max(map(abs, u)):.10g}") for dof, u in moved.items()},
        "final": {dof: float(f"{u[-1]:.10g}") for dof, u in moved.items()},
        **({} if dt else {"load_factor": ops.getTime()}),
    }


def store(seed: int, folder: Path) -> bool:
    script = random_script(seed)
    found = answers(script)
    if found is None:
        print(f"seed {seed}: OpenSees does not converge")
        return False
    fixture = {
        "source": f"OpenSeesPy {ops.version()}; the motions are synthetic",
        "language": script.language,
        "inexact": sorted(script.inexact),
        "script": script.text().splitlines(),
        **found,
    }
    text = json.dumps(fixture, indent=0)
    (folder / f"seed_{seed:03}.json").write_text(text + "\n", encoding="utf-8")
    return True


def features(script: Script) -> set[tuple[Any, ...]]:
    """Each command, with its type and each option. They count again in an exact script."""
    found: set[tuple[Any, ...]] = set()
    for name, *arguments in script.lines:
        words = [word for word in arguments if isinstance(word, str) and ".txt" not in word]
        kind = tuple(word for word in words[:1] if not word.startswith("-"))
        count = len(arguments) if name == "uniaxialMaterial" else 0
        found |= {(name, *kind, count, word) for word in ["", *words]}
    return found if script.inexact else found | {("exact", *each) for each in found}


def store_a_cover(folder: Path) -> None:
    """Again and again, the seed that adds the most."""
    left = {seed: features(random_script(seed)) for seed in range(CANDIDATES)}
    while any(left.values()):
        seed = max(left, key=lambda seed: len(left[seed]))
        new = left.pop(seed)
        if store(seed, folder):
            left = {other: own - new for other, own in left.items()}


def main() -> None:
    folder = Path(sys.argv[1]).resolve() if sys.argv[1:] else ROOT / "tests/system/import/fixtures"
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.glob("seed_*.json"):
        path.unlink()
    ops.logFile(os.devnull, "-noEcho")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        if sys.argv[2:]:
            for seed in range(int(sys.argv[2])):
                store(seed, folder)
        else:
            store_a_cover(folder)


if __name__ == "__main__":
    main()
