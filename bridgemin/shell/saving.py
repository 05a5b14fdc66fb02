"""Saving results for --out and --plot, and telling the user what became of any files that were already there."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from bridgemin.errors import Refusal
from bridgemin.names import NO_EXAMPLE, ROLES
from bridgemin.options import Dialect
from bridgemin.outputs.report import Report
from bridgemin.outputs.text import as_page
from bridgemin.remarks import about_the
from bridgemin.shell.console import print_remarks, print_reports, tell

if TYPE_CHECKING:
    from bridgemin.outputs.folder import Results


def save_files(all_results: Sequence["Results"], quiet: bool, remeasure: bool = False) -> None:
    """Write the results, and print the remarks on any existing files that were kept or renamed."""
    # Imported late, here and below, since most runs write no folder.
    from bridgemin.outputs.folder import publish

    print_remarks([Report("", logbook=publish(all_results, remeasure))], quiet)


def hand_over(
    report: Report,
    given: Mapping[str, Any],
    asked: Mapping[str, Any],
    series: Mapping[str, Any],
    began: float,
    records: Mapping[str, Any] = MappingProxyType({}),
    command: str | None = None,
) -> None:
    """Plot, save and print the report of a command that has no config. Files come first, as they may fail.

    Args:
        report: The report, whose name is the name of the run.
        given: The command's arguments.
        asked: The checked options that decided the results, for the manifest.
        series: The points of each series that was read, or its refusal.
        began: The value of `time.perf_counter()` when the command began its work.
        records: The points of a guide and of an example, under the option that named each.
        command: The command line, if --out is to write a page that quotes it.
    """
    read = {option: points for option, points in records.items() if points not in (None, NO_EXAMPLE)}
    inputs = [Path(given[option]) for option in ("file", *read) if given[option] not in (None, "-")]
    for option, points in read.items():
        report.logbook.notes += [about_the(ROLES[option], note) for note in points.logbook.notes]
        asked = {**asked, f"{option}_value": given[f"{option}_value"]}
        series = {**series, f"({ROLES[option]})": points}
    if given["plot"] is not None:
        from bridgemin.outputs.figures.rendering import save_figure

        (make_figure,) = report.figures.values()
        save_figure(make_figure(), Path(given["plot"]), inputs)
    if given["out"] is not None:
        from bridgemin.outputs.folder import Results, render_files
        from bridgemin.outputs.manifest import manifest_entry

        how_to_read = {key: value for key, value in asdict(Dialect.among(given)).items() if value}
        config = {"points": {"file": given["file"]}, **how_to_read}
        config |= {key: value for key, value in asked.items() if value is not None}
        digests = {name: points.digest() for name, points in series.items() if not isinstance(points, Refusal)}
        folder, files = Path(given["out"]), render_files(report)
        entry = manifest_entry(report, {"config": config, "points_sha256": digests}, files, time.perf_counter() - began)
        if command is not None:
            files[f"{report.name}.md"] = as_page(report, given["file"], command).encode()
        save_files([Results(folder, files, {report.name: entry}, inputs)], given["quiet"])
        if not given["quiet"]:
            note_written(folder, files)
    print_reports([report], given["form"], given["quiet"])


def note_written(folder: Path, files: Mapping[str, bytes]) -> None:
    tell("Note", f"wrote {len(files)} files and a manifest to {folder}")
