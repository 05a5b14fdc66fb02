"""All that `verify` does, put together."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bridgemin.paper.report.pages import summary_line
from bridgemin.paper.verify.cells import compare_with_paper
from bridgemin.paper.verify.comparison import Comparison, count_tests
from bridgemin.paper.verify.folders import read_folder
from bridgemin.paper.verify.integrity import check_integrity
from bridgemin.paper.verify.outcome import Check, Verification
from bridgemin.paper.verify.pooled import compare_pooled
from bridgemin.paper.verify.reruns import rerun_samplers


def verify_with_paper(folder: Path) -> Verification:
    """Hold a folder against the printed values, the exact values and its own manifest."""
    files = read_folder(folder)
    cells = compare_with_paper(files)
    pools = compare_pooled(files)
    checks = [
        *(Check.of_comparison("paper", comparison) for comparison in cells),
        *(Check.of_comparison("pooled", comparison) for comparison in pools),
        *check_integrity(folder, files),
    ]
    return Verification(checks, [summary_line(cells), f"Of {len(pools)} pools of cells, {_outcome(pools)}."])


def with_reruns(verification: Verification) -> Verification:
    """Add the checks of `--thorough`, which are about the installed code and not about a folder."""
    reruns = rerun_samplers()
    checks = [Check.of_comparison("reruns", comparison) for comparison in reruns]
    line = f"Of {len(reruns)} reruns of the samplers, with {count_tests(reruns)} tests, {_outcome(reruns)}."
    return Verification(verification.checks + checks, [*verification.summary, line])


def strictly(verification: Verification) -> Verification:
    """Under `--strict`, whatever could not be checked is a failure."""
    checks = [replace(check, status="failed") if check.status == "skipped" else check for check in verification.checks]
    return Verification(checks, verification.summary)


def _outcome(comparisons: Sequence[Comparison]) -> str:
    failed = sum(bool(comparison.problems) for comparison in comparisons)
    return f"{len(comparisons) - failed} agree with the exact values and {failed} fail"
