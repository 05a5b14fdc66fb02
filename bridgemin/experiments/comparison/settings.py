"""The settings that tell a comparison's cells apart, and the one along which its plots and LaTeX tables run."""

from collections.abc import Mapping
from math import isnan
from typing import Any, get_args

import pandas as pd

from bridgemin.experiments.config.comparison_configs import FREE_END, ComparisonConfig, Setting

# The column of the variance that strategies assume. A table has it if some paths have another.
ASSUMED = "assumed_sigma2"
# The columns that name a model and a bridge.
PATH_SETTINGS = ("model", "beta", "sigma2", "x0", "x1", ASSUMED)


def setting_along(config: ComparisonConfig, frame: pd.DataFrame) -> str:
    """The config's `against`, or else n if the config lists several, or else the setting with the most values."""
    if config.against is not None:
        return config.against
    if len(config.n) > 1 and frame["n"].nunique() > 1:
        return "n"
    settings = list(get_args(Setting))
    if frame["model"].nunique() > 1:
        settings.remove("beta")
        frame = as_seen_along("model", frame)
    return str(max(settings, key=lambda name: frame[name].nunique(dropna=False)))


def as_seen_along(along: str, frame: pd.DataFrame) -> pd.DataFrame:
    """The rows for a plot or a LaTeX table. A free end is a word, and along the models beta is part of a name."""
    if frame["x1"].isna().any():
        frame = frame.assign(x1=frame["x1"].astype(object).where(frame["x1"].notna(), FREE_END))
    if along != "model":
        return frame
    pulls = [f" beta={beta:.15g}" if beta else "" for beta in frame["beta"]]
    return frame.assign(model=frame["model"] + pulls, beta=0.0)


def as_text(setting: float | str) -> str:
    """A setting with all its digits. NaN is the x1 of a free end."""
    if isinstance(setting, str):
        return setting
    return FREE_END if isnan(setting) else f"{setting:.15g}"


def assumes_another(labels: Mapping[Any, Any], along: str) -> bool:
    """Whether to name the variance that a row's strategies assume. Along sigma2, that holds for a whole line."""
    return ASSUMED in labels and (along == "sigma2" or labels[ASSUMED] != labels["sigma2"])


def panel_titles(frame: pd.DataFrame, along: str) -> list[str]:
    """The title of each row's panel."""
    sigma2_varies = frame["sigma2"].nunique() > 1
    return [title(row, along, sigma2_varies) for row in as_seen_along(along, frame).to_dict("records")]


def title(labels: Mapping[Any, Any], along: str = "n", sigma2_varies: bool = False) -> str:
    """The settings in words, without the one that runs `along` the axis, a beta of 0 and a constant sigma2 of 1."""
    parts = [] if along == "model" else [labels["model"]]
    if along != "beta" and labels["beta"] > 0:
        parts.append(f"beta = {labels['beta']:.15g}")
    if along != "sigma2" and (sigma2_varies or labels["sigma2"] != 1):
        parts.append(f"sigma2 = {labels['sigma2']:.15g}")
    if assumes_another(labels, along):
        parts.append(f"assuming {labels[ASSUMED]:.15g}")
    start, end = (name if name == along else as_text(labels[name]) for name in ("x0", "x1"))
    parts.append(f"from {start} to {'a free end' if end == FREE_END else end}")
    if along != "n":
        parts.append(f"n = {labels['n']}")
    return ", ".join(parts)
