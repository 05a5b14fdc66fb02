"""The models' answers taken at face value, with no slack. Both tests count the minimum and the maximum.

`at_own_times` suits any diary. It draws paths at the dense record's times, so that a model is not credited or blamed
for what happens between those. `as_printed` needs a fine record, and judges the table of `estimate --per day`.
"""

import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.calibration import diaries, fine
from benchmarks.calibration.diaries import Diary
from benchmarks.harness import print_table
from bridgemin import BridgeminWarning, fit

WINDOWS = 20
PATHS = 300
GAPS_IN_A_STRETCH = 3
MOST_FILLED = 200
# Levels lie at the readings' extreme, at their 10% point and at their 25% point, and this share of their range beyond.
LEVELS, JUST_PAST = (0, 0.1, 0.25), 0.001
# These columns are ratios, which are pooled by their geometric mean. The others are shares, pooled by their mean.
RATIOS = {"score", "fill error", "width", "median's error", "passings"}


def fitted_windows(
    diary: Diary, model: str, count: int = WINDOWS, **options: Any
) -> Iterator[tuple[Any, pd.Series, pd.Series]]:
    """The model of each window, its readings, and the dense record."""
    warnings.simplefilter("ignore", BridgeminWarning)
    series = diary.read()
    for kept in diary.windows(series, count):
        readings = series.iloc[kept]
        yield (
            fit(readings, model=model, floor=diary.floor, ceiling=diary.ceiling, **options),
            readings,
            series.iloc[kept[0] : kept[-1] + 1],
        )


def crps(draws: np.ndarray, truth: float) -> float:
    """The continuous ranked probability score: E|X - truth| - E|X - X'|/2."""
    ranks = (2 * np.arange(len(draws)) + 1) / len(draws) - 1
    return float(np.abs(draws - truth).mean() - np.mean(ranks * np.sort(draws)))


def hidden_rows(read: np.ndarray) -> np.ndarray:
    """Those at which filled values are judged."""
    hidden = np.setdiff1d(np.arange(read[-1]), read)
    return hidden[np.unique(np.linspace(0, len(hidden) - 1, MOST_FILLED).astype(int))]


def at_own_times(diary: Diary, model: str, count: int = WINDOWS, **options: Any) -> dict[str, float]:
    """A depth is how far the series went past the most extreme reading of a stretch of three gaps."""
    depths, fills = [], []
    for fitted, readings, dense in fitted_windows(diary, model, count, **options):
        unit, rows = np.ptp(readings), dense.index.get_indexer(readings.index)
        truth, paths = dense.to_numpy() / unit, fitted.paths(dense.index, count=PATHS).to_numpy() / unit
        for first in range(0, len(rows) - GAPS_IN_A_STRETCH, GAPS_IN_A_STRETCH):
            read = rows[first : first + GAPS_IN_A_STRETCH + 1]
            for sign in (1, -1) if read[-1] - read[0] > GAPS_IN_A_STRETCH else ():
                best, within = (sign * truth[read]).max(), slice(read[0], read[-1] + 1)
                true, drawn = (sign * truth[within]).max() - best, (sign * paths[within]).max(axis=0) - best
                depths.append([crps(drawn, true), true, true > np.quantile(drawn, 0.975) + 1e-9])
        hidden = hidden_rows(rows)
        low, median, high = np.quantile(paths[hidden], [0.025, 0.5, 0.975], axis=1)
        times, true = np.asarray(dense.index - dense.index[0]).astype(float), truth[hidden]
        straight = np.interp(times[hidden], times[rows], truth[rows])
        is_held = (low <= true) & (true <= high)
        fills.append(np.mean([is_held, high - low, abs(median - true), abs(straight - true)], axis=1))
    (score, depth, deeper), (held, width, error, straight_error) = np.mean(depths, axis=0), np.mean(fills, axis=0)
    of_band = {"band holds": held, "width": width, "fill error": error / straight_error}
    return {"score": score / depth, "deeper": deeper, **of_band}


def as_printed(diary: Diary, model: str, count: int = WINDOWS) -> dict[str, float]:
    days, passings = [], []
    for fitted, readings, dense in fitted_windows(diary, model, count):
        unit = np.ptp(readings)
        for sign, side in ((1, "above"), (-1, "below")):
            levels = [sign * (np.quantile(sign * readings, 1 - share) + JUST_PAST * unit) for share in LEVELS]
            for day in (
                fitted.estimate_per("day", maximum=sign > 0, level=levels).dropna(subset="observed").to_dict("records")
            ):
                true, read, median = (
                    (sign * dense[day["since"] : day["until"]]).max(),
                    sign * day["observed"],
                    sign * day["median"],
                )
                near, far = sorted(sign * day[end] for end in ("hdi_low", "hdi_high"))
                errors = abs(median - true) / unit, (true - read) / unit, (far - near) / unit
                days.append([true > median, true > far, near <= true <= far, *errors])
                passings += [
                    [day[f"chance_{side}_{level:.15g}"], true >= sign * level]
                    for level in levels
                    if read < sign * level
                ]
    past_median, past, held, error, readings_error, width = np.mean(days, axis=0)
    expected, real = np.sum(passings, axis=0)
    return {
        "past the median": past_median,
        "past the interval": past,
        "inside it": held,
        "width": width,
        "median's error": error / readings_error,
        "passings": expected / real,
    }


def _cells(found: list[dict[str, float]]) -> list[str]:
    columns = {name: [one[name] for one in found] for name in found[0]}
    return [f"{geometric_mean(own):.2f}" if name in RATIOS else f"{np.mean(own):.1%}" for name, own in columns.items()]


def _table(pool: Executor, test: Any, groups: dict[str, list[Diary]]) -> None:
    rows = []
    for title, members in groups.items():
        found = list(pool.map(partial(test, model="learned"), members))
        rows += [[one.name, one.schedule.words, *_cells([own])] for one, own in zip(members, found, strict=True)]
        rows.append([f"**{title}**", "", *_cells(found)])
        rows.append(["The same under `local`", "", *_cells(list(pool.map(partial(test, model="local"), members)))])
    print_table(["diary", "schedule", *found[0]], rows)


def own_times(pool: Executor) -> None:
    groups = {"The first ten": diaries.IN_VIEW[:10], "Ten more": diaries.IN_VIEW[10:], "Set aside": diaries.SET_ASIDE}
    _table(pool, at_own_times, groups)


def printed(pool: Executor) -> None:
    _table(pool, as_printed, {"In view": fine.IN_VIEW, "Set aside": fine.SET_ASIDE})
