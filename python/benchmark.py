"""Time the module: a small solve, a large matrix, and spopt side by side.

It needs the wheel, pandas, spopt and PuLP, and PUPGEN_DATA for San Francisco.
"""

import os
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pulp  # type: ignore[import-not-found, import-untyped, unused-ignore]
import pupgen
from spopt import locate  # type: ignore[import-not-found, import-untyped, unused-ignore]


def timed(task: Callable[[], Any]) -> tuple[float, Any]:
    """Return the seconds that a task takes, and its result."""
    began = time.perf_counter()
    result = task()
    return time.perf_counter() - began, result


def points(seed: int, customers: int, sites: int) -> tuple[Any, Any]:
    """Return the distances between random points, and demands."""
    rng = np.random.default_rng(seed)
    homes, plots = rng.random((customers, 1, 2)), rng.random((sites, 2))
    return 100 * np.linalg.norm(homes - plots, axis=2), rng.integers(1, 99, customers)


def ours(distance: Any, demand: Any, p: int) -> tuple[float, pupgen.Plan]:
    """Time a whole call."""
    return timed(lambda: pupgen.Problem(distance=distance, demand=demand, p=p).solve())


def race(name: str, distance: Any, demand: Any, p: int) -> None:
    """Run spopt on its default solver, and then pupgen."""
    solver = pulp.PULP_CBC_CMD(msg=False)
    theirs, model = timed(
        lambda: locate.PMedian.from_cost_matrix(distance, demand, p).solve(solver)
    )
    seconds, plan = ours(distance, demand, p)
    optima = f"{plan.objective:.4f} and {model.problem.objective.value():.4f}"
    print(
        f"{name}: {seconds:.3f} s against spopt's {theirs:.2f} s; the optima are {optima}"
    )


def main() -> None:
    """Print the figures."""
    small = [ours(*points(seed, 100, 30), 5)[0] for seed in range(100)]
    print(f"100 x 30: a median of {1000 * statistics.median(small):.1f} ms")
    for seed in range(3):
        seconds, plan = ours(*points(seed, 5000, 2000), 1)
        print(f"5,000 x 2,000: {seconds - plan.seconds:.2f} s beside the search")
    folder = Path(os.environ["PUPGEN_DATA"], "san-francisco")
    trips = pd.read_csv(next(folder.glob("*network_distance*.csv")))
    distance = trips.pivot(index="DestinationName", columns="name", values="distance")
    demand = trips.groupby("DestinationName")["demand"].first()
    for _ in range(3):
        race("San Francisco", distance.to_numpy(), demand.to_numpy(), 4)
    for seed in range(3):
        race("1,000 x 100", *points(seed, 1000, 100), 10)


if __name__ == "__main__":
    main()
