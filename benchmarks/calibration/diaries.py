"""Diaries: dense records, read on the schedules that people keep."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.calibration import dated_records as data
from benchmarks.calibration.records import from_bokeh, from_r
from bridgemin.core.base import Ints
from bridgemin.readings.backtest.windows import Thinning

# A window in which the record itself has a gap of over this share of its length has no truth to judge by.
LONGEST_HOLE = 0.08
MOST_TRIES = 20_000


class Schedule(NamedTuple):
    """`pick` takes the times from a window's start on, and gives the rows that are read."""

    words: str
    pick: Callable[[pd.Index, np.random.Generator], Ints]


def _thinned(thinning: Thinning, at_random: bool, times: pd.Index, rng: np.random.Generator) -> Ints:
    return thinning.kept(rng if at_random else None)


def _at_hours(hours: tuple[int, ...], days: int, times: pd.Index, rng: np.random.Generator) -> Ints:
    after_midnight = (24 * np.arange(1, days + 1)[:, None] + hours).ravel()
    return np.unique(times.searchsorted(times[0].normalize() + pd.to_timedelta(after_midnight, "h")))


def _by_day(count: int, days: int, times: pd.Index, rng: np.random.Generator) -> Ints:
    after_midnight = (24 * np.arange(1, days + 1)[:, None] + rng.uniform(7, 23, (days, count))).ravel()
    wanted = times[0].normalize() + pd.to_timedelta(np.rint(60 * after_midnight), "min")
    return np.unique(times.searchsorted(wanted))


def every(rows: int, readings: int, words: str) -> Schedule:
    return Schedule(words, partial(_thinned, Thinning(readings, rows), False))


def at_random(readings: int, rows: int, words: str) -> Schedule:
    return Schedule(f"{readings} at random, {words} apart", partial(_thinned, Thinning(readings, rows), True))


def outage(each_side: int, lost: int) -> Schedule:
    words = f"{each_side} rows, {lost} lost, {each_side} more"
    return Schedule(words, partial(_thinned, Thinning(2 * each_side, 1, lost), False))


def at_hours(hours: tuple[int, ...], days: int) -> Schedule:
    return Schedule(f"at {', '.join(map(str, hours))} h for {days} days", partial(_at_hours, hours, days))


def by_day(count: int, days: int) -> Schedule:
    return Schedule(f"{count} a day from 7 to 23 h, for {days} days", partial(_by_day, count, days))


class Diary(NamedTuple):
    name: str
    read: Callable[[], pd.Series]
    schedule: Schedule
    floor: float | None = None
    ceiling: float | None = None

    def windows(self, series: pd.Series, count: int) -> Iterator[Ints]:
        """The rows that are read in each window. The windows start at random."""
        rng, found = np.random.default_rng(0), 0
        for _ in range(MOST_TRIES):
            if found == count:
                return
            start = rng.integers(len(series))
            kept = start + self.schedule.pick(series.index[start:], rng)
            if kept[-1] >= len(series) or np.ptp(series.to_numpy()[kept]) == 0:
                continue
            steps = np.diff(series.index[kept[0] : kept[-1] + 1])
            if steps.max() / steps.sum() <= LONGEST_HOLE:
                found += 1
                yield kept
        raise ValueError(f"{self.name}: the record has too few stretches without a hole")


greensboro = partial(data.typical_year, "723170TYA.CSV")
sand_point = partial(data.typical_year, "703165TY.csv")
WEEKLY = every(7, 52, "weekly for a year")
SIX_HOURLY = every(6, 80, "every 6 hours for 20 days")
FIFTH_ROW = every(5, 52, "every fifth row, 52 times")

# The form and the constants of `learned` were chosen with these in view.
IN_VIEW = [
    Diary("Air at JFK", partial(data.airport, "JFK", "temp"), at_hours((7, 13, 19), 20)),
    Diary("Air in Greensboro", partial(greensboro, "Dry-bulb (C)"), SIX_HOURLY),
    Diary("Air in Greensboro", partial(greensboro, "Dry-bulb (C)"), outage(60, 30)),
    Diary("Pressure in Greensboro", partial(greensboro, "Pressure (mbar)"), at_random(30, 12, "12 hours")),
    Diary("Glucose", data.glucose, by_day(5, 5), floor=0),
    Diary("Glucose", data.glucose, outage(48, 12), floor=0),
    Diary("Electricity in Victoria", partial(data.victoria, "Demand"), at_random(60, 10, "5 hours"), floor=0),
    Diary("The river Fulda", partial(data.fulda, "Q"), WEEKLY, floor=0),
    Diary("Oil", partial(data.market, "wti", "DCOILWTICO"), FIFTH_ROW, floor=0),
    Diary("S&P 500", partial(data.market, "sp500", "Close"), at_random(10, 20, "20 rows"), floor=0),
    Diary("Humidity at JFK", partial(data.airport, "JFK", "humid"), SIX_HOURLY, floor=0, ceiling=100),
    Diary("Sunshine in Greensboro", partial(greensboro, "GHI (W/m^2)"), at_random(60, 4, "4 hours"), floor=0),
    Diary("Wind at JFK", partial(data.airport, "JFK", "wind_speed"), every(8, 45, "every 8 hours, 45 times"), floor=0),
    Diary("Sea temperature", data.sea, at_hours((8, 18), 20)),
    Diary("Air by the Fulda", partial(data.fulda, "tmean"), every(14, 78, "each fortnight for 3 years")),
    Diary("VIX", partial(data.market, "vix", "vix"), every(10, 25, "every tenth row, 25 times"), floor=0),
    Diary("Apple, with its splits", partial(data.share, "AAPL"), every(20, 36, "monthly for 3 years"), floor=0),
    Diary("Speed of a bicycle", partial(data.undated, from_bokeh, "cycling", "speed"), at_random(30, 20, "20 s"), 0),
    Diary("Calls to a bank", partial(data.undated, from_r, "fpp2/calls", "x"), every(12, 70, "hourly for a week"), 0),
    Diary(
        "Sunspots",
        partial(data.undated, from_r, "datasets/sunspot.month", "value"),
        every(12, 40, "yearly for 40 years"),
        floor=0,
    ),
]

# No constant of `learned` was chosen on these.
SET_ASIDE = [
    Diary("Air in Melbourne", partial(data.victoria, "Temperature"), at_hours((6, 14, 21), 20)),
    Diary("Air at Sand Point", partial(sand_point, "Dry-bulb (C)"), at_random(50, 8, "8 hours")),
    Diary("Humidity in Hesse", partial(data.hesse, "relhum_perc"), at_hours((7, 14, 21), 15), floor=0, ceiling=100),
    Diary("Electricity in England", data.english_demand, every(10, 67, "every 5 hours for 2 weeks"), floor=0),
    Diary("A small stream", data.small_stream, WEEKLY, floor=0),
    Diary("Groundwater in Hesse", partial(data.hesse, "gwhead_m"), every(48, 30, "every 2 days, 30 times")),
    Diary("Soil moisture in Hesse", data.soil_moisture, at_random(30, 36, "36 hours"), floor=0),
    Diary("NASDAQ", partial(data.market, "nasdaq", "Close"), FIFTH_ROW, floor=0),
    Diary("Microsoft, with its split", partial(data.share, "MSFT"), at_random(20, 20, "20 rows"), floor=0),
    Diary(
        "Wave height", partial(data.undated, from_r, "texmex/wavesurge", "wave"), every(4, 50, "every fourth row"), 0
    ),
]
