"""The record of how each run in a folder was made, and of which files are ours."""

import json
import platform
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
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
# The keys of a run's entry that are ignored in deciding whether two runs are the same. `used` is among them because
# it follows from the settings, except for its last digits.
CIRCUMSTANCES = ("versions", "seconds", "used")


def digest(content: bytes) -> str:
    """The SHA-256 by which the manifest knows a file."""
    return sha256(content).hexdigest()


def is_measured(name: str, content: bytes) -> bool:
    """Whether a file is a table of measured time and memory, which differs from run to run."""
    header = content.partition(b"\n")[0]
    return name.endswith(".csv") and b"time_ratio" in header


@cache
def _library_versions() -> dict[str, str]:
    from importlib.metadata import version

    return {name: version(name) for name in LIBRARIES}


def manifest_entry(
    report: Report, resolved: Mapping[str, Any], files: Mapping[str, bytes], seconds: float
) -> dict[str, Any]:
    """The record of one run. `resolved` is everything that decided its results, as plain data."""
    return {
        **resolved,
        "used": report.used,
        "notes": once_each(report.logbook.notes, as_flag),
        "warnings": once_each(report.logbook.warnings, as_flag),
        "versions": {"bridgemin": __version__, "python": platform.python_version(), **_library_versions()},
        "seconds": round(seconds, 2),
        "files": {name: digest(content) for name, content in files.items()},
    }


def _comparable(entry: Mapping[str, Any]) -> str:
    """An entry without its CIRCUMSTANCES, as JSON for comparison: there a tuple is a list and NaN equals itself."""
    return json.dumps({key: value for key, value in entry.items() if key not in CIRCUMSTANCES}, sort_keys=True)


@dataclass(frozen=True)
class Manifest:
    """The content of manifest.json.

    Attributes:
        runs: The entry of each run, by the run's name.
        pages: The digest of each file that covers all the runs together, such as the README.md of `reproduce`. They are
            listed separately because readers of format 1 assume that every file of a run is a table or a plot.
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
            # Each file is listed only under the run that wrote it last.
            still_its_own = {file: recorded for file, recorded in run["files"].items() if file not in files}
            runs[name] = run | {"files": still_its_own}
        for name, entry in entries.items():
            # If a run gives the same results again, the entry of the run that first wrote them is kept.
            runs[name] = self.runs[name] if _comparable(self.runs.get(name, {})) == _comparable(entry) else entry
        of_runs = {file for entry in entries.values() for file in entry["files"]}
        pages = {file: recorded for file, recorded in self.pages.items() if file not in files}
        pages |= {file: digest(content) for file, content in files.items() if file not in of_runs}
        return Manifest(dict(sorted(runs.items())), pages)

    def encode(self) -> bytes:
        content: dict[str, Any] = {"format": FORMAT, "runs": self.runs}
        if self.pages:
            content["pages"] = self.pages
        return (json.dumps(content, indent=1) + "\n").encode()
