"""The steps of `verify`: the checks against the paper, and what --thorough and --strict add to them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bridgemin.outputs.manifest import MANIFEST
from bridgemin.paper.report.pages import summary_line
from bridgemin.paper.verify.cells import compare_with_paper
from bridgemin.paper.verify.comparison import Comparison, count_tests
from bridgemin.paper.verify.folders import read_folder, recorded_digests
from bridgemin.paper.verify.integrity import check_integrity, exact_reports
from bridgemin.paper.verify.outcome import Check, Verification
from bridgemin.paper.verify.pooled import compare_pooled
from bridgemin.paper.verify.reruns import rerun_samplers
from bridgemin.remarks import typed


def verify_with_paper(folder: Path, partial: bool = False) -> Verification:
    """Check a folder against the printed values, the exact values and its own manifest.

    Each missing file that the manifest lists is a failure of its own. The other missing files count as one failure
    together, or as none if the check is `partial`.
    """
    files, reports = read_folder(folder), exact_reports()
    known = {*files, *recorded_digests(folder)}
    never_there = [name for report in reports for name in report.file_names() if name not in known]
    cells, pools = (
        [comparison for comparison in compare(files) if comparison.missing_file not in never_there]
        for compare in (compare_with_paper, compare_pooled)
    )
    checks = [
        *(Check.of_comparison("paper", comparison) for comparison in cells),
        *(Check.of_comparison("pooled", comparison) for comparison in pools),
        *check_integrity(folder, files, reports),
    ]
    if not cells:
        problem = f"{folder} has none of the paper's tables; bridgemin reproduce --out {typed(str(folder))} writes them"
        return Verification([Check.of_problems("files", "tables", [problem])])
    verification = Verification(checks, [summary_line(cells), f"Of {len(pools)} pools of cells, {_outcome(pools)}."])
    if not (folder / MANIFEST).exists():
        never_there.append(MANIFEST)
    verification.report_missing("files", folder, never_there, partial)
    return verification


def with_reruns(verification: Verification) -> Verification:
    """Add the checks of `--thorough`, which are about the installed code and not about a folder."""
    reruns = rerun_samplers()
    checks = [Check.of_comparison("reruns", comparison) for comparison in reruns]
    line = f"Of {len(reruns)} reruns of the samplers, with {count_tests(reruns)} tests, {_outcome(reruns)}."
    return Verification(verification.checks + checks, [*verification.summary, line])


def strictly(verification: Verification) -> Verification:
    """Turn every skipped check into a failure, as `--strict` asks."""
    checks = [replace(check, status="failed") if check.status == "skipped" else check for check in verification.checks]
    return Verification(checks, verification.summary)


def _outcome(comparisons: Sequence[Comparison]) -> str:
    failed = sum(bool(comparison.problems) for comparison in comparisons)
    return f"{len(comparisons) - failed} agree with the exact values and {failed} fail"
