"""The benchmarks that have a peer: its analysis time over gensui's whole process."""

import copy
import itertools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from harness import Bench, Row, Scenario, difference, load

PEER_CASES = 16

Solver = dict[str, str]


@dataclass(frozen=True)
class Outcome:
    answer: dict[str, Any]
    seconds: float  # of the peer, for the whole job
    difference: float


def only_analysis(scenario: Scenario) -> tuple[str, dict[str, Any]]:
    ((name, analysis),) = scenario["analyses"].items()
    return name, analysis


def written_out(values: dict[str, Any]) -> list[float]:
    return [float(x) for x in np.linspace(values["from"], values["to"], values["count"])]


def bound(value: Any, parameters: dict[str, float]) -> Any:
    """A part of a scenario with numbers in place of `$name` and `NUMBER * $name`."""
    if isinstance(value, dict):
        return {key: bound(item, parameters) for key, item in value.items()}
    if isinstance(value, list):
        return [bound(item, parameters) for item in value]
    if isinstance(value, str) and "$" in value:
        factor, _, name = value.partition("$")
        return float(factor.rstrip(" *") or 1) * parameters[name]
    return value


def history(bench: Bench, scenario: Scenario, solver: Solver) -> Outcome:
    answer = bench.peer(scenario, **solver)
    final = answer["displacement"]
    ours = bench.labelled(f"{only_analysis(scenario)[0]}/final_displacement", list(final))
    return Outcome(answer, answer["seconds"], difference(ours, list(final.values())))


def tenth_of_history(bench: Bench, scenario: Scenario, solver: Solver) -> Outcome:
    """For linear runs, whose steps cost the same after the first, which factorises."""
    short = copy.deepcopy(scenario)
    analysis = only_analysis(short)[1]
    steps = round(analysis["duration"] / analysis["dt"])
    analysis["duration"] /= 10
    bench.run(short)
    part = history(bench, short, solver)
    first = part.answer["first_step_seconds"]
    seconds = first + (part.seconds - first) * (steps - 1) / (steps // 10 - 1)
    return Outcome(part.answer, seconds, part.difference)


def study(bench: Bench, scenario: Scenario, solver: Solver) -> Outcome:
    grid = scenario["study"]["grid"]
    cases = list(itertools.product(*map(written_out, grid.values())))
    chosen = np.linspace(0, len(cases) - 1, 2 if bench.quick else PEER_CASES).astype(int)
    answers = [
        bench.peer(bound(scenario, dict(zip(grid, cases[i], strict=True))), **solver)
        for i in chosen
    ]
    dataset = f"{only_analysis(scenario)[0]}/final_displacement"
    ours = bench.labelled(dataset, list(answers[0]["displacement"]))
    worst = max(
        difference(ours[i], list(answer["displacement"].values()))
        for i, answer in zip(chosen, answers, strict=True)
    )
    return Outcome(answers[0], len(cases) * float(np.mean([a["seconds"] for a in answers])), worst)


def modes(bench: Bench, scenario: Scenario, solver: Solver) -> Outcome:
    answer = bench.peer(scenario, **solver)
    ours = bench.values(f"{only_analysis(scenario)[0]}/omega")
    return Outcome(answer, answer["seconds"], difference(ours, answer["omega"]))


def spectrum(bench: Bench, scenario: Scenario, solver: Solver) -> Outcome:
    """sdof steps by Newmark's method at the record's step, so only long periods can be compared."""
    name, analysis = only_analysis(scenario)
    answer = bench.peer(scenario, **solver)
    long = np.array(written_out(analysis["periods"])) >= 1
    ours = bench.values(f"{name}/sd")[:, long]
    return Outcome(answer, answer["seconds"], difference(ours, np.array(answer["sd"])[:, long]))


@dataclass(frozen=True)
class Benchmark:
    measure: Callable[[Bench, Scenario, Solver], Outcome]
    solvers: list[Solver]
    required: float
    tolerance: float


SYSTEMS = [{"system": "ProfileSPD"}, {"system": "BandSPD"}]
NEWTON = [{**system, "algorithm": "Newton"} for system in SYSTEMS]
KRYLOV = [{**system, "algorithm": "KrylovNewton"} for system in SYSTEMS]
MODAL = [{**each, "modal": form} for each in KRYLOV for form in ("modalDamping", "modalDampingQ")]
LINEAR = [{"system": "BandSPD", "algorithm": "Linear -factorOnce"}]

BENCHMARKS = {
    "tower": Benchmark(history, NEWTON, 10, 1e-5),
    "study": Benchmark(study, NEWTON, 300, 1e-5),
    "spectrum": Benchmark(spectrum, [{}], 15, 5e-3),
    "hinged_rayleigh": Benchmark(history, KRYLOV, 25, 1e-5),
    "hinged_modal": Benchmark(history, MODAL, 50, 1e-5),
    "space_modes": Benchmark(modes, [{}], 1.5, 1e-6),
    "space_history": Benchmark(tenth_of_history, LINEAR, 5, 1e-6),
}


def fastest(bench: Bench, scenario: Scenario, solvers: list[Solver]) -> Solver:
    """The peer's settings that step fastest through the start of the run."""
    if len(solvers) == 1:
        return solvers[0]
    trial = bound(scenario, scenario.get("parameters", {}))
    only_analysis(trial)[1]["duration"] = 0.1 if bench.quick else 1.0

    def seconds(solver: Solver) -> float:
        answer = bench.peer(trial, **solver)
        return float(answer["seconds"] - answer["first_step_seconds"])

    return min(solvers, key=seconds)


def reduce(scenario: Scenario) -> None:
    analysis = only_analysis(scenario)[1]
    if analysis["type"] == "time_history":
        analysis["duration"] = 1.0 if "duration" in analysis else 3.0
    elif analysis["type"] == "modal":
        analysis["modes"] = 6
    else:
        analysis["periods"]["count"] = 20
    for values in scenario.get("study", {}).get("grid", {}).values():
        values["count"] = 3


def compare(bench: Bench, path: Path) -> Row:
    benchmark = BENCHMARKS[path.stem]
    scenario = load(path)
    if bench.quick:
        reduce(scenario)
    ours = bench.run(scenario if bench.quick else path)
    solver = fastest(bench, scenario, benchmark.solvers)
    peer = benchmark.measure(bench, scenario, solver)
    ratio = peer.seconds / ours.seconds
    result = "ok" if bench.quick or ratio >= benchmark.required else "TOO SLOW"
    return {
        "benchmark": f"`{path.stem}`",
        "peer": ", ".join([peer.answer["program"], *solver.values()]),
        "peer (s)": f"{peer.seconds:.3g}",
        "gensui (s)": f"{ours.seconds:.3g}",
        "ratio": f"{ratio:.1f}×" if ratio < 100 else f"{ratio:.0f}×",
        "required": f"{benchmark.required:g}×",
        "peer (MB)": f"{peer.answer['megabytes']:.0f}",
        "gensui (MB)": f"{ours.megabytes:.0f}",
        "difference": f"{peer.difference:.0e}",
        "result": result if peer.difference <= benchmark.tolerance else "ANSWERS DIFFER",
    }
