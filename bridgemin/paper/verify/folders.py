"""Folders of results: reading one, and comparing two."""

from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath

from bridgemin.errors import UserError, quoted
from bridgemin.outputs.manifest import Manifest, is_measured
from bridgemin.outputs.table_differences import Differences, Tolerance, Version, with_columns
from bridgemin.paper.verify.outcome import Check, Verification

GROUP = "against"
RESULT_SUFFIXES = (".csv", ".tex", ".png", ".pdf")
REPORT = "report.tex"
# The PDF that LaTeX makes of the report. bridgemin does not write it, so it is not a result.
COMPILED_REPORT = "report.pdf"
# Files that `reproduce` did not write in its first release, as patterns. A folder stored by an older release lacks
# them, and must still agree with a new run. Add to this when `reproduce` gains a file.
LATER_FILES = (REPORT, "beyond/eqp-fit*", "example3.1b.*", "beyond/whole-error*")
# The first column of each addition that a table has had since its first release. A run may have any name, so a table
# is known by a column that it always had.
FIRST_LATER_COLUMNS = {
    "observed": ("since", "in_unread_hours", "hdi_low", "covered"),
    "windows": ("width", "strict_coverage", "mean_coverage", "hdi_coverage"),
    "median": ("is_reading",),
    "strategy": ("assumed_sigma2", "location_error", "known_limit"),
    "t": ("minimum", "maximum"),
}


def is_result(name: str) -> bool:
    return Path(name).suffix in RESULT_SUFFIXES and name != COMPILED_REPORT


def is_later_file(name: str) -> bool:
    return any(PurePosixPath(name).match(pattern) for pattern in LATER_FILES)


def read_folder(folder: Path) -> dict[str, bytes]:
    """The content of each table and plot, by file name."""
    try:
        paths = [path for path in sorted(folder.iterdir()) if is_result(path.name) and path.is_file()]
        return {path.name: path.read_bytes() for path in paths}
    except OSError as error:
        raise UserError(f"{error.filename}: cannot read it: {error.strerror}") from None


def recorded_digests(folder: Path) -> dict[str, str]:
    """The digest of each table, plot and report that the folder's manifest lists, by file name.

    The README is left out, since users may well put their own in its place.
    """
    manifest = Manifest.read(folder)
    digests = {name: digest for run in manifest.runs.values() for name, digest in run["files"].items()}
    return {name: digest for name, digest in (digests | manifest.pages).items() if is_result(name)}


def compare_folders(one: Path, other: Path, tolerance: Tolerance, partial: bool = False) -> Verification:
    """One check for each file, in the folders and in the subfolders that both have.

    Files that a folder lacks and its manifest does not list count as one failure, or none if the check is `partial`.
    """
    ours, theirs = _subfolders(one), _subfolders(other)
    checks = []
    never_in: dict[Path, list[str]] = {one: [], other: []}
    for name in [] if partial else sorted(ours ^ theirs):
        holder = one if name in ours else other
        checks.append(Check(GROUP, f"{name}/", "skipped", [f"{name}/ is only in {holder}; not compared"]))
    cells = 0
    parts = ["", *sorted(ours & theirs)]
    for part in parts:
        first, second = read_folder(one / part), read_folder(other / part)
        for name in sorted(first | second):
            path = PurePosixPath(part, name)
            if name not in first or name not in second:
                lacking, holder = (other, one) if name in first else (one, other)
                if name in recorded_digests(lacking / part):
                    checks.append(Check.of_problems(GROUP, str(path), [f"{path}: the file is missing from {lacking}"]))
                elif is_later_file(str(path)) and not partial:
                    message = f"{path} is only in {holder}, and older releases do not write it; not compared"
                    checks.append(Check(GROUP, str(path), "skipped", [message]))
                else:
                    never_in[lacking].append(str(path))
            elif name.endswith(".csv") and not is_measured(name, first[name]):
                versions = Version(str(one), first[name]), Version(str(other), second[name])
                shared = _columns_of_the_older(first[name], second[name])
                if shared is not None:
                    message = f"{path} has more columns on one side, which older releases do not write; not compared"
                    checks.append(Check(GROUP, f"{path}, later columns", "skipped", [message]))
                    versions = with_columns(versions[0], len(shared)), with_columns(versions[1], len(shared))
                differences = Differences(str(path), versions[0], versions[1], tolerance)
                checks.append(Check.of_problems(GROUP, str(path), list(differences)))
                cells += differences.cells_compared
    summary = f"Compared {cells:,} cells within rtol {tolerance.rtol:g} and atol {tolerance.atol:g}."
    failed = {check.name for check in checks if check.status == "failed"}
    causes = [line for part in parts for line in _changed_configs(one / part, other / part, part, failed)]
    verification = Verification(checks, [summary, *causes])
    for folder, names in never_in.items():
        verification.report_missing(GROUP, folder, names, partial)
    if not cells and verification.passed:
        checks.append(Check(GROUP, "tables", "failed", ["the folders have no table in common"]))
    return verification


def _changed_configs(one: Path, other: Path, part: str, failed: Collection[str]) -> Iterator[str]:
    """A line for each run that has a `failed` file and other settings in the two folders, which is the likely cause."""
    if not failed:
        return
    ours, theirs = Manifest.read(one).runs, Manifest.read(other).runs
    for name in sorted(ours.keys() & theirs.keys()):
        if not any(str(PurePosixPath(part, file)) in failed for file in ours[name]["files"]):
            continue
        first, second = (run.get("config") or {} for run in (ours[name], theirs[name]))
        # Another release records other keys.
        is_one_release = ours[name].get("versions") == theirs[name].get("versions")
        changes = [
            f"{key} is {quoted(first.get(key))} in {one} and {quoted(second.get(key))} in {other}"
            for key in first | second
            if first.get(key) != second.get(key) and (is_one_release or (key in first and key in second))
        ]
        if ours[name].get("points_sha256") != theirs[name].get("points_sha256"):
            changes.append("their points are not the same")
        if changes:
            yield f"The configs of {name} differ: {'; '.join(changes)}."


def _columns_of_the_older(*contents: bytes) -> list[str] | None:
    """The columns of the older version of a table, if the newer only adds those of a later release. Otherwise None."""
    older, newer = sorted(
        (content.partition(b"\n")[0].decode("utf-8-sig", "replace").strip().split(",") for content in contents), key=len
    )
    gained = newer[len(older) :]
    is_later = bool(gained) and any(gained[0] in FIRST_LATER_COLUMNS.get(column, ()) for column in older)
    return older if is_later and older == newer[: len(older)] else None


def _subfolders(folder: Path) -> set[str]:
    return {path.name for path in folder.iterdir() if path.is_dir() and read_folder(path)}
