"""Digests of a run's configs and data, by which --resume tells its saved work from that of another run."""

import json
from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from bridgemin.experiments.catalogue import EXPERIMENTS
from bridgemin.experiments.config.loading import Experiment
from bridgemin.experiments.config.packaged import is_packaged

# The keys whose digest versions 0.1.0 and 0.2.0 took: all that they had, in their order.
_COMPARISON_KEYS = (
    "seed confidence show bridges interval sigma2 strategies also_sample baseline baseline_with n paths exact subtract "
    "inner_draws experiment model models grid"
)
_LAST_POINT_KEYS = (
    "maximum level until samples plot_paths experiment show sets quantiles bins range method intervals subintervals "
    "tolerance repeats targets trials"
)
_POINT_KEYS_0_1 = f"seed confidence points columns decimal date_order sigma2 {_LAST_POINT_KEYS}"
_POINT_KEYS_0_2 = (
    "seed confidence columns decimal date_order missing time_format timezone where sheet points sigma2 log "
    f"{_LAST_POINT_KEYS}"
)
# The config that `reproduce --all` gained in 0.2.0. It makes no random draws.
_UNKNOWN_TO_0_1 = "eqp-fit"
# The configs that were packaged after 0.4.0. The first makes no random draws, and the second is the last to run.
_UNKNOWN_TO_0_4 = ("example3.1b", "whole-error")
# The keys that only say how results are shown, and so may change when a run is resumed.
_PRESENTATION = {"name", "digits", "against", "layout", "cells"}


def fingerprints(experiments: Sequence[Experiment]) -> list[str]:
    """The digest under which to save a run, followed by those under which older versions saved the same run.

    Keys that are at their default do not count, so a new key leaves the digest as it is.
    """
    # A user's own config may have one of these names.
    if len(experiments) > 1:
        experiments = [one for one in experiments if not (one.name in _UNKNOWN_TO_0_4 and is_packaged(one.draft))]
    changed = [[experiment.kind, _changed_keys(experiment), experiment.digests()] for experiment in experiments]
    known_to_0_1 = [experiment for experiment in experiments if experiment.name != _UNKNOWN_TO_0_1]
    texts = [
        json.dumps(changed, sort_keys=True),
        json.dumps([_as_released(experiment, _POINT_KEYS_0_2) for experiment in experiments]),
        json.dumps([_as_released(experiment, _POINT_KEYS_0_1) for experiment in known_to_0_1]),
    ]
    # Before 0.5.0, sim-min summed another sketch under log, so no older version's work will do.
    if any(experiment.kind == "sim-min" and _changed_keys(experiment).get("log") for experiment in experiments):
        texts = [f"sketch of depths {texts[0]}"]
    # Before 0.6.0, the raw draws of every experiment but sim-min had a column less.
    if any(one.kind != "sim-min" and "draws" in _changed_keys(one).get("show", []) for one in experiments):
        texts = [f"draws with locations {texts[0]}"]
    return [sha256(text.encode()).hexdigest() for text in texts]


def _changed_keys(experiment: Experiment) -> dict[str, Any]:
    return experiment.config.model_dump(mode="json", exclude_defaults=True, exclude=_PRESENTATION)


def _as_released(experiment: Experiment, point_keys: str) -> dict[str, Any]:
    keys = point_keys if EXPERIMENTS[experiment.kind].takes_points else _COMPARISON_KEYS
    resolved = experiment.resolved()
    released = {key: resolved["config"][key] for key in keys.split() if key in resolved["config"]}
    # A key from a later version counts only if it is not at its default, in which case the run is a different one.
    later = {key: value for key, value in _changed_keys(experiment).items() if key not in keys.split()}
    return resolved | {"config": released | later}
