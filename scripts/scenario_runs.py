"""Run scenarios from scripts."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import h5py

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("GENSUI", ROOT / "build" / "gensui"))
UNITS = {"force": "kN", "length": "m"}

Keys = dict[str, Any]


def run(scenario: Keys, path: Path, *options: str) -> subprocess.CompletedProcess[str]:
    """Save the scenario at `path` and run it; its results go beside it, as .h5."""
    path.write_text(json.dumps(scenario, indent=1), encoding="utf-8")
    return subprocess.run(
        [PROGRAM, "run", path, "-o", path.with_suffix(".h5"), "--quiet", *options],
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def cyclic(law: Keys, **protocol: Any) -> tuple[list[float], list[float]]:
    """The deformation and the force of a law along a protocol."""
    analysis = {"type": "cyclic", "law": law, **protocol}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cyclic.yaml"
        done = run({"units": UNITS, "analyses": {"loop": analysis}}, path)
        if done.returncode != 0:
            raise RuntimeError(done.stderr)
        with h5py.File(path.with_suffix(".h5")) as results:
            return results["loop/deformation"][:].tolist(), results["loop/force"][:].tolist()
