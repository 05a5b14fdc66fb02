"""The runs that a manifest records, loaded again so that their exact values can be computed afresh."""

import io
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from bridgemin.errors import UserError, listed
from bridgemin.experiments.config.loading import CONFIGS, Draft, Experiment, load
from bridgemin.experiments.config.packaged import packaged_drafts
from bridgemin.experiments.dispatch import run_experiment
from bridgemin.outputs.manifest import Manifest
from bridgemin.outputs.text import as_csv
from bridgemin.running.runner import Runner

# The keys that say what a run is about. A run with the name of one of the paper's is that run only if these agree.
SUBJECT_KEYS = ("experiment", "points", "sets", "bridges", "strategies", "model", "models", "n")
# The keys that change no number. They might not suit a config whose other keys are changed.
PRESENTATION_KEYS = ("name", "against", "digits")
# The tables that have no exact values: raw draws, distances to the minimum, timings and the bias of a grid.
WITHOUT_EXACT_VALUES = ("draws", "location", "costs", "grid")


@dataclass(frozen=True)
class StoredRun:
    """A run of one of the five experiments, with its `entry` in the manifest of `folder`."""

    folder: Path
    name: str
    entry: dict[str, Any]
    is_the_papers: bool = False

    @property
    def config(self) -> dict[str, Any]:
        return dict(self.entry["config"])

    def file_of(self, key: str) -> str:
        """The file of a table. Only the run's main table has no key in its name."""
        with_key = f"{self.name}-{key}.csv"
        return with_key if with_key in self.entry["files"] else f"{self.name}.csv"

    def without_simulation(self) -> Experiment:
        """The run with its exact values, and next to no draws. Raises UserError if it has none."""
        config = self.config
        show = [key for key in config.get("show", []) if key not in WITHOUT_EXACT_VALUES]
        has_own_model = any(map(_is_function, config.get("model", [])))
        if has_own_model or not config.get("exact", True) or ("show" in config and not show):
            raise UserError("the run has a Python function as a model, or no exact values")
        changes = {"paths": 0} if "paths" in config else {"samples": 1}
        if isinstance(config.get("repeats"), int):
            changes["repeats"] = 1
        return self.load({**changes, "show": show or None})

    def load(self, changes: dict[str, Any]) -> Experiment:
        """The stored config with some keys changed. Raises UserError if it cannot be run, or its points are gone.

        The manifest has only the name of a strategy that is a Python function, so a stand-in keeps its rows.
        """
        values = {key: value for key, value in self.config.items() if key not in PRESENTATION_KEYS} | changes
        if "strategies" in values:
            strategies = values["strategies"]
            values["strategies"] = [one | {"function": _stand_in} if _is_function(one) else one for one in strategies]
        sources = [values.get("points", {}), *values.get("sets", {}).values()]
        files = [source["file"] for source in sources if "file" in source]
        if not files:
            return load(Draft(self.name, values), values["experiment"])

        # The manifest does not say which folder a relative path starts from, so the digest of the points decides.
        folder = self.folder.resolve()
        for start in (Path.cwd(), folder, *folder.parents):
            if all(file != "-" and (start / file).is_file() for file in files):
                with suppress(UserError):
                    experiment = load(Draft(self.name, values, start / "config"), values["experiment"])
                    if experiment.digests() == self.entry.get("points_sha256"):
                        return experiment
        raise UserError(f"its points have changed, or are not found from the working folder: {listed(files)}")


def stored_runs(folder: Path) -> list[StoredRun]:
    """The runs of the five experiments in a folder."""
    manifest = Manifest.read(folder)
    papers = {draft.name: draft.values for draft in packaged_drafts()}
    runs = []
    for name, entry in manifest.runs.items():
        config = entry.get("config")
        if isinstance(config, dict) and config.get("experiment") in list(CONFIGS):
            # Only `reproduce` writes pages. In its folder the name decides, whatever --set has changed.
            is_the_papers = name in papers and (bool(manifest.pages) or _subject(config) == _subject(papers[name]))
            runs.append(StoredRun(folder, name, entry, is_the_papers))
    return runs


def tables_as_text(experiment: Experiment) -> dict[str, pd.DataFrame]:
    """Run the experiment, and give each table as it would be read back from its file."""
    tables = run_experiment(experiment, Runner()).tables
    return {key: read_cells(as_csv(table.frame).encode()) for key, table in tables.items()}


def read_cells(content: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)


def _subject(values: dict[str, Any]) -> list[Any] | None:
    try:
        config = CONFIGS[values["experiment"]].model_validate(values)
    except ValueError:
        return None
    return [getattr(config, key, None) for key in SUBJECT_KEYS]


def _is_function(entry: Any) -> bool:
    return isinstance(entry, dict) and "function" in entry


def _stand_in(f: Any, n: int, rng: Any) -> None:
    f(rng.uniform(*f.bounds, n))
