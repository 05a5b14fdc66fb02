"""No sentence claims more than is known, or contradicts its own figures."""

import re
from math import nan
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from bridgemin import estimate
from bridgemin.readings.questions.time_past import Expected, TimeSpent, time_in_words
from bridgemin.series.calendar import Calendar

MINUTE = 1 / 1440
NUMBER = r"(-?[\d.]+(?:e[-+]\d+)?)"


@pytest.mark.parametrize(
    ("minutes", "words"),
    [
        ((79.70432, 79.99967, 80, 60), "probably all or nearly all of it; if not, all but about 20 minutes"),
        ((80, 80, 80, nan), "all or nearly all of it (80 minutes)"),
        ((4.3, 0, 0, 62), "probably none; if any, about 62 minutes"),
        ((0, 0, 0, nan), "none"),
        ((4.3, 0, 2, 62), "probably under 2.0 minutes; if longer, about 62 minutes"),
        ((41.52134, 41.52101, 41.52177, nan), "about 41.5 minutes (52% of the time)"),
        (
            (41.6, 40.2, 43.1, nan),
            "about 41.6 minutes (52% of the time); with 95% probability between 40.2 and 43.1 minutes",
        ),
    ],
)
def test_a_time_is_rounded_to_its_uncertainty(minutes, words):
    *duration, otherwise = np.multiply(minutes, MINUTE)
    _, calendar = Calendar.measure(pd.DatetimeIndex(["2026-01-01 10:00"]))
    inquiry = SimpleNamespace(
        is_known=False,
        stretch=SimpleNamespace(length=80 * MINUTE),
        points=SimpleNamespace(calendar=calendar),
        question=SimpleNamespace(confidence=0.95),
    )
    assert time_in_words(TimeSpent(Expected(*duration), otherwise), inquiry, is_sure=True) == words


def random_answer(seed, models=("local", "auto")):
    rng = np.random.default_rng(seed)
    count, size = rng.integers(3, 25), 10 ** rng.uniform(-7, 7)
    t = 10 ** rng.uniform(-3, 4) * rng.exponential(size=count).cumsum()
    shape = rng.choice([rng.standard_normal(count).cumsum(), np.exp(2 * rng.standard_normal(count)), np.arange(count)])
    x = size * (shape + rng.choice([0, 1000]))
    levels = np.quantile(x, rng.random(2)) + np.ptp(x) * rng.choice([0, 0.2, -0.2, 1, -1], 2)
    levels = [float(f"{level:.7g}") for level in levels]
    question = {"level": levels[0], "between": (min(levels), max(levels) + size), "maximum": rng.random() < 0.5}
    if rng.random() < 0.5:
        t = pd.Timestamp("2026-01-01") + pd.to_timedelta(np.ceil(60 * t) + np.arange(count), "s")
    return estimate(t, x, model=rng.choice(models), log=x.min() > 0 and rng.random() < 0.3, **question)


def contradictions(found):
    for line in found.summary().splitlines()[1:]:
        figures = re.search(rf"^(?:How|Time).*?: +(?:about )?{NUMBER}.* between {NUMBER} and {NUMBER}", line)
        if figures:
            best, low, high = map(float, figures.groups())
            digits = max(len(re.sub(r"e.*|\D", "", figure).strip("0")) for figure in figures.groups())
            if not low <= best <= high or low == high or (line.startswith("Time") and digits > 4):
                yield line
            if line.startswith("How") and abs(best - found.median) > 0.1 * (found.high - found.low):
                yield line


@pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")
def test_the_figures_of_random_records_agree_with_each_other():
    assert [line for seed in range(40) for line in contradictions(random_answer(seed))] == []
