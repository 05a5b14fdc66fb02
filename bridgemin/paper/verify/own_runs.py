"""`verify` for a user's own runs: exact values are computed afresh, and simulated ones are tested against them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from bridgemin.core.base import AccuracyError
from bridgemin.core.bridge.interval_methods import METHODS
from bridgemin.core.expected_error.limit_fit import WITH_LOG
from bridgemin.errors import UserError
from bridgemin.experiments.config.loading import Experiment
from bridgemin.outputs.table_differences import Differences, Version
from bridgemin.paper.verify import own_tables
from bridgemin.paper.verify.comparison import Comparison, settle
from bridgemin.paper.verify.integrity import TOLERANCE
from bridgemin.paper.verify.outcome import Check, Verification
from bridgemin.paper.verify.stored_runs import StoredRun, read_cells, tables_as_text
from bridgemin.remarks import counted

# The columns that the draws decide.
SIMULATED_COLUMNS = {"paths", "mean", "quotient", "estimate", "count", "frequency", "se", "ci_low", "ci_high"}
# The columns that depend on the release or on the number of draws.
UNCOMPARED_COLUMNS = {"exact_error", "ci_method"}
# The columns that an older release did not write.
LATER_COLUMNS = {"assumed_sigma2", "known_limit", "form"}
RANDOM_METHODS = [name for name, method in METHODS.items() if method.random]


def verify_own_runs(runs: Sequence[StoredRun], files: Mapping[str, bytes], false_alarms: float) -> Verification:
    """Check the tables of these runs. Each comparison gets an equal share of `false_alarms`."""
    findings = [finding for run in runs for finding in _findings(run, files)]
    checks = [finding for finding in findings if isinstance(finding, Check)]
    comparisons = [finding for finding in findings if isinstance(finding, Comparison)]
    for comparison in comparisons:
        settle([comparison], false_alarms / len(comparisons))
        checks.append(Check.of_comparison("simulated", comparison))

    counts = Counter((check.group, check.status) for check in checks)
    summary = [
        f"In {counted(len(runs), 'run')} of your own, the exact columns agree with a fresh computation in "
        f"{counted(counts['exact', 'passed'], 'table')} and fail in {counts['exact', 'failed']}.",
        f"Of {counted(len(comparisons), 'comparison')} of simulated with exact values, "
        f"{counts['simulated', 'passed']} agree and {counts['simulated', 'failed']} fail.",
    ]
    if skipped := [check.name for check in checks if check.status == "skipped"]:
        summary.append(f"Not tested: {', '.join(skipped)}.")
    return Verification(checks, summary)


def _findings(run: StoredRun, files: Mapping[str, bytes]) -> Iterator[Check | Comparison]:
    # A file that is listed and lost fails the check of the files.
    left = [file for file in run.entry["files"] if file.endswith(".csv") and file in files]
    try:
        experiment = run.without_simulation()
        fresh_tables = tables_as_text(experiment)
    except (UserError, AccuracyError) as cause:
        yield from (_untested("exact", file, str(cause)) for file in left)
        return

    sound = {}
    for key, fresh in fresh_tables.items():
        if (file := run.file_of(key)) not in left:
            continue
        left.remove(file)
        try:
            stored = read_cells(files[file])
            problems = _differences(file, stored, fresh)
        except ValueError as error:
            problems = [f"{file} cannot be read: {error}"]
        yield Check.of_problems("exact", file, problems)
        if not problems:
            sound[key] = stored
            outcomes = list(_test_table(file, stored.assign(exact=fresh.get("exact")), run, key, experiment))
            yield from (outcome for outcome in outcomes if isinstance(outcome, Comparison))
            for reason, count in Counter(outcome for outcome in outcomes if isinstance(outcome, str)).items():
                yield _untested("simulated", f"{counted(count, 'row')} of {file}", reason)
    if {"errors", "quotients"} <= sound.keys():
        file, rows = run.file_of("quotients"), own_tables.quotients_off_their_means(sound["errors"], sound["quotients"])
        problems = [f"{file}, {row}: the quotient is not that of the means" for row in rows]
        yield Check.of_problems("files", f"{file} beside its means", problems)
    yield from (_untested("exact", file, own_tables.NO_EXACT) for file in left)


def _differences(file: str, stored: pd.DataFrame, fresh: pd.DataFrame) -> list[str]:
    """A line for each column, row, label or exact value in which a table is not as a fresh computation gives it."""
    columns = set(fresh.columns) - UNCOMPARED_COLUMNS - (LATER_COLUMNS - set(stored.columns))
    if missing := sorted(columns - set(stored.columns)):
        return [f"{file} has no column {column}" for column in missing]
    if "method" in fresh:
        stored, fresh = (table[~table["method"].isin(RANDOM_METHODS)] for table in (stored, fresh))
    if "form" in fresh and "form" not in stored and len(stored) == len(fresh):
        # Older releases fitted only one form, so only the rows that still have it can be computed again.
        stored, fresh = (table[fresh["form"] == WITH_LOG] for table in (stored, fresh))
    one, other = (table.to_csv(index=False).encode() for table in (stored, fresh))
    versions = Version("the file", one), Version("a fresh computation", other)
    return list(Differences(file, *versions, TOLERANCE, only=columns - SIMULATED_COLUMNS))


def _test_table(file: str, table: pd.DataFrame, run: StoredRun, key: str, loaded: Experiment) -> own_tables.Outcomes:
    if key in ("errors", "quotients"):
        yield from own_tables.compare_errors(file, table, run, key)
    elif key == "distribution":
        yield from own_tables.compare_distribution(file, table, run.config["paths"], loaded)
    elif key == "summary":
        yield from own_tables.compare_summary(file, table, run.config["samples"], loaded)
    elif "count" in table:
        yield from own_tables.compare_counts(file, table, run.config["samples"])
    elif "method" in table:
        yield from ("verify has no test for a random method" for name in table["method"] if name in RANDOM_METHODS)


def _untested(group: str, what: str, reason: str) -> Check:
    return Check(group, what, "skipped", [f"{what}: not tested, as {reason}"])
