"""How often the interval for a river's load holds. The argument is a CSV file of daily date, flow and concentration.

The concentration is thinned to a schedule, and the daily flow is the guide. The true load is the integral of their
product over the days of the file. Each window lies within a run of days without a hole.
"""

import sys
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.harness import print_table
from bridgemin import BridgeminWarning, fit

WINDOWS = 60
# The days between samples, and the number of samples.
SCHEDULES = [(7, 27), (14, 14), (30, 7)]
MODELS = ("learned", "local")
LONGEST_HOLE = pd.Timedelta(days=3)


def windows(record: pd.DataFrame, days: int, count: int) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """The daily rows and the sampled rows of each window. The windows are spread evenly, and overlap."""
    length, holes = pd.Timedelta(days=days * (count - 1)), record.index.to_series().diff() > LONGEST_HOLE
    starts = [day for day in record.index if day + length in record.index and not holes[day : day + length][1:].any()]
    for index in np.unique(np.linspace(0, len(starts) - 1, WINDOWS).astype(int)):
        daily = record[starts[index] : starts[index] + length]
        yield daily, daily.reindex(pd.date_range(starts[index], periods=count, freq=f"{days}D")).dropna()


def load(flow: pd.Series, concentration: pd.Series) -> float:
    """The trapezoid rule on the days of the flow, with the concentration interpolated linearly."""
    days, sampled = ((one.index - flow.index[0]).days for one in (flow, concentration))
    return float(np.trapezoid(flow * np.interp(days, sampled, concentration), days))


def row(record: pd.DataFrame, model: str, days: int, count: int) -> list[str]:
    found = []
    for daily, samples in windows(record, days, count):
        truth = load(daily.flow, daily.concentration)
        fitted = fit(samples.concentration, model=model, guide=daily.flow, floor=0)
        mean, low, high = fitted.estimate(weighted=True).total
        errors = np.abs([mean - truth, load(daily.flow, samples.concentration) - truth, high - low]) / truth
        found.append([low <= truth <= high, *errors])
    return [f"every {days} days, {count} times", f"`{model}`", *(f"{one:.1%}" for one in np.mean(found, axis=0))]


if __name__ == "__main__":
    warnings.simplefilter("ignore", BridgeminWarning)
    whole = pd.read_csv(sys.argv[1], header=0, names=["date", "flow", "concentration"], index_col=0, parse_dates=True)
    header = ["samples", "model", "interval holds", "error", "error of straight lines", "width"]
    print_table(header, [row(whole.dropna(), model, *schedule) for schedule in SCHEDULES for model in MODELS])
