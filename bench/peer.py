"""Run one scenario in OpenSeesPy or sdof: peer.py JOB.json ANSWER.json.

Only the analysis is timed: not the building of the model, and there are no recorders.
"""

import json
import math
import re
import sys
import time
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import openseespy.opensees as ops
from numpy.typing import NDArray
from opensees_model import GRAVITY, OpenSeesModel

Job = dict[str, Any]


def read_motion(motion: dict[str, Any]) -> tuple[NDArray[np.float64], float]:
    """The accelerations of a PEER AT2 file in m/s², and its step."""
    lines = Path(motion["file"]).read_text().splitlines()
    count, dt = re.findall(r"[\d.]+", lines[3])[:2]
    values = np.array(" ".join(lines[4:]).split()[: int(count)], dtype=np.float64)
    return values * GRAVITY * float(motion.get("scale", 1)), float(dt)


def spectrum(job: Job, analysis: dict[str, Any]) -> Job:
    import sdof

    values, dt = read_motion(job["scenario"]["motions"][analysis["motion"]])
    periods, ratios = (
        np.linspace(analysis[key]["from"], analysis[key]["to"], analysis[key]["count"])
        for key in ("periods", "ratios")
    )
    periods[-1] += periods[1] - periods[0]  # sdof divides the range, and leaves out its end
    start = time.perf_counter()
    sd = sdof.spectrum(values, dt, list(ratios), periods, interp=np.interp, threads=1)[0]
    seconds = time.perf_counter() - start
    return {"program": f"sdof {version('sdof')}", "seconds": seconds, "sd": sd[1:].tolist()}


def omegas(count: int) -> list[float]:
    return [math.sqrt(value) for value in ops.eigen(count)]


def add_damping(job: Job) -> None:
    """On the initial stiffness, from OpenSees's own modes."""
    rule = job["scenario"]["damping"]
    ratio = rule["ratio"]
    if rule["type"] == "modal":
        omegas(rule["modes"])
        getattr(ops, job["modal"])(ratio)
    elif rule["type"] == "stiffness_proportional":
        ops.rayleigh(0.0, 0.0, 2 * ratio / omegas(rule.get("mode", 1))[-1], 0.0)
    else:
        if "periods" in rule:
            first, second = (2 * math.pi / period for period in rule["periods"])
        else:
            found = omegas(max(rule["modes"]))
            first, second = (found[mode - 1] for mode in rule["modes"])
        beta = 2 * ratio / (first + second)
        ops.rayleigh(first * second * beta, 0.0, beta, 0.0)


def choose_solver(job: Job, model: OpenSeesModel) -> None:
    ops.constraints("Transformation" if model.has_diaphragms else "Plain")
    ops.numberer("RCM")
    ops.system(job.get("system", "BandGeneral"))
    ops.test("NormUnbalance", 1e-5, 100)
    ops.algorithm(*job.get("algorithm", "Newton").split())


def advance(*arguments: float) -> None:
    if ops.analyze(*arguments) != 0:
        sys.exit("OpenSees did not converge")


def time_history(job: Job, analysis: dict[str, Any], model: OpenSeesModel) -> Job:
    values, record_dt = read_motion(job["scenario"]["motions"][analysis["motion"]])
    dt = analysis["dt"]
    steps = round(analysis.get("duration", (len(values) - 1) * record_dt) / dt)
    # One more sample, so that the rounding of OpenSees's clock cannot lose the last one.
    ops.timeSeries("Path", 1, "-dt", record_dt, "-values", *values, values[-1])
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    for node in model.nodes_free_in("x"):  # OpenSees would start out of equilibrium
        ops.setNodeAccel(node, 1, -values[0], "-commit")
    choose_solver(job, model)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    start = time.perf_counter()
    add_damping(job)
    advance(1, dt)
    first = time.perf_counter() - start
    advance(steps - 1, dt)
    return {
        "seconds": time.perf_counter() - start,
        "first_step_seconds": first,
        "displacement": model.displacements(),
    }


def modal(job: Job, analysis: dict[str, Any], model: OpenSeesModel) -> Job:
    choose_solver(job, model)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    start = time.perf_counter()
    omega = omegas(analysis["modes"])
    return {"seconds": time.perf_counter() - start, "omega": omega}


def start_static(job: Job, analysis: dict[str, Any], model: OpenSeesModel) -> None:
    """Apply gravity and hold it, then define the analysis's forces."""
    choose_solver(job, model)
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    model.add_gravity()
    advance(1)
    ops.loadConst("-time", 0.0)
    ops.pattern("Plain", 2, 1)
    for label, force in analysis["forces"].items():
        node, _, direction = label.rpartition(".")
        ops.load(model.tags[node], *model.by_direction({direction: force}))


def static(job: Job, analysis: dict[str, Any], model: OpenSeesModel) -> Job:
    start_static(job, analysis, model)
    advance(1)
    return {"displacement": model.displacements(), "end_force": model.end_forces()}


def pushover(job: Job, analysis: dict[str, Any], model: OpenSeesModel) -> Job:
    start_static(job, analysis, model)
    node, _, direction = analysis["control"].rpartition(".")
    step = analysis["target"] / analysis["steps"]
    dof = model.directions.index(direction) + 1
    ops.integrator("DisplacementControl", model.tags[node], dof, step)
    factors = [0.0]
    for _ in range(analysis["steps"]):
        advance(1)
        factors.append(ops.getLoadFactor(2))
    return {"load_factor": factors}


def solve(job: Job) -> Job:
    (analysis,) = job["scenario"]["analyses"].values()
    if analysis["type"] == "response_spectrum":
        return spectrum(job, analysis)
    run = {"time_history": time_history, "modal": modal, "static": static, "pushover": pushover}
    answer = run[analysis["type"]](job, analysis, OpenSeesModel(job["scenario"]))
    return {"program": f"OpenSees {ops.version()}", **answer}


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(solve(json.loads(Path(sys.argv[1]).read_text()))))
