"""Finding the files of an earlier run that may be kept, because a run with the same settings gave the same results.

Timings differ on every run, and the last digits of numbers differ between processors. Neither is a new result. But
only numbers may differ: a kept file is always one that this version could have written.
"""

import re
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from bridgemin.outputs.files import content_of
from bridgemin.outputs.manifest import Manifest, digest, is_measured
from bridgemin.outputs.report import TABLE_FORMATS
from bridgemin.outputs.table_differences import Differences, Tolerance, Version

# Between processors, the packaged results differ by under 1e-10 of their size, or for errors near 0 by under 1e-14.
ROUNDING = Tolerance(rtol=1e-9, atol=1e-13)
TYPESET_SUFFIXES = (".tex", ".md")
# The keys of a run's entry that decide its results.
SETTINGS = ("config", "points_sha256")
# Coordinates in a PDF are in points, so this is far under what any printer resolves.
SAME_PLACE = Tolerance(rtol=0, atol=1e-4)
_PDF_STREAM = re.compile(rb"stream\n(.*?)\nendstream", re.DOTALL)
_NUMBER = re.compile(rb"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
_POWER_IN_LATEX = re.compile(rb"\\times 10\^\{(-?\d+)\}")


class Rerun:
    """A comparison of new `files`, and their manifest `entries`, with those already in the folder."""

    def __init__(self, folder: Path, manifest: Manifest, files: Mapping[str, bytes], entries: Mapping[str, Any]):
        self.folder, self.manifest, self.files, self.entries = folder, manifest, files, entries
        # For each run with the same settings as before, its earlier files.
        self.repeated: dict[str, dict[str, bytes]] = {}
        for run, entry in entries.items():
            earlier = manifest.runs.get(run)
            if earlier and all(earlier.get(key) == entry.get(key) for key in SETTINGS):
                self.repeated[run] = self._unedited(earlier["files"])

    def earlier_timings(self) -> dict[str, bytes]:
        """The earlier tables of time and memory, as CSV and LaTeX, by file name."""
        timings: dict[str, bytes] = {}
        for earlier in self.repeated.values():
            for table in (name for name in earlier if is_measured(name, self.files[name])):
                twins = [str(Path(table).with_suffix(f".{ending}")) for ending in TABLE_FORMATS]
                if all(name in earlier and _words(earlier[name]) == _words(self.files[name]) for name in twins):
                    timings |= {name: earlier[name] for name in twins}
        return timings

    def same_but_for_rounding(self) -> dict[str, bytes]:
        """The earlier files that differ from the new only by rounding. The CSV decides, as it has all the digits."""
        staying: dict[str, bytes] = {}
        agreeing_runs = 0
        for run, earlier in self.repeated.items():
            same = self._saying_the_same(earlier)
            tables = (name for name in self.entries[run]["files"] if name.endswith(".csv"))
            if all(name in same or is_measured(name, self.files[name]) for name in tables):
                staying |= same
                agreeing_runs += 1
        if agreeing_runs == len(self.entries):
            staying |= self._saying_the_same(self._unedited(self.manifest.pages))
        return staying

    def _unedited(self, digests: Mapping[str, str]) -> dict[str, bytes]:
        found = {name: content_of(self.folder / name) for name in digests if name in self.files}
        return {name: content for name, content in found.items() if content and digest(content) == digests[name]}

    def _saying_the_same(self, earlier: Mapping[str, bytes]) -> dict[str, bytes]:
        return {name: content for name, content in earlier.items() if _says_the_same(name, content, self.files[name])}


def _says_the_same(name: str, old: bytes, new: bytes) -> bool:
    if old == new:
        return True
    if name.endswith(".csv"):
        return _only_rounding_differs(old, new)
    if name.endswith(TYPESET_SUFFIXES):
        return _only_last_digits_differ(old, new)
    return name.endswith(".pdf") and _only_coordinates_differ(old, new)


def _only_rounding_differs(one: bytes, other: bytes) -> bool:
    """Whether two CSV files have the same header, and cells that agree to within rounding."""
    same_header = one.partition(b"\n")[0] == other.partition(b"\n")[0]
    return same_header and not any(Differences("", Version("", one), Version("", other), ROUNDING))


def _only_last_digits_differ(one: bytes, other: bytes) -> bool:
    """Whether two LaTeX or Markdown files differ only by rounding. An equal number in a new format is a real change."""
    changed = _changed_numbers(one, other)
    return _words(one) == _words(other) and all(float(a) != float(b) and ROUNDING.agree(a, b) for a, b in changed)


def _only_coordinates_differ(one: bytes, other: bytes) -> bool:
    """Whether two PDF files have the same structure and fonts, and draw the same things in all but the same places."""
    # Structure and compressed streams alternate in these lists. The structure's numbers are lengths and offsets.
    first, second = _PDF_STREAM.split(one), _PDF_STREAM.split(other)
    if list(map(_words, first[::2])) != list(map(_words, second[::2])):
        return False
    try:
        streams = [list(map(zlib.decompress, pair)) for pair in zip(first[1::2], second[1::2], strict=True)]
    except zlib.error:
        return False
    return all(
        _words(old) == _words(new) and all(SAME_PLACE.agree(a, b) for a, b in _changed_numbers(old, new))
        for old, new in streams
        if old != new
    )


def _split_at_numbers(text: bytes) -> list[bytes]:
    """A list in which the text between numbers alternates with those numbers."""
    return _NUMBER.split(_POWER_IN_LATEX.sub(rb"e\1", text))


def _words(text: bytes) -> list[list[bytes]]:
    """All of a file but its numbers and its spacing. A PDF wraps its lines at places that depend on its numbers."""
    return [part.split() for part in _split_at_numbers(text)[::2]]


def _changed_numbers(one: bytes, other: bytes) -> Iterator[tuple[str, str]]:
    pairs = zip(_split_at_numbers(one)[1::2], _split_at_numbers(other)[1::2], strict=False)
    return ((a.decode(), b.decode()) for a, b in pairs if a != b)
