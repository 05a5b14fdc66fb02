"""How often `verify` fails correct code. Arguments: the number of seeds for the paper, the reruns and own runs.

A rate of 0.1% is too small to measure directly. So this also counts the p-values under 5%, 1% and 0.1%: if those come
at their stated rates, the tests can be trusted in their tails.

The tests of own runs err on the safe side, so for those it counts the seeds that fail when `verify` is given a higher
rate. It also moves one mean by six standard errors, together with its interval, and counts how often that is found.
"""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.harness import print_table
from bridgemin.core.strategies import Design
from bridgemin.experiments.config.from_python import load_from_python
from bridgemin.experiments.config.packaged import packaged_drafts
from bridgemin.experiments.dispatch import run_experiment
from bridgemin.outputs.manifest import manifest_entry
from bridgemin.paper.verify.cells import compare_with_paper
from bridgemin.paper.verify.comparison import OWN_FALSE_ALARMS, Comparison, standard_error
from bridgemin.paper.verify.own_runs import verify_own_runs
from bridgemin.paper.verify.pooled import compare_pooled
from bridgemin.paper.verify.reruns import csv_files, rerun_samplers, run_changed
from bridgemin.paper.verify.stored_runs import StoredRun
from bridgemin.running.runner import Runner

PLAIN_SEEDS = 200
RERUN_SEEDS = 50
# Fewer draws are quicker, and if anything make the tests' normal approximations worse.
RERUN_EFFORT = 0.1
LEVELS = (0.05, 0.01, 0.001)

OWN_SEEDS = 400
MOVED_SEEDS = 100
OWN_RATES = (0.05, 0.01, OWN_FALSE_ALARMS)
ERRORS = {"experiment": "compare-strategies", "strategies": ["eqd", "eqp", "rnd"], "n": [2, 16]}
POINTS = {"points": [[0, 1], [0.1, 1.5], [0.2, 2.2], [1, 1.2]]}
STUDIES = {
    "Errors, 1,000 paths, 30 rows": ERRORS | {"n": [2, 4, 8, 16, 32, 64]},
    "Errors, 30 paths": ERRORS | {"paths": 30},
    "A steep bridge, 100 paths": ERRORS | {"paths": 100, "bridges": [[0, 8]], "subtract": "path"},
    "sim-min, 10,000 draws": POINTS | {"experiment": "sim-min", "level": [0.5, -1]},
    "sim-min, 100 draws, log": POINTS | {"experiment": "sim-min", "samples": 100, "log": True, "maximum": True},
    "sim-argmin, 50 draws in 100 bins": POINTS | {"experiment": "sim-argmin", "samples": 50, "bins": 100},
}


@contextmanager
def exact_errors_computed_once() -> Iterator[None]:
    """No seed changes them, and they would take most of the time."""
    compute, known = Design.exact_error, {}

    def remembered(design: Design, bridge: object) -> object:
        key = design.name, design.n, bridge, None if design.points is None else design.points.tobytes()
        if key not in known:
            known[key] = compute(design, bridge)
        return known[key]

    with patch.object(Design, "exact_error", remembered):
        yield


def paper_tables(seed: int) -> dict[str, bytes]:
    files = {}
    for draft in packaged_drafts():
        # Table 1's times and memory are slow to measure, and are not checked.
        untimed = {"show": "intervals"} if draft.name == "table1" else {}
        files |= csv_files(run_changed(draft, {"seed": seed} | untimed))
    return files


def row(name: str, runs: list[list[Comparison]], counted: Callable[[str], bool] = lambda problem: True) -> list[str]:
    """The seeds that fail, and the share of the counted tests' p-values under each level."""
    for seed, comparisons in enumerate(runs, 1):
        for comparison in comparisons:
            if comparison.problems:
                print(f"seed {seed}: {comparison.failure()}", file=sys.stderr)
    failed = sum(any(comparison.problems for comparison in comparisons) for comparisons in runs)
    p_values = np.array(
        [
            p
            for comparisons in runs
            for comparison in comparisons
            for problem, p in comparison.p_values.items()
            if counted(problem)
        ]
    )
    return [name, f"{failed} of {len(runs)}", *(f"{np.mean(p_values < level):.2%}" for level in LEVELS)]


def rows(plain_seeds: int, rerun_seeds: int) -> Iterator[list[str]]:
    folders = [paper_tables(seed) for seed in range(1, plain_seeds + 1)]
    # The paper's sample is the same for every seed, so tests against it need not have uniform p-values.
    yield row("Cell by cell", [compare_with_paper(files) for files in folders], lambda problem: "exact" in problem)
    yield row("Pooled", [compare_pooled(files) for files in folders])
    yield row("Reruns", [rerun_samplers(seed, RERUN_EFFORT) for seed in range(1, rerun_seeds + 1)])


def with_a_mean_moved(content: bytes, seed: int) -> bytes | None:
    """The table with a mean and its interval moved by six standard errors, or None. The seed picks which way."""
    frame = pd.read_csv(io.BytesIO(content))
    column = next((name for name in ("mean", "estimate") if name in frame), None)
    if column is None:
        return None
    at = seed // 2 % len(frame) if column == "mean" else 0
    error = frame.se[at] if "se" in frame else standard_error(frame.ci_low[at], frame.ci_high[at])
    frame.loc[at, [column, "ci_low", "ci_high"]] += 6 * (-1) ** seed * error
    return frame.to_csv(index=False).encode()


def own_row(name: str, config: dict, seeds: int) -> list[str]:
    failed, found = dict.fromkeys(OWN_RATES, 0), []
    for seed in range(1, seeds + 1):
        experiment = load_from_python(config, {"seed": seed})
        report = run_experiment(experiment, Runner())
        files = csv_files(report)
        runs = [StoredRun(Path(), report.name, manifest_entry(report, experiment.resolved(), files, 0))]
        for rate in OWN_RATES:
            # What passes at one rate passes at every lower one.
            if verify_own_runs(runs, files, rate).passed:
                break
            failed[rate] += 1
        main = f"{report.name}.csv"
        if seed <= MOVED_SEEDS and (moved := with_a_mean_moved(files[main], seed)):
            checks = verify_own_runs(runs, files | {main: moved}, OWN_FALSE_ALARMS).checks
            # A table of quotients would always give the edit away, so only the statistical tests count.
            found.append(any(check.status == "failed" and check.group == "simulated" for check in checks))
    shares = [f"{count / seeds:.2%}" for count in failed.values()]
    return [name, *shares, f"{sum(found)} of {len(found)}" if found else "-"]


if __name__ == "__main__":
    *seeds, own_seeds = [int(word) for word in sys.argv[1:]] or [PLAIN_SEEDS, RERUN_SEEDS, OWN_SEEDS]
    with exact_errors_computed_once():
        print_table(["tests", "seeds that fail", *(f"p < {100 * level:g}%" for level in LEVELS)], rows(*seeds))
        header = ["own run", *(f"fail at {100 * rate:g}%" for rate in OWN_RATES), "moved means found"]
        print_table(header, (own_row(name, config, own_seeds) for name, config in STUDIES.items()))
