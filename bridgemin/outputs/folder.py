"""A folder of results: CSV, LaTeX and plots, written so that no file which was there before is lost."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import Any

from bridgemin.errors import refusal
from bridgemin.logbook import Logbook
from bridgemin.outputs.files import content_of, is_one_of, locked, staging_in, write_files
from bridgemin.outputs.manifest import MANIFEST, Manifest, digest
from bridgemin.outputs.report import Figure, Report
from bridgemin.outputs.rerun import SETTINGS, Rerun
from bridgemin.outputs.text import as_csv
from bridgemin.remarks import Remark, Setting, ShellOnly


def render_files(report: Report) -> dict[str, bytes]:
    """The content of each of the report's files, by name."""
    return table_files(report) | figure_files(figures_of(report))


def table_files(report: Report) -> dict[str, bytes]:
    # This is imported late because it needs pandas, which an answer in sentences does not.
    from bridgemin.outputs.latex import as_latex

    files = {}
    for key, stem in report.stems(report.tables):
        files[f"{stem}.csv"] = as_csv(report.tables[key].frame).encode()
        files[f"{stem}.tex"] = as_latex(report.tables[key]).encode()
    return files


def figures_of(report: Report) -> dict[str, Figure]:
    """The data of each of the report's figures, by the stem of its files. They can be sent to another process."""
    return {stem: report.figures[key]() for key, stem in report.stems(report.figures)}


def load_plotting() -> None:
    """Import what `figure_files` needs, for a process that has time to spare before its first figure."""
    for module in ("bridgemin.outputs.figures.rendering", "matplotlib.backends.backend_pdf", "fontTools.subset"):
        import_module(module)


def figure_files(figures: Mapping[str, Figure]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for stem, figure in figures.items():
        # Matplotlib is slow to import, and many reports have no figure.
        from bridgemin.outputs.figures.rendering import render_figure

        files |= {f"{stem}.{ending}": content for ending, content in render_figure(figure).items()}
    return files


def check_folder(folder: Path) -> None:
    """Make the folder, and refuse it if it cannot take results. This is better done before a long run than after."""
    with staging_in(folder):
        Manifest.read(folder)


def protect_inputs(folder: Path, names: Iterable[str], inputs: Sequence[Path]) -> None:
    """Refuse to write results under these names if one of them is a file that the run reads."""
    for name in names:
        if is_one_of(folder / name, inputs):
            cause = (ShellOnly("--out "), f"{folder}: a result could overwrite the input {folder / name}")
            raise refusal("result over input", cause, remedy="use another folder")


def warnings_of_unnamed_run(folder: Path, name: str, resolved: Mapping[str, Any], remedy: str) -> list[Remark]:
    """A warning if a run that only has its command's `name` is about to replace one with another config or data."""
    earlier = Manifest.read(folder).runs.get(name)
    if earlier is None or all(earlier.get(key) == resolved.get(key) for key in SETTINGS):
        return []
    cause = f"this run has no name, so it replaces the run {name} in {folder}, which had another config or other data"
    return [Remark("unnamed run", cause, f"to keep both, {remedy}")]


@dataclass(frozen=True)
class Results:
    """What some runs write to one folder.

    Attributes:
        folder: Where to write.
        files: The content of each file, by name.
        entries: The manifest entry of each run, by the run's name.
        inputs: The files that the runs read. They are never replaced or renamed.
        known_as_ours: The names of existing files that may be replaced, though the manifest does not list them.
    """

    folder: Path
    files: Mapping[str, bytes]
    entries: Mapping[str, Any]
    inputs: Sequence[Path] = ()
    known_as_ours: Sequence[str] = ()


def publish(all_results: Sequence[Results], remeasure: bool = False) -> Logbook:
    """Write the files of some runs, and record them in the manifests. Either all are written, or none.

    The only files that are simply replaced are those that runs of the same names wrote, and that nobody has edited
    since. Any other file in the way is kept under a new name. So is a file that those earlier runs wrote and these do
    not, which would otherwise pass for one of the new results. Earlier timings, and earlier files that differ from the
    new ones only by rounding, are kept unless the user asks to `remeasure`.

    Returns:
        A warning for each file that was given a new name, and a note for timings that were kept.

    Raises:
        UserError: If a folder cannot take the files, or one of them would replace an input.
    """
    files: dict[Path, bytes] = {}
    manifests: dict[Path, bytes] = {}
    new_names: dict[Path, Path] = {}
    logbook = Logbook()
    with ExitStack() as locks:
        for results in all_results:
            folder = results.folder
            protect_inputs(folder, results.files, results.inputs)
            check_folder(folder)
            locks.enter_context(locked(folder))
            manifest = Manifest.read(folder)
            if not remeasure:
                rerun = Rerun(folder, manifest, results.files, results.entries)
                timings = rerun.earlier_timings()
                results = _with_files(results, rerun.same_but_for_rounding() | timings)
                if timings:
                    cause = f"{folder / next(iter(timings))} keeps the timings of an earlier run"
                    remedy = (Setting("remeasure", True), " replaces them")
                    logbook.note("timings kept", cause, remedy=remedy)
            for name, reason in (_in_the_way(results, manifest) | _left_over(results, manifest)).items():
                new_names[folder / name] = folder / _unused_name(folder, name)
                cause = f"{folder / name} {reason}; it is kept as {new_names[folder / name].name}"
                logbook.warn(f"{folder / name} kept", cause)
            files |= {folder / name: content for name, content in results.files.items()}
            manifests[folder / MANIFEST] = manifest.after(results.entries, results.files).encode()
        # Manifests go last. After a crash before them, the next run keeps copies rather than losing anything.
        write_files(files | manifests, set_aside=new_names)
    return logbook


def _with_files(results: Results, files: Mapping[str, bytes]) -> Results:
    entries = {
        run: entry | {"files": entry["files"] | {name: digest(files[name]) for name in files.keys() & entry["files"]}}
        for run, entry in results.entries.items()
    }
    return replace(results, files={**results.files, **files}, entries=entries)


def _in_the_way(results: Results, manifest: Manifest) -> dict[str, str]:
    """The existing files whose content would be lost, each with the reason why it is not ours to replace."""
    replaceable = manifest.pages | _written_earlier(manifest, results.entries)
    authors = {file: name for name, run in manifest.runs.items() for file in run["files"]}
    reasons = {}
    for name, content in results.files.items():
        if not os.path.lexists(results.folder / name) or name in results.known_as_ours:
            continue
        found = content_of(results.folder / name)
        if found == content:
            continue
        if name in replaceable:
            if found is None or digest(found) != replaceable[name]:
                reasons[name] = "was edited after bridgemin wrote it"
        elif name in authors:
            reasons[name] = f"belongs to another run, {authors[name]}"
        else:
            reasons[name] = "was there already, and the manifest does not list it as a result"
    return reasons


def _left_over(results: Results, manifest: Manifest) -> dict[str, str]:
    """The files that earlier runs of the same names wrote and these runs do not, each with that as its reason."""
    folder, files, entries = results.folder, results.files, results.entries
    earlier = _written_earlier(manifest, entries)
    of_other_runs = {file for name, run in manifest.runs.items() if name not in entries for file in run["files"]}
    reasons = {}
    for name in earlier:
        if name in files or name in of_other_runs or name == MANIFEST:
            continue
        # A manifest can be edited, and must not make us rename anything outside its folder.
        is_in_folder = Path(name).name == name
        if is_in_folder and (folder / name).is_file() and not is_one_of(folder / name, results.inputs):
            reasons[name] = "is from an earlier run, and this run does not write it"
    return reasons


def _written_earlier(manifest: Manifest, run_names: Iterable[str]) -> dict[str, str]:
    """The recorded digest of each file of the runs with these names."""
    runs = (manifest.runs[name] for name in run_names if name in manifest.runs)
    return {file: recorded for run in runs for file, recorded in run["files"].items()}


def _unused_name(folder: Path, name: str) -> str:
    """The new ending keeps `verify`, and patterns such as *.csv, from taking the file for a result."""
    candidates = (f"{name}.kept-{number}" for number in count(1))
    return next(candidate for candidate in candidates if not os.path.lexists(folder / candidate))
