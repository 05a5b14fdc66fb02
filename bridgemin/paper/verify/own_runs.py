"""`verify` for a user's own runs: exact values are computed afresh, and simulated ones are tested against them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from bridgemin.errors import UserError
from bridgemin.outputs.manifest import MANIFEST
from bridgemin.paper.verify.comparison import Comparison, settle
from bridgemin.paper.verify.outcome import Check, Verification
from bridgemin.paper.verify.own_draws import compare_counts, compare_methods, compare_summary
from bridgemin.paper.verify.own_errors import compare_errors, quotients_off_their_means
from bridgemin.paper.verify.own_tables import NO_EXACT, OwnTable, Untested
from bridgemin.paper.verify.stored_runs import StoredRun, read_cells, tables_as_text
from bridgemin.remarks import counted

# The tables of which only the file is checked: raw draws and timings.
FILE_ONLY = ("draws", "costs")
# The table that needs paths, and has no exact value.
GRID = "grid"

Finding = Check | Comparison | Untested


def verify_own_runs(runs: Sequence[StoredRun], files: Mapping[str, bytes], false_alarms: float) -> Verification:
    """Check the tables of these runs. Each comparison gets an equal share of `false_alarms`."""
    findings = [finding for run in runs for finding in _findings(run, files, false_alarms)]
    checks = [finding for finding in findings if isinstance(finding, Check)]
    comparisons = [finding for finding in findings if isinstance(finding, Comparison)]
    for comparison in comparisons:
        settle([comparison], false_alarms / len(comparisons))
        checks.append(Check.of_comparison("simulated", comparison))

    untested = defaultdict(list)
    for finding in findings:
        if isinstance(finding, Untested):
            untested[finding.file, finding.reason].append(finding.row)
    for (file, reason), rows in untested.items():
        message = f"{file}: {counted(len(rows), 'row')} not tested, as {reason}; the first has {rows[0]}"
        checks.append(Check("simulated", f"{file}, where {reason}", "skipped", [message]))

    counts = Counter((check.group, check.status) for check in checks)
    summary = [
        f"In {counted(len(runs), 'run')} of your own, the exact columns agree with a fresh computation in "
        f"{counted(counts['exact', 'passed'], 'table')} and fail in {counts['exact', 'failed']}.",
        f"Of {counted(len(comparisons), 'comparison')} of simulated with exact values, "
        f"{counts['simulated', 'passed']} agree and {counts['simulated', 'failed']} fail.",
    ]
    left_out = {"row": sum(map(len, untested.values())), "whole table": counts["exact", "skipped"]}
    if parts := [counted(count, noun) for noun, count in left_out.items() if count]:
        summary.append(f"Not tested: {' and '.join(parts)}.")
    return Verification(checks, summary)


def _findings(run: StoredRun, files: Mapping[str, bytes], false_alarms: float) -> Iterator[Finding]:
    # A file that is listed and lost fails the check of the files.
    left = [file for file in run.entry["files"] if file.endswith(".csv") and file in files]
    show = run.config.get("show") or []
    for key in FILE_ONLY:
        if key in show and (file := _file_of(run, key)) in left:
            left.remove(file)
    if not left:
        return
    try:
        experiment = run.load(_without_simulation(run.config))
        fresh = tables_as_text(experiment)
    except UserError as cause:
        yield from (Check("exact", file, "skipped", [f"{file}: not tested, as {cause}"]) for file in left)
        return

    tables = {}
    for key in fresh:
        if (key in show or not show) and (file := _file_of(run, key)) in left:
            left.remove(file)
            try:
                table = OwnTable(run, key, file, read_cells(files[file]), experiment, fresh)
            except ValueError as error:
                yield Check.of_problems("exact", file, [f"{file} cannot be read: {error}"])
                continue
            if problem := table.wrong_shape():
                yield Check.of_problems("exact", file, [problem])
            else:
                tables[key] = table
                yield from _check_table(table, false_alarms)
    if {"errors", "quotients"} <= tables.keys():
        problems = list(quotients_off_their_means(tables["errors"], tables["quotients"]))
        yield Check.of_problems("files", f"{tables['quotients'].file} beside its means", problems)
    yield from (Check("exact", file, "skipped", [f"{file}: not tested, as {NO_EXACT}"]) for file in left)


def _file_of(run: StoredRun, key: str) -> str:
    """The file of a table. Only the run's main table has no key in its name."""
    with_key = f"{run.name}-{key}.csv"
    return with_key if with_key in run.entry["files"] else f"{run.name}.csv"


def _without_simulation(config: Mapping[str, Any]) -> dict[str, Any]:
    """The changes to a config that leave its exact values, and next to no draws."""
    show = [key for key in config.get("show", []) if key not in (*FILE_ONLY, GRID)]
    if "paths" in config:
        if not config.get("exact", True):
            raise UserError(f"its config in {MANIFEST} has exact: false")
        # The quotients on a grid are corrected by way of the errors.
        return {"paths": 0, "show": [*show, "errors"] if "show" in config else None}
    changes: dict[str, Any] = {"samples": 1, "show": show or None}
    if isinstance(config.get("repeats"), int):
        changes["repeats"] = 1
    return changes


def _check_table(table: OwnTable, false_alarms: float) -> Iterator[Finding]:
    yield Check.of_problems("exact", table.file, list(table.differences()))
    for row in table.stored.to_dict("records") if table.run.has_own_models else []:
        if table.is_of_own_model(row):
            yield table.untested(row, NO_EXACT)
    if table.key in ("errors", "quotients"):
        yield from compare_errors(table, false_alarms)
    elif table.key == "summary":
        yield from compare_summary(table)
    elif "count" in table.fresh:
        yield from compare_counts(table)
    elif "method" in table.fresh:
        yield from compare_methods(table)
