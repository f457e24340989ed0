"""Compare laws with the OpenSees materials that have the same rules. Needs h5py and openseespy."""

import random
import sys
from dataclasses import dataclass
from typing import Any

import openseespy.opensees as ops
from scenario_runs import Keys, cyclic

STEEL = {"stiffness": 100, "yield_force": 100, "post_yield_ratio": 0.05}
# [deformation, force]. The last point lies beyond the protocol, since OpenSees levels off there.
UP = [[0.3, 30], [1.0, 60], [101.0, 260]]
DOWN = [[0.2, 20], [1.2, 50], [101.2, 150]]


@dataclass
class Pair:
    law: Keys
    material: list[Any]
    # OpenSees's force depends on the step, to first order, so that only small steps come close.
    needs_small_steps: bool = False


def force_first(points: list[list[float]], sign: int = 1) -> list[float]:
    return [sign * value for deformation, force in points for value in (force, deformation)]


PAIRS = [
    Pair({"type": "bilinear", **STEEL}, ["Steel01", 100.0, 100.0, 0.05]),
    Pair(
        {"type": "bilinear", "stiffness": 100, "yield_force": 100, "negative": {"yield_force": 40}},
        ["ElasticPP", 100.0, 1.0, -0.4],
    ),
    Pair({"type": "trilinear", "points": UP}, ["MultiLinear", *(x for p in UP for x in p)]),
    Pair(
        {"type": "peak_oriented", "points": UP, "negative": {"points": DOWN}},
        ["Hysteretic", *force_first(UP), *force_first(DOWN, -1), 1.0, 1.0, 0.0, 0.0, 0.0],
    ),
    Pair(
        {"type": "peak_oriented", **STEEL, "unloading_exponent": 0.4},
        ["Hysteretic", 100, 1, 600, 101, -100, -1, -600, -101, 1.0, 1.0, 0.0, 0.0, 0.4],
        needs_small_steps=True,
    ),
    Pair({"type": "origin_oriented", "points": UP}, ["OriginCentered", *force_first(UP)]),
    Pair(
        {"type": "flag", **STEEL, "flag_ratio": 0.6},
        ["SelfCentering", 100.0, 5.0, 100.0, 0.6],
        needs_small_steps=True,
    ),
    Pair(
        {"type": "gap", "stiffness": 100, "gap": 1.5, "closes": "positive"},
        ["ElasticPPGap", 100.0, 1e9, 1.5],
    ),
    Pair(
        {"type": "bouc_wen", **STEEL, "sharpness": 1.5, "beta": 0.7},
        ["BoucWen", 0.05, 100.0, 1.5, 0.3, 0.7, 1.0, 0.0, 0.0, 0.0],
        needs_small_steps=True,
    ),
]


def opensees_forces(material: list[Any], deformations: list[float]) -> list[float]:
    ops.wipe()
    ops.uniaxialMaterial(material[0], 1, *map(float, material[1:]))
    ops.testUniaxialMaterial(1)
    forces = []
    for deformation in deformations:
        ops.setStrain(deformation)
        forces.append(ops.getStress())
    return forces


def main() -> int:
    dice = random.Random(1)
    path = [dice.uniform(-1, 1) * 0.15 * leg for leg in range(1, 41)]
    failures = 0
    print("law | OpenSees material | largest difference over the peak force")
    for pair in PAIRS:
        steps, tolerance = (10_000, 1e-3) if pair.needs_small_steps else (50, 1e-12)
        deformations, ours = cyclic(pair.law, path=path, steps=steps)
        theirs = opensees_forces(pair.material, deformations)
        error = max(abs(a - b) for a, b in zip(ours, theirs, strict=True)) / max(map(abs, theirs))
        agrees = error <= tolerance
        failures += not agrees
        print(f"{pair.law['type']} | {pair.material[0]} | {error:.1e}{'' if agrees else ' FAILS'}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
