"""Run clang-tidy on all of the project's C++, in the units in which it is compiled."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OPTIONS = [
    "--quiet",
    f"--config-file={ROOT / '.clang-tidy'}",
    "--extra-arg=-Wno-unknown-warning-option",
    "--extra-arg=-Wno-ignored-optimization-argument",
]


def commands(build: Path) -> list[dict[str, str]]:
    """The build's own, without GCC's own flags, and those of the programs that it leaves out."""
    entries: list[dict[str, str]] = [
        {**entry, "command": entry["command"].replace("-fvect-cost-model=dynamic", "")}
        for entry in json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
        if "/nanobind/" not in entry["file"] and Path(entry["file"]).parent != build / "engine"
    ]
    for path in [*ROOT.glob("tests/fuzz/*.cpp"), *ROOT.glob("tests/install/*.cpp")]:
        command = f"c++ -std=c++20 -Iengine -Itests -c {path.relative_to(ROOT)}"
        entries.append({"directory": str(ROOT), "file": str(path), "command": command})
    return entries


def findings(database: Path, file: str) -> str:
    command = ["clang-tidy", *OPTIONS, "-p", str(database), file]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.stdout + done.stderr if done.returncode else ""


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    database = build / "tidy"
    database.mkdir(exist_ok=True)
    entries = commands(build)
    (database / "compile_commands.json").write_text(json.dumps(entries), encoding="utf-8")
    files = [entry["file"] for entry in entries if all(w in entry["file"] for w in sys.argv[2:])]
    failures = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for text in pool.map(lambda file: findings(database, file), files):
            print(text, end="", flush=True)
            failures += bool(text)
    print(f"clang-tidy: {len(files)} units, {failures} with findings")
    return int(failures > 0 or not files)


if __name__ == "__main__":
    sys.exit(main())
