"""Answers about a whole window, with no slack: its extremes as printed, and its mean."""

from concurrent.futures import Executor
from functools import partial
from statistics import geometric_mean

import numpy as np
import pandas as pd

from benchmarks.calibration import diaries
from benchmarks.calibration.diaries import Diary
from benchmarks.calibration.face_value import fitted_windows
from benchmarks.harness import print_table

RISING_SUDDENLY = {"The river Fulda", "A small stream", "Groundwater in Hesse", "Soil moisture in Hesse"}
WINDOWS_OF_PEAKS = 40
COLUMNS = {
    "printed interval holds": ".1%",
    "past its far end": ".1%",
    "its width": ".2f",
    "central interval holds": ".1%",
    "central width": ".2f",
    "mean's interval holds": ".1%",
    "mean's error over the trapezoid rule's": ".2f",
}


def _mean_over_time(series: pd.Series) -> float:
    times = np.asarray(series.index - series.index[0]).astype(float)
    return float(np.trapezoid(series, times) / times[-1])


def _windows(diary: Diary) -> list[float]:
    extremes, means = [], []
    for fitted, readings, dense in fitted_windows(diary, "learned"):
        unit, truth = np.ptp(readings), _mean_over_time(dense)
        for sign in (1, -1):
            found, true = fitted.estimate(maximum=sign > 0, mean=sign > 0), (sign * dense).max()
            near, far = sorted(sign * np.array(found.hdi))
            central = [found.low <= sign * true <= found.high, (found.high - found.low) / unit]
            extremes.append([near <= true <= far, true > far, (far - near) / unit, *central])
            if found.mean:
                mean, low, high = found.mean
                means.append([low <= truth <= high, abs(mean - truth), abs(_mean_over_time(readings) - truth)])
    held, error, straight_error = np.mean(means, axis=0)
    return [*np.mean(extremes, axis=0), held, error / straight_error]


def whole_windows(pool: Executor) -> None:
    found = np.array(list(pool.map(_windows, diaries.IN_VIEW + diaries.SET_ASIDE)))
    in_view, set_aside = np.split(found, [len(diaries.IN_VIEW)])
    rows = []
    for title, group in {"In view": in_view, "Set aside": set_aside, "**All**": found}.items():
        pooling = [(np.mean if form.endswith("%") else geometric_mean, form) for form in COLUMNS.values()]
        rows.append([title, *(format(pool(one), form) for (pool, form), one in zip(pooling, group.T, strict=True))])
    print_table(["diaries", *COLUMNS], rows)


def _maxima(diary: Diary, model: str) -> list[str]:
    found = []
    for fitted, readings, dense in fitted_windows(diary, model, WINDOWS_OF_PEAKS):
        answer, true, unit = fitted.estimate(maximum=True), dense.max(), np.ptp(readings)
        low, high = answer.hdi
        found.append([low <= true <= high, (high - low) / unit])
    held, width = np.mean(found, axis=0)
    return [f"{held:.1%}", f"{width:.2f}"]


def peaks(pool: Executor) -> None:
    """The interval for the maximum of the series that rise suddenly and then recede."""
    chosen = [diary for diary in diaries.IN_VIEW + diaries.SET_ASIDE if diary.name in RISING_SUDDENLY]
    learned, local = (pool.map(partial(_maxima, model=model), chosen) for model in ("learned", "local"))
    rows = [[one.name, one.schedule.words, *a, *b] for one, a, b in zip(chosen, learned, local, strict=True)]
    print_table(["diary", "schedule", "`learned` holds", "its width", "`local` holds", "its width"], rows)
