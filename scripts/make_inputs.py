#!/usr/bin/python3
"""Write the synthetic motions of configs/synthetic_motions.yaml as CSV files."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import h5py

ROOT = Path(__file__).resolve().parents[1]
SCENARIO = "configs/synthetic_motions.yaml"


def as_csv(name: str, motion: h5py.Group) -> str:
    """A file that states its own unit and step, and that it is synthetic."""
    lines = [
        f"# {name}: a synthetic motion and not a recorded earthquake",
        "# Fitted to Notification 1461 (very rare event; engineering bedrock; 5 % damping)",
        f"# Made by scripts/make_inputs.py from {SCENARIO}",
        "time (s),acceleration (m/s2)",
    ]
    for time, value in zip(motion["time"][:], motion["acceleration"][:], strict=True):
        lines.append(f"{time:.2f},{round(value, 6) + 0.0:.6f}")
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "gensui")
    parser.add_argument("--folder", type=Path, default=ROOT / "inputs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "motions.h5"
        command = [arguments.program, "run", ROOT / SCENARIO, "-o", output, "--quiet"]
        subprocess.run(command, check=True)
        with h5py.File(output) as results:
            for name, motion in results["motions"].items():
                text = as_csv(name, motion)
                (arguments.folder / f"{name}.csv").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
