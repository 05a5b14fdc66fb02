"""`minimize(noise=...)` on noisy functions, beside an even grid and other optimisers.

An error is the true value at the point that is recommended, less the true minimum. It, the sd of the noise and the
interval's width are shares of the function's range. No constant of the search was chosen on these functions.
"""

import argparse
import json
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.harness import print_table
from benchmarks.search_functions import FAMILIES, Case, Function
from benchmarks.search_peers import recommended_by_skopt, run_optuna_tpe
from bridgemin import Optimizer, minimize

SMOOTH = list(product(("classical", "bumps"), range(60)))
ROUGH = list(product(("Brownian", "kinks", "steps", "rough detail"), range(15)))
SDS, BUDGETS = (0.02, 0.1), (16, 32)
# The errors of one evaluation, with an sd of 1 on average, from a generator and the function's height from 0 to 1.
NOISES: dict[str, Callable[[np.random.Generator, float], float]] = {
    "normal": lambda rng, height: rng.standard_normal(),
    "Student's t with 3 degrees": lambda rng, height: rng.standard_t(3) / np.sqrt(3),
    "growing with the value": lambda rng, height: (0.2 + 1.6 * height) * rng.standard_normal(),
}


def noisy(named: tuple[str, int], sd: float, kind: str = "normal") -> tuple[Case, Function]:
    case, rng = FAMILIES[named[0]](named[1]), np.random.default_rng([named[1], *named[0].encode()])

    def f(t: float) -> float:
        value = float(case.f(t))
        return value + sd * case.range * NOISES[kind](rng, (value - case.lowest) / case.range)

    return case, f


def error(case: Case, t: float) -> float:
    return max(0.0, float(case.f(t)) - case.lowest) / case.range


def ours(sd: float, budget: int, kind: str, noise: str | None, named: tuple[str, int]) -> list[float]:
    """The error, whether the interval holds, and its width."""
    case, f = noisy(named, sd, kind)
    with warnings.catch_warnings(action="ignore"):
        found = minimize(f, (0, 1), budget, noise=sd * case.range if noise == "stated" else noise)
    low, high = found.interval
    # The search may come nearer to the tip of a kink than the routine that found `lowest`.
    lowest = min(case.lowest, float(case.f(found.x)))
    return [error(case, found.x), low <= lowest <= high, (high - low) / case.range]


def lowest_seen(sd: float, budget: int, kind: str, on_a_grid: bool, named: tuple[str, int]) -> float:
    (case, f), seen = noisy(named, sd, kind), {}

    def recorded(t: float) -> float:
        seen[value := f(t)] = t
        return value

    if on_a_grid:
        for t in np.linspace(0, 1, budget):
            recorded(t)
    else:
        run_optuna_tpe(recorded, budget, named[1])
    return error(case, seen[min(seen)])


def by_skopt(sd: float, cache: Path | None, named: tuple[str, int]) -> list[float]:
    """For each budget."""
    saved = cache and cache / f"noisy-{named[0]}-{named[1]}-{sd}.json"
    if saved and saved.exists():
        return json.loads(saved.read_text())
    case, f = noisy(named, sd)
    of_noise, of_function = (sd * case.range) ** 2, np.var(case.f(np.linspace(0, 1, 1001)))
    found = [error(case, t) for t in recommended_by_skopt(f, BUDGETS, of_noise / (of_noise + of_function), named[1])]
    if saved:
        saved.parent.mkdir(parents=True, exist_ok=True)
        saved.write_text(json.dumps(found))
    return found


def _row(pool: Executor, cases: list[tuple[str, int]], sd: float, budget: int, kind: str, noise: str) -> list[str]:
    errors, holds, widths = np.transpose(list(pool.map(partial(ours, sd, budget, kind, noise), cases)))
    grid, tpe = (np.mean(list(pool.map(partial(lowest_seen, sd, budget, kind, one), cases))) for one in (True, False))
    figures = [f"{mean:.4f}" for mean in (errors.mean(), grid, tpe)]
    ratio = f"{errors.mean() / min(grid, tpe):.2f}"
    return [f"{sd:.0%}", str(budget), noise, *figures, ratio, f"{holds.mean():.0%}", f"{np.median(widths):.2f}"]


HEADER = ["sd", "n", "`noise`", "error", "even grid", "Optuna TPE", "over the better", "interval holds", "median width"]


def errors(pool: Executor, cache: Path | None) -> None:
    cells = product(SDS, BUDGETS, ("auto", "stated"))
    print_table(HEADER, [_row(pool, SMOOTH, sd, budget, "normal", noise) for sd, budget, noise in cells])


def harder(pool: Executor, cache: Path | None) -> None:
    cells = [("smooth", SMOOTH, kind) for kind in list(NOISES)[1:]] + [("rough", ROUGH, "normal")]
    rows = [[name, kind, *_row(pool, cases, sd, 32, kind, "auto")] for name, cases, kind in cells for sd in SDS]
    print_table(["functions", "errors", *HEADER], rows)


def without_noise(pool: Executor, cache: Path | None) -> None:
    rows = []
    for (name, cases), noise in product({"smooth": SMOOTH, "rough": ROUGH}.items(), ("auto", None)):
        found, holds, _ = np.transpose(list(pool.map(partial(ours, 0.0, 32, "normal", noise), cases)))
        rows.append([name, str(noise), f"{np.median(found):.0e}", f"{found.mean():.4f}", f"{holds.mean():.0%}"])
    print_table(["32 values without noise", "`noise`", "median error", "mean error", "interval holds"], rows)


def peer(pool: Executor, cache: Path | None) -> None:
    rows = []
    for sd in SDS:
        means = np.mean(list(pool.map(partial(by_skopt, sd, cache), SMOOTH)), axis=0)
        rows += [[f"{sd:.0%}", str(budget), f"{mean:.4f}"] for budget, mean in zip(BUDGETS, means, strict=True)]
    print_table(["sd", "n", "error of scikit-optimize, told of the noise"], rows)


def speed(pool: Executor, cache: Path | None) -> None:
    rows = []
    for count in (32, 300):
        (_, f), t, seconds = noisy(SMOOTH[0], 0.1), np.linspace(0, 1, count), []
        for _ in range(5):
            optimizer = Optimizer((0, 1), noise="auto")
            optimizer.tell(t, list(map(f, t)))
            began = time.perf_counter()
            optimizer.ask()
            seconds.append(time.perf_counter() - began)
        rows.append([str(count), f"{1000 * np.median(seconds):.0f} ms"])
    print_table(["values", "one suggestion"], rows)


def main() -> None:
    parts = {part.__name__: part for part in (errors, harder, without_noise, peer, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", action="append", choices=list(parts), help="By default, all.")
    parser.add_argument("--cache", type=Path, metavar="DIR", help="Keep scikit-optimize's runs here, and reuse them.")
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for name in options.part or parts:
            parts[name](pool, options.cache)


if __name__ == "__main__":
    main()
