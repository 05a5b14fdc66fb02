"""Checks that a folder is a complete, unedited run of the paper's experiments."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath

from bridgemin.experiments.config.packaged import BEYOND, packaged_drafts
from bridgemin.outputs.manifest import MANIFEST, digest, is_measured
from bridgemin.outputs.report import Report
from bridgemin.outputs.table_differences import Differences, Tolerance, Version
from bridgemin.outputs.text import as_csv
from bridgemin.paper.verify.folders import read_folder, recorded_digests
from bridgemin.paper.verify.outcome import Check
from bridgemin.paper.verify.reruns import run_changed

# The columns that no seed changes.
FIXED_COLUMNS = {"exact", "sigma2", "probability", "rise", "conjectured_limit"}
# Exact values are good to about 1e-8, and their last digits differ between processors.
TOLERANCE = Tolerance(rtol=1e-7, atol=1e-10)


def exact_reports() -> list[Report]:
    """The paper's experiments with their exact values computed afresh, so that a run's own are not taken on trust."""
    # Without paths, a comparison of strategies gives its exact values alone. The others are quick as they are.
    return [run_changed(draft, {"paths": 0} if "strategies" in draft.values else {}) for draft in packaged_drafts()]


def check_integrity(folder: Path, files: Mapping[str, bytes], reports: Sequence[Report]) -> list[Check]:
    """Check each exact value against the `exact_reports`, and each file against the manifest."""
    checks = [check for report in reports for check in _check_exact_values(report, folder, files)]
    expected = [name for report in reports for name in report.file_names() if name in files]
    if (folder / MANIFEST).exists():
        checks += check_digests(folder, "", expected)
    if (folder / BEYOND).is_dir():
        checks += check_digests(folder, BEYOND, expected=[])
    return checks


def _check_exact_values(report: Report, folder: Path, files: Mapping[str, bytes]) -> Iterator[Check]:
    for key, stem in report.stems(report.tables):
        name = f"{stem}.csv"
        if name not in files:
            continue
        frame = report.tables[key].frame
        # Table 1's probabilities are partly random, and are checked against the paper instead.
        columns = FIXED_COLUMNS - {"probability"} if "method" in frame else FIXED_COLUMNS
        stored = Version(str(folder), files[name])
        fresh = Version("a fresh computation", as_csv(frame).encode())
        yield Check.of_problems("exact", name, list(Differences(name, stored, fresh, TOLERANCE, columns)))


def check_digests(folder: Path, part: str, expected: Sequence[str]) -> Iterator[Check]:
    """Check each file against its digest in the manifest. Statistical tests miss a small edit, or one to LaTeX."""
    digests = recorded_digests(folder / part)
    files = read_folder(folder / part)
    if not digests:
        path = PurePosixPath(part, MANIFEST)
        yield Check("files", str(path), "failed", [f"{path}: the file is missing"])
    for name in dict.fromkeys([*expected, *digests]):
        path = PurePosixPath(part, name)
        problems = []
        if name not in files:
            problems.append(f"{path}: the file is missing")
        elif digests and digests.get(name) != digest(files[name]) and not is_measured(name, files[name]):
            problems.append(f"{path}: it is not the file that the run in {MANIFEST} wrote")
        yield Check.of_problems("files", str(path), problems)
