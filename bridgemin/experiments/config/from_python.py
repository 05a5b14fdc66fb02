"""A config as Python gives it: a packaged one's name, a path or a dict, and keywords that override its keys."""

from collections.abc import Mapping
from datetime import date
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bridgemin.errors import quoted
from bridgemin.experiments.config.loading import CONFIGS, Draft, Experiment, Override, key_path, load
from bridgemin.experiments.config.packaged import named_draft, packaged_by_name


def load_from_python(config: Any, keywords: Mapping[str, Any]) -> Experiment:
    draft = _draft_of(config)
    for key, value in keywords.items():
        draft.override(Override(key_path(key), _as_yaml_gives_it(value), origin=""))
    return load(draft, draft.kind)


def _draft_of(config: Any) -> Draft:
    if isinstance(config, Mapping):
        return Draft("", {str(key).replace("-", "_"): _as_yaml_gives_it(value) for key, value in config.items()})
    if not isinstance(config, str | PathLike):
        raise TypeError(f"config must be a name, a path or a dict, not {quoted(config)}")
    if not isinstance(config, str):
        return Draft.read(Path(config))
    if config in CONFIGS:
        return Draft("", {"experiment": config})
    # In Python a packaged name comes first, since a file of the same name can be given as a Path.
    packaged = packaged_by_name()
    return Draft.read(packaged[config]) if config in packaged else named_draft(config)


def _as_yaml_gives_it(value: Any) -> Any:
    """Convert a value to lists, dicts, text and plain numbers. Anything else is left for validation to judge."""
    if isinstance(value, pd.Series):
        return {"t": _as_yaml_gives_it(value.index), "x": _as_yaml_gives_it(value.to_numpy())}
    if isinstance(value, Mapping):
        # A Series under t or x is one column, and its index does not count.
        columns = {key: list(value[key]) for key in ("t", "x") if isinstance(value.get(key), pd.Series)}
        return {str(key): _as_yaml_gives_it(own) for key, own in {**value, **columns}.items()}
    if isinstance(value, list | tuple | range | pd.Index) or (isinstance(value, np.ndarray) and value.ndim):
        return [_as_yaml_gives_it(item) for item in value]
    if isinstance(value, np.datetime64):
        return str(value)
    if isinstance(value, pd.Period):
        return value.start_time.isoformat()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, np.generic | np.ndarray):
        return value.item()
    return fspath(value) if isinstance(value, PathLike) else value
