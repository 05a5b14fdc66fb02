"""A folder of results: CSV, LaTeX and plots, written so that no file which was there before is lost."""

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from bridgemin.errors import UserError
from bridgemin.outputs.files import is_one_of, locked, write_files
from bridgemin.outputs.manifest import MANIFEST as MANIFEST
from bridgemin.outputs.manifest import Manifest, digest
from bridgemin.outputs.report import Report
from bridgemin.outputs.text import as_csv


def render_files(report: Report) -> dict[str, bytes]:
    """The content of each of the report's files, by name."""
    # This brings pandas, which an answer in sentences does without.
    from bridgemin.outputs.latex import as_latex

    files = {}
    for key, stem in report.stems(report.tables):
        files[f"{stem}.csv"] = as_csv(report.tables[key].frame).encode()
        files[f"{stem}.tex"] = as_latex(report.tables[key]).encode()
    for key, stem in report.stems(report.figures):
        # Matplotlib is slow to import, and many reports have no figure.
        from bridgemin.outputs.figures.rendering import render_figure

        figure = report.figures[key]()
        for ending, content in render_figure(figure).items():
            files[f"{stem}.{ending}"] = content
    return files


def check_folder(folder: Path) -> None:
    """Make the folder, and refuse it if it cannot take results. This is better done before a long run than after."""
    write_files(folder, {})
    Manifest.read(folder)


def protect_inputs(folder: Path, names: Iterable[str], inputs: Sequence[Path]) -> None:
    """Refuse to write results under these names if one of them is a file that the run reads."""
    for name in names:
        if is_one_of(folder / name, inputs):
            raise UserError(f"--out {folder}: a result could overwrite the input {folder / name}; use another folder")


def publish(
    folder: Path, files: Mapping[str, bytes], entries: Mapping[str, Any], inputs: Sequence[Path] = ()
) -> list[str]:
    """Write the files of some runs, and record them in the manifest.

    The only files that are simply replaced are those that runs of the same names wrote, and that nobody has edited
    since. Any other file in the way is kept under a new name. So is a file that those earlier runs wrote and these do
    not, which would otherwise pass for one of the new results.

    Args:
        folder: Where to write.
        files: The content of each file, by name.
        entries: The manifest entry of each run, by the run's name.
        inputs: The files that the runs read. They are never replaced or renamed.

    Returns:
        A warning for each file that was given a new name.

    Raises:
        UserError: If the folder cannot take the files, or one of them would replace an input.
    """
    protect_inputs(folder, files, inputs)
    check_folder(folder)
    with locked(folder):
        manifest = Manifest.read(folder)
        reasons = _in_the_way(folder, files, manifest, entries) | _left_over(folder, files, manifest, entries, inputs)
        new_names = {name: _unused_name(folder, name) for name in reasons}
        # The manifest goes last. After a crash before it, the next run keeps copies rather than losing anything.
        write_files(folder, {**files, MANIFEST: manifest.after(entries, files).encode()}, set_aside=new_names)
    return [f"{folder / name} {reason}; it is kept as {new_names[name]}" for name, reason in reasons.items()]


def _in_the_way(
    folder: Path, files: Mapping[str, bytes], manifest: Manifest, entries: Mapping[str, Any]
) -> dict[str, str]:
    """The existing files whose content would be lost, each with the reason why it is not ours to replace."""
    replaceable = manifest.pages | _written_earlier(manifest, entries)
    authors = {file: name for name, run in manifest.runs.items() for file in run["files"]}
    reasons = {}
    for name, content in files.items():
        if not os.path.lexists(folder / name):
            continue
        found = _digest_on_disk(folder / name)
        if found == digest(content):
            continue
        if name in replaceable:
            if found != replaceable[name]:
                reasons[name] = "was edited after bridgemin wrote it"
        elif name in authors:
            reasons[name] = f"belongs to another run, {authors[name]}"
        else:
            reasons[name] = "was there already, and the manifest does not list it as a result"
    return reasons


def _left_over(
    folder: Path, files: Mapping[str, bytes], manifest: Manifest, entries: Mapping[str, Any], inputs: Sequence[Path]
) -> dict[str, str]:
    """The files that earlier runs of the same names wrote and these runs do not, each with that as its reason."""
    earlier = _written_earlier(manifest, entries)
    of_other_runs = {file for name, run in manifest.runs.items() if name not in entries for file in run["files"]}
    reasons = {}
    for name in earlier:
        if name in files or name in of_other_runs or name == MANIFEST:
            continue
        # A manifest can be edited, and must not make us rename anything outside its folder.
        is_in_folder = Path(name).name == name
        if is_in_folder and (folder / name).is_file() and not is_one_of(folder / name, inputs):
            reasons[name] = "is from an earlier run, and this run does not write it"
    return reasons


def _written_earlier(manifest: Manifest, run_names: Iterable[str]) -> dict[str, str]:
    """The recorded digest of each file of the runs with these names."""
    digests: dict[str, str] = {}
    for name in run_names:
        if name in manifest.runs:
            digests |= manifest.runs[name]["files"]
    return digests


def _digest_on_disk(path: Path) -> str | None:
    """None for what cannot be read, and so cannot be shown to be ours."""
    try:
        return digest(path.read_bytes()) if path.is_file() else None
    except OSError:
        return None


def _unused_name(folder: Path, name: str) -> str:
    """The new ending keeps `verify`, and patterns such as *.csv, from taking the file for a result."""
    candidates = (f"{name}.kept-{number}" for number in count(1))
    return next(candidate for candidate in candidates if not os.path.lexists(folder / candidate))
