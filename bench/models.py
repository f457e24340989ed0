"""Generated scenarios of any size, in kN and m, under a synthetic motion."""

import itertools
from typing import Any

from harness import ROOT, Scenario

DT = 0.005
RAYLEIGH = {"type": "rayleigh", "modes": [1, 3], "ratio": 0.02}
STEEL = {"E": 2.05e8, "G": 7.9e7}


def scenario(structure: dict[str, Any] | None, analysis: dict[str, Any], **more: Any) -> Scenario:
    return {
        "units": {"force": "kN", "length": "m"},
        **({"structure": structure} if structure else {}),
        "motions": {"quake": {"file": str(ROOT / "inputs" / "synthetic_a.csv")}},
        "analyses": {"run": analysis},
        **more,
    }


def shaking(steps: int, output: str = "peaks", dt: float = DT) -> dict[str, Any]:
    duration = round(steps * dt, 9)
    return {
        "type": "time_history",
        "motion": "quake",
        "dt": dt,
        "duration": duration,
        "output": output,
    }


def building(storeys: int, law: str, oil_dampers: bool = False) -> dict[str, Any]:
    """Stiffness and strength fall with height, as the design shear does."""
    parts = []
    for index in range(storeys):
        share = 1 - 0.7 * (index / storeys) ** 2
        strength = 12_000 * share
        spring = {
            "type": law,
            "stiffness": 1.1e6 * share,
            "yield_force": strength,
            "post_yield_ratio": 0.05,
        }
        if law != "bilinear":
            spring |= {"crack_force": strength / 3, "post_crack_ratio": 0.35}
        storey: dict[str, Any] = {"height": 4, "weight": 5000, "spring": spring}
        if oil_dampers:
            damper = {"stiffness": 4e5, "coefficient": 4e4, "relief_force": 1200}
            storey["devices"] = [{"type": "oil_damper", **damper, "post_relief_ratio": 0.02}]
        parts.append(storey)
    return {"type": "building", "storeys": parts}


def study(
    structure: dict[str, Any], damping: dict[str, Any], steps: int, grid: tuple[int, int]
) -> Scenario:
    """Over the damping ratio and the scale of the motion."""
    ratios = {"from": 0.005, "to": 0.08, "count": grid[0]}
    scales = {"from": 0.5, "to": 2.0, "count": grid[1]}
    whole = scenario(
        structure,
        shaking(steps),
        parameters={"h": 0.02, "scale": 1.0},
        damping={**damping, "ratio": "$h"},
        study={"grid": {"h": ratios, "scale": scales}},
    )
    whole["motions"]["quake"]["scale"] = "$scale"
    return whole


def beam(first: str, second: str, section: str, **more: Any) -> dict[str, Any]:
    return {"type": "beam", "nodes": [first, second], "section": section, "group": section, **more}


def plane_frame(bays: int, storeys: int) -> dict[str, Any]:
    """A moment frame whose girders have a yielding hinge at each end."""
    hinge = {"type": "bilinear", "stiffness": 2.6e6, "yield_force": 450.0, "post_yield_ratio": 0.01}
    nodes, elements = {}, {}
    for level, line in itertools.product(range(storeys + 1), range(bays + 1)):
        here = f"{level}-{line}"
        nodes[here] = [7 * line, 4 * level]
        if level > 0:
            elements[f"c{here}"] = beam(f"{level - 1}-{line}", here, "column")
        if level > 0 and line > 0:
            hinges = {"i": dict(hinge), "j": dict(hinge)}
            elements[f"g{here}"] = beam(f"{level}-{line - 1}", here, "girder", hinges=hinges)
    return {
        "type": "frame",
        "dimensions": 2,
        "nodes": nodes,
        "supports": {name: "fixed" for name, point in nodes.items() if point[1] == 0},
        "masses": {name: {"x": 25, "y": 25} for name, point in nodes.items() if point[1] > 0},
        "sections": {
            "column": {**STEEL, "A": 0.05, "Iz": 0.0044},
            "girder": {**STEEL, "A": 0.02, "Iz": 0.0015},
        },
        "elements": elements,
    }


def space_frame(lines: int, storeys: int) -> dict[str, Any]:
    """An elastic frame of lines × lines columns, with 6 · lines² · storeys unknowns."""
    nodes, elements = {}, {}
    for level, i, j in itertools.product(range(storeys + 1), range(lines), range(lines)):
        here = f"{level}-{i}-{j}"
        nodes[here] = [7 * i, 6 * j, 4 * level]
        if level > 0:
            elements[f"c{here}"] = beam(f"{level - 1}-{i}-{j}", here, "column")
        if level > 0 and i > 0:
            elements[f"x{here}"] = beam(f"{level}-{i - 1}-{j}", here, "girder")
        if level > 0 and j > 0:
            elements[f"y{here}"] = beam(f"{level}-{i}-{j - 1}", here, "girder")
    return {
        "type": "frame",
        "dimensions": 3,
        "nodes": nodes,
        "supports": {name: "fixed" for name, point in nodes.items() if point[2] == 0},
        "masses": {name: dict.fromkeys("xyz", 25) for name, point in nodes.items() if point[2] > 0},
        "sections": {
            "column": {**STEEL, "A": 0.05, "Iy": 0.002, "Iz": 0.0015, "J": 0.0025},
            "girder": {**STEEL, "A": 0.016, "Iy": 0.0013, "Iz": 0.0002, "J": 3e-5},
        },
        "elements": elements,
    }
