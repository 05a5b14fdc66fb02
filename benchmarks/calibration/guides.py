"""Diaries with a guide: the test at the record's own times, with the guide, without it, and by regression on it."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.calibration import dated_records as data
from benchmarks.calibration import fine
from benchmarks.calibration.diaries import FIFTH_ROW, WEEKLY, Diary, at_hours, at_random, every, outage
from benchmarks.calibration.face_value import WINDOWS, at_own_times, hidden_rows
from benchmarks.harness import print_table


class Pair(NamedTuple):
    diary: Diary
    guide: Callable[[], pd.Series]


def reanalysis(column: str) -> pd.Series:
    table = data.from_file("brightwind", "demo_datasets/MERRA-2_NE_2000-01-01_2017-06-30.csv", encoding="utf-8-sig")
    return data.dated(pd.to_datetime(table["DateTime"]), table[column])["2016":]


def earlier(days: int, read: Callable[[], pd.Series]) -> pd.Series:
    return read().shift(days, freq="D")


def while_reanalysed(column: str) -> pd.Series:
    return fine.mast(column)[:"2017-06-30"]


jfk, newark, laguardia = (partial(data.airport, origin) for origin in ("JFK", "EWR", "LGA"))
flemish_air, flemish_humidity = (partial(fine.flanders, column) for column in ("Temperatuur", "Vochtigheid"))
sp500 = partial(data.market, "sp500", "Close")
nasdaq = partial(data.market, "nasdaq", "Close")

IN_VIEW = [
    Pair(Diary("Air at JFK, by Newark's", partial(jfk, "temp"), at_hours((7, 13, 19), 20)), partial(newark, "temp")),
    Pair(Diary("The same", partial(jfk, "temp"), outage(120, 48)), partial(newark, "temp")),
    Pair(
        Diary("A mast's air, by a reanalysis", partial(while_reanalysed, "T2m"), at_hours((8, 18), 14)),
        partial(reanalysis, "T2M_degC"),
    ),
    Pair(
        Diary("Air in Flanders, by the next station's", flemish_air, at_hours((8, 14, 20), 6)),
        partial(earlier, -fine.STATION_DAYS, flemish_air),
    ),
    Pair(Diary("NASDAQ, by the S&P 500", nasdaq, every(21, 24, "every 21st row, 24 times"), floor=0), sp500),
    Pair(
        Diary("Dew point at JFK, by Newark's of 50 days before", partial(jfk, "dewp"), every(8, 40, "every 8 hours")),
        partial(earlier, 50, partial(newark, "dewp")),
    ),
]

# These were listed before the guide was first run, and nothing was chosen on them.
SET_ASIDE = [
    Pair(
        Diary("Humidity at LaGuardia, by Newark's", partial(laguardia, "humid"), at_random(50, 8, "8 hours"), 0, 100),
        partial(newark, "humid"),
    ),
    Pair(
        Diary("The mast's wind, by the reanalysis", partial(while_reanalysed, "Spd80mN"), every(48, 40, "8-hourly"), 0),
        partial(reanalysis, "WS50m_m/s"),
    ),
    Pair(
        Diary("Humidity in Flanders, by the air there", flemish_humidity, at_hours((8, 14, 20), 6), 0, 100), flemish_air
    ),
    Pair(Diary("VIX, by the S&P 500", partial(data.market, "vix", "vix"), FIFTH_ROW, floor=0), sp500),
    Pair(
        Diary("Electricity in Victoria, by the air", partial(data.victoria, "Demand"), at_random(60, 10, "5 hours"), 0),
        partial(data.victoria, "Temperature"),
    ),
    Pair(Diary("The river Fulda, by its rain", partial(data.fulda, "Q"), WEEKLY, 0), partial(data.fulda, "Prec")),
]


def _days(series: pd.Series) -> np.ndarray:
    return np.asarray((series.index - pd.Timestamp(0)) / pd.Timedelta("1D"))


def error_of_regression(diary: Diary, guide: pd.Series) -> float:
    """Of a straight line fitted to the readings against the guide, over that of straight lines in time."""
    series, errors = diary.read(), []
    t, x = _days(series), series.to_numpy()
    beside = np.interp(t, _days(guide), guide)
    for kept in diary.windows(series, WINDOWS):
        hidden = kept[0] + hidden_rows(kept - kept[0])
        guesses = (
            np.polyval(np.polyfit(beside[kept], x[kept], 1), beside[hidden]),
            np.interp(t[hidden], t[kept], x[kept]),
        )
        errors.append(np.abs(guesses - x[hidden]).mean(axis=1) / np.ptp(x[kept]))
    regression, straight = np.mean(errors, axis=0)
    return regression / straight


def measure(pair: Pair) -> dict[str, float]:
    guide = pair.guide()
    # Only where the guide runs, so that no window is refused.
    diary = pair.diary._replace(read=lambda: pair.diary.read()[guide.index[0] : guide.index[-1]])
    alone, led = at_own_times(diary, "learned"), at_own_times(diary, "learned", guide=guide)
    return {
        "regression": error_of_regression(diary, guide),
        "unguided": alone["fill error"],
        "guided": led["fill error"],
        "guided over unguided": led["fill error"] / alone["fill error"],
        "band's width over unguided": led["width"] / alone["width"],
        "score over unguided": led["score"] / alone["score"],
        "band holds": led["band holds"],
        "deeper": led["deeper"],
    }


def _cells(found: list[dict[str, float]]) -> list[str]:
    *ratios, holds, deeper = ([one[name] for one in found] for name in found[0])
    return [*(f"{geometric_mean(own):.2f}" for own in ratios), f"{np.mean(holds):.1%}", f"{np.mean(deeper):.1%}"]


def guides(pool: Executor, groups: dict[str, list[Pair]] | None = None) -> None:
    rows = []
    for title, pairs in (groups or {"In view": IN_VIEW, "Set aside": SET_ASIDE}).items():
        found = list(pool.map(measure, pairs))
        rows += [[one.name, one.schedule.words, *_cells([own])] for (one, _), own in zip(pairs, found, strict=True)]
        rows.append([f"**{title}**", "", *_cells(found)])
    print_table(["series and guide", "schedule", *found[0]], rows)
