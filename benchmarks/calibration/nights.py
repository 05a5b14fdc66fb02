"""Two users' questions, on real records: each night's low from readings by day, and a stop over a weekend."""

import warnings
from concurrent.futures import Executor
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.calibration import dated_records as data
from benchmarks.calibration.diaries import Diary, at_hours, sand_point
from benchmarks.calibration.face_value import fitted_windows
from benchmarks.harness import print_table
from bridgemin import BridgeminWarning, fit

# In degrees Celsius. None of them had a part in the model's constants.
RECORDS = {
    "Melbourne": partial(data.victoria, "Temperature"),
    "Sand Point": partial(sand_point, "Dry-bulb (C)"),
    "Hesse": partial(data.hesse, "airtemp_degC"),
}
WINDOWS, DAYS = 15, 20
# In place of frost, which some of the windows never come near, a night is cold if it goes below this share of readings.
COLD = 0.05
CLOSES = 60


def _nights(name: str, model: str) -> pd.DataFrame:
    found = []
    for fitted, readings, dense in fitted_windows(
        Diary(name, RECORDS[name], at_hours((7, 13, 19), DAYS)), model, WINDOWS
    ):
        cold = float(np.quantile(readings, COLD)) - 0.001
        for night in fitted.estimate_per("day", hours="19:00-07:00", level=cold).to_dict("records"):
            low = dense[night["since"] : night["until"]].min()
            own = {"inside": night["hdi_low"] <= low <= night["hdi_high"], "below": low < night["hdi_low"]}
            own |= {"width": night["hdi_high"] - night["hdi_low"], "bias": night["median"] - low}
            is_open = night["observed"] > cold
            found.append(
                own | {"expected": is_open * night[f"chance_below_{cold:.15g}"], "came": is_open * (low <= cold)}
            )
    return pd.DataFrame(found)


def nights(pool: Executor) -> None:
    rows = []
    for model in ("learned", "local"):
        each = list(pool.map(partial(_nights, model=model), RECORDS))
        for name, found in [*zip(RECORDS, each, strict=True), ("**All**", pd.concat(each))]:
            shares = (f"{found[column].mean():.1%}" for column in ("inside", "below"))
            sizes = (f"{np.median(found[column]):.1f} °C" for column in ("width", "bias"))
            rows.append(
                [
                    f"`{model}`",
                    name,
                    str(len(found)),
                    *shares,
                    *sizes,
                    f"{found.expected.sum():.0f}",
                    str(found.came.sum()),
                ]
            )
    header = ["inside the interval", "below it", "usual width", "median less truth", "cold nights expected", "came"]
    print_table(["model", "record", "nights", *header], rows)


def _stops(closed: str | None) -> pd.DataFrame:
    """A stop lies half a usual step below the lower of two neighbouring closes. The later day's low judges it."""
    warnings.simplefilter("ignore", BridgeminWarning)
    closes, lows, found = data.market("nasdaq", "Close"), data.market("nasdaq", "Low"), []
    for start in range(0, len(closes) - CLOSES, 4 * CLOSES):
        own = closes.iloc[start : start + CLOSES]
        model, step = fit(own, floor=0, closed=closed), np.sqrt(np.mean(np.diff(own) ** 2))
        for since, until in zip(own.index, own.index[1:], strict=False):
            stop = min(own[since], own[until]) - step / 2
            chance = model.estimate(since=since, until=until, level=stop).chances[stop]
            found.append({"days": (until - since).days, "given": chance, "hit": lows[until] <= stop})
    return pd.DataFrame(found)


def weekends(pool: Executor) -> None:
    rows = []
    for option, found in zip(("none", "`--closed weekends`"), pool.map(_stops, (None, "weekends")), strict=True):
        for name, days in (("a weekday", 1), ("a weekend", 3)):
            own = found[found.days == days]
            rows.append([option, name, str(len(own)), f"{own.given.mean():.0%}", f"{own.hit.mean():.0%}"])
    print_table(["option", "over", "stops", "mean chance given", "hit"], rows)
