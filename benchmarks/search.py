"""`minimize` on families of functions: its errors, the coverage of its interval, and other optimisers beside it.

An error is the best value less the true minimum, as a share of the function's range. Every evaluation counts.
"""

import argparse
import json
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.harness import print_table
from benchmarks.search_brownian_rule import run_brownian_rule
from benchmarks.search_functions import FAMILIES, Case, Function, parabola
from benchmarks.search_peers import (
    run_direct,
    run_optuna_gp,
    run_optuna_tpe,
    run_optuna_tpe_on_whole_numbers,
    run_skopt,
)
from bridgemin import BridgeminWarning, Optimizer, minimize
from bridgemin.core.base import Floats

CASES = 200
# Errors on Brownian paths vary widely, so their mean needs more.
BROWNIAN_CASES = 1000
# A run of a Gaussian-process tool takes seconds.
PEER_CASES = {"classical": 20, "bumps": 20, "Brownian": 20, "kinks": 5, "steps": 5, "plateaus": 5, "rough detail": 5}
PEER_BUDGET = 32
SOLVED = 1e-6
MISSED = 0.01
# The sd of the noise, as a share of the range.
NOISE = 0.02
LARGEST_ON_A_LOG_SCALE = 10_000
# The true minima are known to this share of the range.
ROUNDING = 1e-13
# For the search of whole numbers, each function is cut to this many evenly spaced values.
WHOLE_NUMBERS, WHOLE_BUDGET = 64, 12


def run_bridgemin(f: Function, budget: int, seed: int) -> None:
    optimizer = Optimizer((0, 1), budget=budget)
    for _ in range(budget):
        t = optimizer.ask()
        optimizer.tell(t, f(t))


OPTIMISERS: dict[str, Callable[[Function, int, int], None]] = {
    "bridgemin": run_bridgemin,
    "Brownian rule": run_brownian_rule,
    "direct": run_direct,
    "scikit-optimize": run_skopt,
    "Optuna GP": run_optuna_gp,
    "Optuna TPE": run_optuna_tpe,
}
SLOW = ("scikit-optimize", "Optuna GP")


class Run(NamedTuple):
    """The values in the order of evaluation, and the processor time for all of them."""

    values: list[float]
    seconds: float

    def error(self, case: Case, budget: int) -> float:
        """Only the first `budget` evaluations count: `direct` finishes its iteration."""
        return max(0.0, min(self.values[:budget]) - case.lowest) / case.range


def run(optimiser: str, case: Case, budget: int, seed: int) -> Run:
    values: list[float] = []

    def recorded(t: float) -> float:
        values.append(float(case.f(t)))
        return values[-1]

    began = time.process_time()
    OPTIMISERS[optimiser](recorded, budget, seed)
    return Run(values, time.process_time() - began)


def cases_of(family: str, count: int | None = None) -> Iterator[Case]:
    usual = BROWNIAN_CASES if family == "Brownian" else CASES
    return map(FAMILIES[family], range(count or usual))


def short(error: float) -> str:
    return f"{error:.0e}" if error > ROUNDING else f"<{ROUNDING:.0e}"


def errors(families: list[str]) -> None:
    """bridgemin beside the two optimisers that are quick enough for many cases."""
    cells = [(budget, name) for budget in (16, 32, 64) for name in ("bridgemin", "Brownian rule", "direct")]
    rows = []
    for family in families:
        table = [[run(name, case, n, 0).error(case, n) for n, name in cells] for case in cases_of(family)]
        for (budget, name), column in zip(cells, np.transpose(table), strict=True):
            rows.append([family, str(budget), name, *_describe(column)])
    print_table(["family", "n", "optimiser", "median", "mean", f"under {SOLVED:g}", f"over {MISSED:.0%}"], rows)


def _describe(found: Floats) -> list[str]:
    mean = f"{found.mean():.2e} ± {found.std() / np.sqrt(len(found)):.0e}"
    return [short(np.median(found)), mean, f"{np.mean(found < SOLVED):.1%}", f"{np.mean(found > MISSED):.1%}"]


def coverage(families: list[str]) -> None:
    """How often the 95% interval holds the true minimum, at the end of a search with each budget."""
    budgets = (5, 10, 20, 50)
    rows = []
    for family in families:
        holds = [[_interval_holds(case, budget) for budget in budgets] for case in cases_of(family)]
        rows.append([family, *(f"{share:.1%}" for share in np.nanmean(holds, axis=0))])
    print_table(["family", *(f"n = {budget}" for budget in budgets)], rows)


def _interval_holds(case: Case, budget: int) -> float:
    """1 or 0, or NaN if the search gave no interval."""
    with warnings.catch_warnings(action="ignore", category=BridgeminWarning):
        low, _ = minimize(case.f, (0, 1), budget).interval
    # The other end is the best value, which no minimum is above.
    return np.nan if np.isnan(low) else float(low <= case.lowest + ROUNDING * case.range)


def noise(families: list[str]) -> None:
    """How often a search is told that the function looks noisy, with and without normal noise."""
    cells = [(0.0, 16), (0.0, 32), (0.0, 64), (NOISE, 16), (5 * NOISE, 16), (NOISE, 32), (NOISE, 64)]
    rows = []
    for family in ["parabolas", *families]:
        cases = map(parabola, range(CASES)) if family == "parabolas" else cases_of(family)
        warned = [[_is_warned(case, sd, budget, seed) for sd, budget in cells] for seed, case in enumerate(cases)]
        rows.append([family, *(f"{share:.1%}" for share in np.mean(warned, axis=0))])
    print_table(["family", *(f"noise {sd:.0%}, n = {budget}" for sd, budget in cells)], rows)


def _is_warned(case: Case, sd: float, budget: int, seed: int) -> bool:
    rng = np.random.default_rng([seed, budget])
    with warnings.catch_warnings(action="ignore", category=BridgeminWarning):
        found = minimize(lambda t: case.f(t) + sd * case.range * rng.standard_normal(), (0, 1), budget)
    return any("looks noisy" in warning for warning in found.warnings)


def whole_numbers(families: list[str]) -> None:
    """The mean errors of `integer`, of the usual search with its proposals rounded, and of TPE."""
    found = {
        family: [_on_whole_numbers(case, seed) for seed, case in enumerate(cases_of(family, CASES))]
        for family in families
    }
    _print_means(found, ["`integer`", "proposals rounded", "Optuna TPE"])


def _print_means(found: dict[str, list[list[float]]], names: list[str]) -> None:
    """Each row of a family has the errors of these optimisers, and then whether our interval held."""
    found["all"] = [row for own in found.values() for row in own]
    rows = []
    for family, own in found.items():
        *columns, holds = np.transpose(own)
        means = [f"{column.mean():.4f} ± {column.std() / np.sqrt(len(own)):.4f}" for column in columns]
        rows.append([family, *means, f"{np.nanmean(holds):.1%}"])
    print_table(["family", *names, "interval holds"], rows)


def _on_whole_numbers(case: Case, seed: int) -> list[float]:
    """The three errors, and whether the interval holds, or NaN if there is none."""
    values, largest = case.f(np.linspace(0, 1, WHOLE_NUMBERS)), WHOLE_NUMBERS - 1
    heights, seen_by_tpe = (values - values.min()) / np.ptp(values), []

    def recorded(t: int) -> float:
        seen_by_tpe.append(heights[t])
        return float(heights[t])

    with warnings.catch_warnings(action="ignore", category=BridgeminWarning):
        whole = minimize(lambda t: heights[t], (0, largest), WHOLE_BUDGET, integer=True)
        rounded = minimize(lambda t: heights[round(t)], (0, largest), WHOLE_BUDGET)
    run_optuna_tpe_on_whole_numbers(recorded, WHOLE_BUDGET, seed, largest)
    low, _ = whole.interval
    return [whole.fun, rounded.fun, min(seen_by_tpe), np.nan if np.isnan(low) else float(low <= 0)]


def logarithmic(families: list[str]) -> None:
    """The mean errors on functions that are stretched so that t runs over whole numbers on a logarithmic scale."""
    found = {
        family: [_on_a_log_scale(case, seed) for seed, case in enumerate(cases_of(family, CASES))]
        for family in families
    }
    _print_means(found, ["`log_t`", "without it", "a logarithmic grid", "Optuna TPE with `log=True`"])


def _on_a_log_scale(case: Case, seed: int) -> list[float]:
    values = case.f(np.log(np.arange(1, LARGEST_ON_A_LOG_SCALE + 1)) / np.log(LARGEST_ON_A_LOG_SCALE))
    heights, seen_by_tpe = np.append(np.nan, (values - values.min()) / np.ptp(values)), []

    def recorded(t: int) -> float:
        seen_by_tpe.append(heights[t])
        return float(heights[t])

    bounds = 1, LARGEST_ON_A_LOG_SCALE
    with warnings.catch_warnings(action="ignore", category=BridgeminWarning):
        ours, linear = (minimize(heights.item, bounds, WHOLE_BUDGET, integer=True, log_t=log) for log in (True, False))
    run_optuna_tpe_on_whole_numbers(recorded, WHOLE_BUDGET, seed, LARGEST_ON_A_LOG_SCALE, log=True)
    on_grid = heights[np.rint(np.geomspace(*bounds, WHOLE_BUDGET)).astype(int)].min()
    low, _ = ours.interval
    return [ours.fun, linear.fun, on_grid, min(seen_by_tpe), np.nan if np.isnan(low) else float(low <= 0)]


def peers(families: list[str], cache: Path | None) -> None:
    """The median error of every optimiser on a few cases, and the processor time that it takes for a step."""
    seconds: dict[str, list[float]] = {name: [] for name in OPTIMISERS}
    rows = []
    for family in families:
        found: dict[str, list[float]] = {name: [] for name in OPTIMISERS}
        for seed, case in enumerate(cases_of(family, PEER_CASES[family])):
            for name in OPTIMISERS:
                saved = cache / f"{name}-{family}-{seed}.json" if cache and name in SLOW else None
                done = _run_or_recall(name, case, seed, saved)
                found[name].append(done.error(case, PEER_BUDGET))
                seconds[name].append(done.seconds / PEER_BUDGET)
        rows.append([family, str(PEER_CASES[family]), *(_median_and_misses(each) for each in found.values())])
    rows.append(["ms a step", "", *(f"{1000 * np.median(each):.2g}" for each in seconds.values())])
    print(f"Median error at n = {PEER_BUDGET}, and in brackets the number of cases over {MISSED:.0%}\n")
    print_table(["family", "cases", *OPTIMISERS], rows)


def _median_and_misses(found: list[float]) -> str:
    return f"{short(np.median(found))} ({sum(error > MISSED for error in found)})"


def _run_or_recall(optimiser: str, case: Case, seed: int, saved: Path | None) -> Run:
    if saved is not None and saved.exists():
        return Run(**json.loads(saved.read_text()))
    done = run(optimiser, case, PEER_BUDGET, seed)
    if saved is not None:
        saved.parent.mkdir(parents=True, exist_ok=True)
        saved.write_text(json.dumps(done._asdict()))
    return done


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--part",
        action="append",
        choices=["errors", "coverage", "noise", "whole", "log", "peers"],
        help="By default, all.",
    )
    parser.add_argument("--family", action="append", choices=list(FAMILIES), help="By default, all.")
    parser.add_argument(
        "--cache", type=Path, metavar="DIR", help="Keep the slow optimisers' runs here, and reuse them."
    )
    options = parser.parse_args()
    families = options.family or list(FAMILIES)
    parts = {
        "errors": lambda: errors(families),
        "coverage": lambda: coverage(families),
        "noise": lambda: noise(families),
        "whole": lambda: whole_numbers(families),
        "log": lambda: logarithmic(families),
        "peers": lambda: peers(families, options.cache),
    }
    for name in options.part or parts:
        parts[name]()


if __name__ == "__main__":
    main()
