"""What a dense example gains. Every figure but a coverage is relative to that of the same model without one."""

import warnings
from concurrent.futures import Executor
from functools import partial
from statistics import geometric_mean

import numpy as np
import pandas as pd

from benchmarks.calibration import dated_records as data
from benchmarks.calibration import diaries, fine
from benchmarks.calibration.diaries import Diary, at_hours, outage
from benchmarks.calibration.face_value import at_own_times
from benchmarks.harness import print_table
from bridgemin import BridgeminWarning, fit

WINDOWS = 10
# Air temperatures of over a year. None had a part in the constants for examples.
YEARS_OF_AIR = {
    "Hesse": partial(data.hesse, "airtemp_degC"),
    "A mast": partial(fine.mast, "T2m"),
}
YEAR, SEASON = pd.Timedelta(days=365), pd.Timedelta(days=25)
OUTAGES = [
    Diary("Air in Greensboro", partial(diaries.greensboro, "Dry-bulb (C)"), outage(1000, 30)),
    Diary("Air at Sand Point", partial(diaries.sand_point, "Dry-bulb (C)"), outage(1000, 12)),
    Diary("Glucose", data.glucose, outage(1000, 36), floor=0),
    Diary("Electricity in Victoria", partial(data.victoria, "Demand"), outage(2000, 24), floor=0),
    Diary("Humidity in Hesse", partial(data.hesse, "relhum_perc"), outage(1000, 24), 0, 100),
    Diary("The river Fulda", partial(data.fulda, "Q"), outage(700, 20), floor=0),
    Diary("NASDAQ", partial(data.market, "nasdaq", "Close"), outage(500, 20), floor=0),
]


def _half(diary: Diary, which: int) -> pd.Series:
    series = diary.read()
    return series.iloc[len(series) // 2 :] if which else series.iloc[: len(series) // 2]


def _disguised(other: Diary, example: pd.Series, diary: Diary) -> pd.Series:
    """Another series, given the example's times, mean and sd, so that its units do not give it away."""
    values = other.read().to_numpy()[: len(example)]
    values = (values - values.mean()) / values.std() * example.std() + example.mean()
    return pd.Series(values, example.index[-len(values) :]).clip(diary.floor, diary.ceiling)


def _ratios(found: dict[str, float], without: dict[str, float]) -> list[float]:
    return [*(found[name] / without[name] for name in ("score", "fill error", "width")), found["band holds"]]


def _with_its_first_half(diary: Diary, other: Diary) -> list[float]:
    example, later = _half(diary, 0), diary._replace(read=partial(_half, diary, 1))
    likes = "none", example, _disguised(other, example, diary)
    without, own, foreign = (at_own_times(later, "learned", WINDOWS, like=like) for like in likes)
    return [*_ratios(own, without), foreign["score"] / without["score"]]


def _as_its_own_example(diary: Diary) -> list[float]:
    without, own = (at_own_times(diary, "learned", 2 * WINDOWS, like=like) for like in ("none", None))
    return _ratios(own, without)


def _nights(name: str) -> list[float]:
    """Each night's low from readings at 7, 13 and 19 h, with ten weeks of the year before as the example."""
    warnings.simplefilter("ignore", BridgeminWarning)
    series, found = YEARS_OF_AIR[name](), []
    later = series[series.index[0] + YEAR + SEASON :]
    for kept in Diary(name, YEARS_OF_AIR[name], at_hours((7, 13, 19), 20)).windows(later, WINDOWS):
        readings = later.iloc[kept]
        example = series[readings.index[0] - YEAR - SEASON : readings.index[-1] - YEAR + SEASON]
        tables = [fit(readings, like=like).estimate_per("day", hours="19:00-07:00") for like in (example, "none")]
        lows = [later[since:until].min() for since, until in zip(tables[0].since, tables[0].until, strict=True)]
        held = (tables[0].hdi_low <= lows) & (lows <= tables[0].hdi_high)
        found.append(
            [[abs(one["median"] - lows).mean(), (one.hdi_high - one.hdi_low).mean(), held.mean()] for one in tables]
        )
    (error, width, held), (plain_error, plain_width, _) = np.mean(found, axis=0)
    return [error / plain_error, width / plain_width, held]


def _rows(names: list[str], found: list[list[float]], title: str, share_at: int) -> list[list[str]]:
    """A row for each record and one for them all. The column `share_at` is a coverage, and the others are ratios."""
    pooled = [np.mean(one) if at == share_at else geometric_mean(one) for at, one in enumerate(np.transpose(found))]
    rows = zip([*names, f"**{title}**"], [*found, pooled], strict=True)
    return [[name, *(f"{x:.1%}" if at == share_at else f"{x:.2f}" for at, x in enumerate(row))] for name, row in rows]


def examples(pool: Executor) -> None:
    header, rows = ["score", "fill error", "band's width", "band holds"], []
    for title, group in {"In view": diaries.IN_VIEW, "Set aside": diaries.SET_ASIDE}.items():
        found = list(pool.map(_with_its_first_half, group, group[5:] + group[:5]))
        rows += _rows([f"{one.name}, {one.schedule.words}" for one in group], found, title, share_at=3)
    print_table(["diary", *header, "score with another series"], rows)

    names = [f"{one.name}, {one.schedule.words}" for one in OUTAGES]
    print_table(["outage", *header], _rows(names, list(pool.map(_as_its_own_example, OUTAGES)), "All", share_at=3))
    rows = _rows(list(YEARS_OF_AIR), list(pool.map(_nights, YEARS_OF_AIR)), "All", share_at=2)
    print_table(["nights in", "median's error", "printed interval's width", "it holds"], rows)
