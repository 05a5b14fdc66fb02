"""Finished work on disk, as plain arrays, for --resume."""

import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from bridgemin.errors import UserError
from bridgemin.outputs.files import write_files
from bridgemin.running.blocks import Tally
from bridgemin.running.versions import differences, versions

PREFIX = ".bridgemin-resume-"
# The version of the draws, to which saved work is tied in place of bridgemin's. Raise it with any change to the order
# of draws, to a block size or to what a block sums. A file that does not state it has version 1.
DRAWS_VERSION = "1"


class Checkpoint:
    """The file that holds a run's tallies, numbered in the order in which the command starts its jobs.

    Args:
        folder: The run's --out.
        label: The run's name, which tells its file from those of other runs in the folder.
        fingerprints: The digests by which this run is known, the current one first. Other saved work is refused.
    """

    def __init__(self, folder: Path, label: str, fingerprints: Sequence[str]) -> None:
        self.path = folder / f"{PREFIX}{label}.npz"
        self._fingerprints = fingerprints

    def load(self) -> dict[int, Tally]:
        """The saved tallies, by the number of their job. There are none if nothing was saved."""
        if not self.path.exists():
            if other := next(self.path.parent.glob(f"{PREFIX}*.npz"), None):
                raise _refusal(other, "is for another config")
            return {}
        try:
            with self.path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
                index = json.loads(str(saved["index"]))
                if different := differences({"draws": "1"} | index["versions"], _versions_of_draws()):
                    raise _refusal(self.path, f"is from other versions: {different}")
                if index["config"] not in self._fingerprints:
                    raise _refusal(self.path, "is for another config, seed or data")
                return {
                    number: Tally(done, {key: saved[f"{number}-{key}"] for key in keys})
                    for number, done, keys in index["tallies"]
                }
        except (OSError, ValueError, KeyError, TypeError, AttributeError, EOFError, BadZipFile):
            raise _refusal(self.path, "is damaged") from None

    def save(self, tallies: dict[int, Tally]) -> None:
        """Replace the file. It holds each sum as an array of its own, and an index of them in JSON."""
        arrays: dict[str, Any] = {}
        listed = []
        for number, tally in tallies.items():
            listed.append([number, tally.done, list(tally.sums)])
            arrays |= {f"{number}-{key}": array for key, array in tally.sums.items()}
        index = {"config": self._fingerprints[0], "versions": _versions_of_draws(), "tallies": listed}
        buffer = io.BytesIO()
        np.savez(buffer, index=json.dumps(index), **arrays)
        write_files({self.path: buffer.getvalue()})

    def remove(self) -> None:
        """Delete the file, once the results are written."""
        self.path.unlink(missing_ok=True)


def _versions_of_draws() -> dict[str, str]:
    return {"draws": DRAWS_VERSION} | {name: version for name, version in versions().items() if name != "bridgemin"}


def _refusal(path: Path, cause: str) -> UserError:
    return UserError(f"{path}: cannot resume: the saved work {cause}; to start again, leave out --resume")
