"""How often `verify` fails correct code. Arguments: the number of seeds for plain `verify`, and for the reruns.

A rate of 0.1% is too small to measure directly. So this also counts the p-values under 5%, 1% and 0.1%: if those come
at their stated rates, the tests can be trusted in their tails.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

from benchmarks.harness import print_table
from bridgemin.core.strategies import Design
from bridgemin.experiments.config.packaged import packaged_drafts
from bridgemin.paper.verify.cells import compare_with_paper
from bridgemin.paper.verify.comparison import Comparison
from bridgemin.paper.verify.fresh_runs import csv_files, run_changed
from bridgemin.paper.verify.pooled import compare_pooled
from bridgemin.paper.verify.reruns import rerun_samplers

PLAIN_SEEDS = 200
RERUN_SEEDS = 50
# Fewer draws are quicker, and if anything make the tests' normal approximations worse.
RERUN_EFFORT = 0.1
LEVELS = (0.05, 0.01, 0.001)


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


if __name__ == "__main__":
    seeds = [int(word) for word in sys.argv[1:]] or [PLAIN_SEEDS, RERUN_SEEDS]
    with exact_errors_computed_once():
        print_table(["tests", "seeds that fail", *(f"p < {100 * level:g}%" for level in LEVELS)], rows(*seeds))
