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

    @property
    def has_own_models(self) -> bool:
        return any(map(_is_function, self.config.get("model", [])))

    def load(self, changes: dict[str, Any]) -> Experiment:
        """The stored config with some keys changed. Raises UserError if it cannot be run, or its points are gone.

        The manifest has only the names of Python functions. So a model that is one is left out, and a strategy that is
        one gets a stand-in, which keeps its rows and its part in the quotients.
        """
        values = {key: value for key, value in self.config.items() if key not in PRESENTATION_KEYS} | changes
        if self.has_own_models:
            values["model"] = [model for model in values["model"] if not _is_function(model)]
            if not values["model"]:
                raise UserError("no exact value is known under a model of your own")
        if "strategies" in values:
            strategies = values["strategies"]
            values["strategies"] = [one | {"function": _stand_in} if _is_function(one) else one for one in strategies]
        files = _point_files(values)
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
        if "-" in files:
            raise UserError("its points came from standard input")
        raise UserError(f"its points have changed, or {listed(files)} is not found from the working folder")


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


def _point_files(values: dict[str, Any]) -> list[str]:
    sources = [values.get("points", {}), *values.get("sets", {}).values()]
    return [source["file"] for source in sources if "file" in source]


def _is_function(entry: Any) -> bool:
    return isinstance(entry, dict) and "function" in entry


def _stand_in(f: Any, n: int, rng: Any) -> None:
    f(rng.uniform(*f.bounds, n))
