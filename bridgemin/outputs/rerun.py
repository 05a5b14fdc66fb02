"""Finding the files of an earlier run that may be kept, because a run with the same settings gave the same results.

Timings differ on every run, and the last digits of numbers differ between processors. Neither is a new result.
"""

import re
from collections.abc import Mapping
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
                if all(name in earlier for name in twins):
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
        return {name: content for name, content in earlier.items() if self._says_the_same(name, earlier)}

    def _says_the_same(self, name: str, earlier: Mapping[str, bytes]) -> bool:
        old, new = earlier[name], self.files[name]
        if name.endswith(".csv"):
            return old == new or _only_rounding_differs(old, new)
        if name.endswith(TYPESET_SUFFIXES):
            return old == new or _only_last_digits_differ(old, new)
        # A PDF holds its coordinates to many digits, so the PNG of the same plot decides whether it has changed.
        picture = str(Path(name).with_suffix(".png"))
        return picture in earlier and earlier[picture] == self.files[picture]


def _only_rounding_differs(one: bytes, other: bytes) -> bool:
    """Whether two CSV files have the same header, and cells that agree to within rounding."""
    same_header = one.partition(b"\n")[0] == other.partition(b"\n")[0]
    return same_header and not any(Differences("", Version("", one), Version("", other), ROUNDING))


def _only_last_digits_differ(one: bytes, other: bytes) -> bool:
    """Whether two LaTeX or Markdown files differ only by rounding. An equal number in a new format is a real change."""
    # Text and numbers alternate in these lists.
    first, second = (_NUMBER.split(_POWER_IN_LATEX.sub(rb"e\1", text)) for text in (one, other))
    if first[::2] != second[::2]:
        return False
    changed = ((a.decode(), b.decode()) for a, b in zip(first[1::2], second[1::2], strict=True) if a != b)
    return all(float(a) != float(b) and ROUNDING.agree(a, b) for a, b in changed)
