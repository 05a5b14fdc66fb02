"""The steps of `verify`: the checks of the paper's runs and of a user's own, and what --thorough and --strict add."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from bridgemin.outputs.manifest import MANIFEST
from bridgemin.paper.report.pages import summary_line
from bridgemin.paper.verify.cells import compare_with_paper
from bridgemin.paper.verify.comparison import OWN_FALSE_ALARMS, Comparison, count_tests
from bridgemin.paper.verify.folders import is_later_file, read_folder, recorded_digests
from bridgemin.paper.verify.integrity import check_digests, check_integrity, exact_reports
from bridgemin.paper.verify.outcome import MOST_MISSING_LISTED, Check, Verification
from bridgemin.paper.verify.own_runs import verify_own_runs
from bridgemin.paper.verify.pooled import compare_pooled
from bridgemin.paper.verify.reruns import rerun_samplers
from bridgemin.paper.verify.stored_runs import StoredRun, stored_runs
from bridgemin.remarks import counted, some_of, typed


def verify_folder(folder: Path, partial: bool = False) -> Verification:
    """Check the paper's tables in a folder, if it has any, and the user's own runs, and all files."""
    files, listed, runs = read_folder(folder), recorded_digests(folder), stored_runs(folder)
    own = [run for run in runs if not run.is_the_papers]
    known = {*files, *listed} - _files_of(own)
    papers = {name: content for name, content in files.items() if name in known}
    if any(cell.missing_file is None or cell.missing_file in known for cell in compare_with_paper(papers)):
        if not own:
            return _verify_with_paper(folder, papers, known, partial, share=1)
        with_paper = _verify_with_paper(folder, papers, known, partial, share=0.5)
        return with_paper + verify_own_runs(own, files, OWN_FALSE_ALARMS / 2)
    if not listed:
        remedy = f"bridgemin reproduce --out {typed(str(folder))} writes them"
        problem = f"{folder} has none of the paper's tables, and no {MANIFEST} of other runs; {remedy}"
        return Verification([Check.of_problems("files", "tables", [problem])])
    of_files = _verify_files(folder, unchecked=sorted(listed.keys() - _files_of(runs)))
    return of_files + verify_own_runs(runs, files, OWN_FALSE_ALARMS) if runs else of_files


def _files_of(runs: Sequence[StoredRun]) -> set[str]:
    return {name for run in runs for name in run.entry["files"]}


def _verify_files(folder: Path, unchecked: Sequence[str]) -> Verification:
    """Check the files against the manifest. The `unchecked` ones, such as those of `estimate`, get no other check."""
    checks = list(check_digests(folder, "", expected=[]))
    failed = sum(check.status == "failed" for check in checks)
    summary = [f"Of {counted(len(checks), 'file')}, {len(checks) - failed} agree with the manifest and {failed} fail."]
    if unchecked:
        summary.append(f"Nothing else is checked in {some_of(unchecked, MOST_MISSING_LISTED)}")
    return Verification(checks, summary)


def _verify_with_paper(
    folder: Path, files: Mapping[str, bytes], known: Collection[str], partial: bool, share: float
) -> Verification:
    """Check files against the printed values, the exact values and the manifest. `known` ones are there or listed.

    Each missing file that the manifest lists is a failure of its own. The other missing files count as one failure
    together, or as none if the check is `partial`.
    """
    reports = exact_reports()
    never_there = [name for report in reports for name in report.file_names() if name not in known]
    cells, pools = (
        [comparison for comparison in compare(files, share) if comparison.missing_file not in never_there]
        for compare in (compare_with_paper, compare_pooled)
    )
    checks = [
        *(Check.of_comparison("paper", comparison) for comparison in cells),
        *(Check.of_comparison("pooled", comparison) for comparison in pools),
        *check_integrity(folder, files, reports),
    ]
    verification = Verification(checks, [summary_line(cells), f"Of {len(pools)} pools of cells, {_outcome(pools)}."])
    if not (folder / MANIFEST).exists():
        never_there.append(MANIFEST)
    verification.report_missing("files", folder, [name for name in never_there if not is_later_file(name)], partial)
    return verification


def with_reruns(verification: Verification) -> Verification:
    """Add the checks of `--thorough`, which are about the installed code and not about a folder."""
    reruns = rerun_samplers()
    checks = [Check.of_comparison("reruns", comparison) for comparison in reruns]
    line = f"Of {len(reruns)} reruns of the samplers, with {count_tests(reruns)} tests, {_outcome(reruns)}."
    return verification + Verification(checks, [line])


def strictly(verification: Verification) -> Verification:
    """Turn every skipped check into a failure, as `--strict` asks."""
    checks = [replace(check, status="failed") if check.status == "skipped" else check for check in verification.checks]
    return Verification(checks, verification.summary)


def _outcome(comparisons: Sequence[Comparison]) -> str:
    failed = sum(bool(comparison.problems) for comparison in comparisons)
    return f"{len(comparisons) - failed} agree with the exact values and {failed} fail"
