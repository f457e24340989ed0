"""Check that each layer includes only earlier ones, and that libraries stay in their layers."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = [
    "base", "linalg", "laws", "motion", "model", "damping", "results", "analysis", "scenario",
    "study", "report",
]  # fmt: skip
# Start of an include path -> the only layers that may use it.
LIBRARY_HOMES = {
    "yaml-cpp/": {"scenario"},
    "hdf5": {"results"},
    "H5": {"results"},
    "mpi.h": {"mpi"},
    "Spectra/": {"linalg"},
    "CLI/": {"cli"},
    "nanobind/": {"python"},
}
# Layers that a later one must do without all the same: a report comes from a results file alone.
BARRED = {"report": {"laws", "model", "damping", "analysis", "scenario", "study"}}
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def layer_of(path: str) -> str:
    """The layer of a path under engine/; "api" for the files directly in gensui/."""
    parts = path.split("/")
    if parts[0] != "gensui":
        return parts[0]
    return parts[1] if len(parts) > 2 else "api"


def rank(layer: str) -> int:
    order = [*LAYERS, "api", "cli"]
    return order.index(layer) if layer in order else len(order)


def fault(layer: str, included: str) -> str | None:
    if ".." in included:
        return "includes by a relative path"
    if included.startswith(("gensui/", "cli/")):
        other = layer_of(included)
        if rank(other) > rank(layer) or other in BARRED.get(layer, ()):
            return f"{layer} may not include {other}"
    for start, homes in LIBRARY_HOMES.items():
        if included.startswith(start) and layer not in homes:
            return f"{included} belongs in {' or '.join(sorted(homes))}"
    return None


def faults(engine: Path) -> Iterator[str]:
    for path in sorted(engine.rglob("*.[ch]pp")):
        layer = layer_of(path.relative_to(engine).as_posix())
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if (match := INCLUDE.match(line)) and (found := fault(layer, match[1])):
                yield f"{path}:{number}: {found}"


def main() -> int:
    engine = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "engine"
    found = list(faults(engine))
    print("\n".join(found) or "The layers include one way.")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
