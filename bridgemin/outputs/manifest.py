"""The record of how each run in a folder was made, and of which files are ours."""

import json
import platform
from collections.abc import Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

from bridgemin import __version__
from bridgemin.errors import UserError
from bridgemin.outputs.report import Report
from bridgemin.remarks import as_flag, once_each

MANIFEST = "manifest.json"
FORMAT = 1
# The libraries on which the bytes of the results depend.
LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib")
# The keys of a run's entry that say how it went, and not what it was or what came of it. What it `used`
# follows from its settings, but for the last digits.
CIRCUMSTANCES = ("versions", "seconds", "used")


def digest(content: bytes) -> str:
    """The SHA-256 by which the manifest knows a file."""
    return sha256(content).hexdigest()


def is_measured(name: str, content: bytes) -> bool:
    """Tables of time and memory differ from run to run."""
    header = content.partition(b"\n")[0]
    return name.endswith(".csv") and b"time_ratio" in header


def manifest_entry(
    report: Report, resolved: Mapping[str, Any], files: Mapping[str, bytes], seconds: float
) -> dict[str, Any]:
    """The record of one run. `resolved` is everything that decided its results, as plain data."""
    from importlib.metadata import version

    libraries = {name: version(name) for name in LIBRARIES}
    return {
        **resolved,
        "used": report.used,
        "notes": once_each(report.notes, as_flag),
        "warnings": once_each(report.warnings, as_flag),
        "versions": {"bridgemin": __version__, "python": platform.python_version(), **libraries},
        "seconds": round(seconds, 2),
        "files": {name: digest(content) for name, content in files.items()},
    }


def _what_came_of(entry: Mapping[str, Any]) -> str:
    """As JSON, in which a tuple is a list and NaN equals itself."""
    return json.dumps({key: value for key, value in entry.items() if key not in CIRCUMSTANCES}, sort_keys=True)


@dataclass(frozen=True)
class Manifest:
    """The content of manifest.json.

    Attributes:
        runs: The entry of each run, by the run's name.
        pages: The digest of each file that speaks of all the runs together, such as the README.md of `reproduce`.
            They stand apart because readers of format 1 take every file of a run for a table or a plot.
    """

    runs: dict[str, Any] = field(default_factory=dict)
    pages: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        """The manifest of a folder, which is empty if no run has written there."""
        path = folder / MANIFEST
        if not path.is_file():
            return cls()
        try:
            content = json.loads(path.read_bytes())
            if content["format"] == FORMAT and all(isinstance(run["files"], dict) for run in content["runs"].values()):
                return cls(dict(content["runs"]), dict(content.get("pages", {})))
        except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            pass
        raise UserError(f"{path}: this is not a manifest of this version of bridgemin; move it, or use another folder")

    def after(self, entries: Mapping[str, Any], files: Mapping[str, bytes]) -> "Manifest":
        """The manifest once the runs of `entries` have written `files`. A file that no entry lists is a page."""
        runs = {}
        for name, run in self.runs.items():
            # A file has one author: the run that wrote it last.
            still_its_own = {file: recorded for file, recorded in run["files"].items() if file not in files}
            runs[name] = run | {"files": still_its_own}
        for name, entry in entries.items():
            # The same results keep the record of the run that first wrote them.
            runs[name] = self.runs[name] if _what_came_of(self.runs.get(name, {})) == _what_came_of(entry) else entry
        of_runs = {file for entry in entries.values() for file in entry["files"]}
        pages = {file: recorded for file, recorded in self.pages.items() if file not in files}
        pages |= {file: digest(content) for file, content in files.items() if file not in of_runs}
        return Manifest(dict(sorted(runs.items())), pages)

    def encode(self) -> bytes:
        """The bytes of manifest.json."""
        content: dict[str, Any] = {"format": FORMAT, "runs": self.runs}
        if self.pages:
            content["pages"] = self.pages
        return (json.dumps(content, indent=1) + "\n").encode()
