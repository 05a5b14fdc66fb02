"""The README's question on real records: each night's lowest temperature, from readings at 7, 13 and 19 h."""

import warnings
from concurrent.futures import Executor
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.calibration import dated_records as data
from benchmarks.calibration.diaries import Diary, at_hours, sand_point
from benchmarks.harness import print_table
from bridgemin import BridgeminWarning, fit

# In degrees Celsius. None of them had a part in the model.
RECORDS = {
    "Melbourne": partial(data.victoria, "Temperature"),
    "Sand Point": partial(sand_point, "Dry-bulb (C)"),
    "Hesse": partial(data.hesse, "airtemp_degC"),
}
WINDOWS, DAYS = 15, 20


def _nights(name: str, model: str) -> pd.DataFrame:
    """A night runs from noon to noon. Its true low is within one mean step beyond the record's own."""
    warnings.simplefilter("ignore", BridgeminWarning)
    series, found = RECORDS[name](), []
    for kept in Diary(name, RECORDS[name], at_hours((7, 13, 19), DAYS)).windows(series, WINDOWS):
        first, last = series.index[kept[[0, -1]]].normalize() + pd.Timedelta(hours=12)
        for night in fit(series.iloc[kept], model=model).estimate_per("day", since=first, until=last).itertuples():
            dense = series[night.since : night.until]
            held = night.low <= dense.min() and night.high >= dense.min() - dense.diff().abs().mean()
            found.append({"held": held, "width": night.high - night.low, "error": abs(night.median - dense.min())})
    return pd.DataFrame(found)


def nights(pool: Executor) -> None:
    rows = []
    for model in ("learned", "local"):
        found = pd.concat(pool.map(partial(_nights, model=model), RECORDS))
        sizes = (f"{size:.1f} °C" for size in (np.median(found.width), found.error.mean()))
        rows.append([f"`{model}`", str(len(found)), f"{found.held.mean():.1%}", *sizes])
    print_table(["model", "nights", "holds", "usual width", "mean error of the median"], rows)
