"""Measurements of gensui alone, on generated models."""

from collections.abc import Callable, Iterator

import models
from harness import Bench, Cost, Row, Scenario
from models import RAYLEIGH

STOREYS = 20
MODAL = {"type": "modal", "modes": STOREYS}


def cost_cells(cost: Cost) -> Row:
    return {"time (s)": f"{cost.seconds:.3g}", "memory (MB)": f"{cost.megabytes:.0f}"}


def variants(bench: Bench) -> Iterator[Row]:
    """The whole process over cases × storeys × steps, on one thread."""
    steps = 200 if bench.quick else 8000
    bilinear = models.building(STOREYS, "bilinear")
    takeda = models.building(STOREYS, "takeda", oil_dampers=True)
    baseline = None
    for name, structure, damping, lanes in [
        ("bilinear, Rayleigh", bilinear, RAYLEIGH, ""),
        ("the same, limited to AVX2", bilinear, RAYLEIGH, "avx2"),
        ("the same, without vector lanes", bilinear, RAYLEIGH, "scalar"),
        ("trilinear, Rayleigh", models.building(STOREYS, "trilinear"), RAYLEIGH, ""),
        ("bilinear, modal damping in all modes", bilinear, MODAL, ""),
        ("Takeda with oil dampers, Rayleigh", takeda, RAYLEIGH, ""),
    ]:
        grid = (4, 8) if bench.quick else (4, 32) if lanes == "scalar" else (32, 32)
        cost = bench.run(models.study(structure, damping, steps, grid), lanes=lanes)
        each = 1e9 * cost.seconds / (grid[0] * grid[1] * STOREYS * steps)
        baseline = baseline or each
        yield {
            "model": name,
            "cases": f"{grid[0] * grid[1]:,}",
            "ns a storey-step": f"{each:.3g}",
            "relative": f"{each / baseline:.2f}",
        }


def cores(bench: Bench) -> Iterator[Row]:
    steps, grid = (200, (8, 8)) if bench.quick else (10_000, (64, 64))
    path = bench.write(models.study(models.building(STOREYS, "bilinear"), RAYLEIGH, steps, grid))
    costs = [bench.run(path, threads) for threads in (1, 2)]
    for threads, cost in enumerate(costs, 1):
        speed_up = f"{costs[0].seconds / cost.seconds:.2f}×"
        yield {"threads": str(threads), **cost_cells(cost), "speed-up": speed_up}


def million(bench: Bench) -> Iterator[Row]:
    """Three storeys and 1,000 steps a case, on one thread."""
    for side in (10, 30) if bench.quick else (100, 1000):
        cost = bench.run(models.study(models.building(3, "bilinear"), RAYLEIGH, 1000, (side, side)))
        each = f"{1e6 * cost.seconds / side**2:.3g}"
        yield {"cases": f"{side**2:,}", **cost_cells(cost), "µs a case": each}


def large_frame(bench: Bench) -> Iterator[Row]:
    modes, steps = (6, 20) if bench.quick else (50, 1000)
    damping = {"type": "rayleigh", "periods": [3.0, 0.5], "ratio": 0.02}
    for lines, storeys in ((3, 4), (5, 6)) if bench.quick else ((9, 21), (19, 47)):
        shaking = models.shaking(steps, dt=0.01)
        whole = models.scenario(models.space_frame(lines, storeys), shaking, damping=damping)
        whole["analyses"]["modes"] = {"type": "modal", "modes": modes}
        yield {
            "columns × storeys": f"{lines} × {lines} × {storeys}",
            "unknowns": f"{6 * lines**2 * storeys:,}",
            "work": f"{modes} modes and {steps:,} steps",
            **cost_cells(bench.run(whole)),
        }


def growth(bench: Bench) -> Iterator[Row]:
    """Each job at about a benchmark's size, and at ten times that."""
    part = 50 if bench.quick else 1

    def tall(size: int) -> Scenario:
        shaking = models.shaking(50_000 // part, dt=0.001)
        return models.scenario(models.building(50 * size, "trilinear"), shaking, damping=RAYLEIGH)

    def long(size: int) -> Scenario:
        shaking = models.shaking(50_000 * size // part, "histories", 0.001 / size)
        return models.scenario(models.building(20, "trilinear"), shaking, damping=RAYLEIGH)

    def cases(size: int) -> Scenario:
        grid = (2, 2 * size) if bench.quick else (64, 64 * size)
        return models.study(models.building(STOREYS, "bilinear"), RAYLEIGH, 10_000 // part, grid)

    def oscillators(size: int) -> Scenario:
        periods = {"from": 0.05, "to": 10, "count": 1000 * size // part}
        ratios = {"from": 0.01, "to": 0.2, "count": 20}
        analysis = {"type": "response_spectrum", "motion": "quake"}
        return models.scenario(None, {**analysis, "periods": periods, "ratios": ratios})

    def hinges(size: int) -> Scenario:
        frame = models.plane_frame(6, 20) if size == 1 else models.plane_frame(24, 50)
        return models.scenario(frame, models.shaking(10_000 // part), damping=RAYLEIGH)

    jobs: dict[str, Callable[[int], Scenario]] = {
        "50 → 500 trilinear storeys": tall,
        "50,000 → 500,000 steps, histories written": long,
        "4,096 → 40,960 cases": cases,
        "20,000 → 200,000 oscillators": oscillators,
        "240 → 2,400 hinges": hinges,
    }
    for name, job in jobs.items():
        small, large = bench.run(job(1)), bench.run(job(10))
        yield {
            "job": name,
            "time (s)": f"{small.seconds:.3g} → {large.seconds:.3g}",
            "growth": f"{large.seconds / small.seconds:.1f}×",
            "memory (MB)": f"{small.megabytes:.0f} → {large.megabytes:.0f}",
        }
