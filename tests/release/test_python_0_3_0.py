"""A program written against version 0.3.0: the names and arguments that it added, with the numbers that it gave."""

import shutil

import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from bridgemin import backtest, estimate, fit, read_points, run
from tests.release import RELEASES
from tests.release.drawn import agree_within_draws

pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")


@pytest.fixture
def air(shell):
    shutil.copytree(RELEASES[2] / "configs", ".", dirs_exist_ok=True)
    return read_points("orchard.csv")


def test_the_new_arguments_of_read_points(air):
    logged = read_points(path="logger.txt", value=1, step="5min", separator="|", header=3, encoding="cp1252")
    assert (len(logged), logged.min(), logged.index[-1]) == (14, 2.7, pd.Timedelta(minutes=65))
    assert read_points("twice.csv", repeats="highest").tolist() == [2.0, 1.6, 1.9, 2.6, 2.2, 2.4]


def test_a_fitted_model(air):
    model = fit(t=air, model="local", floor=-20, ceiling=30)

    def of_a_stretch(seed):
        found = model.estimate(level=0, since="2026-04-22T12:00", until="2026-04-24T12:00", confidence=0.8, seed=seed)
        first = found.first_past[0].median.floor("s")
        return [found.low, found.median, found.high, found.chances[0], *found.time_past[0], first]

    released = [-6.4462264, -0.28446402, 0.37861322, 0.64590572, 0.064776033, 0, 0.22057328]
    assert agree_within_draws(of_a_stretch, [*released, pd.Timestamp("2026-04-24 03:55:15")], seed=2)

    def of_weeks(seed):
        weeks = model.estimate_per(period="week", level=0, seed=seed)
        return [*weeks["median"], *weeks.time_below_0_high]

    assert agree_within_draws(of_weeks, [-2.0436078, -2.4939876, -3.652863, 1.6194959, 1.7369397, 1.4835327])
    assert model.estimate_per("week").since[1] == pd.Timestamp("2026-04-13")
    assert list(model.fill(times="12h", since="2026-04-25T12:00").low) == approx([1.6595066, -6.4160504, 0.25756786])
    paths = model.paths(times="12h", count=2, rng=3, since="2026-04-25T12:00")
    assert list(paths.path_2) == approx([6.6557234, 0.55593548, 5.3407126])
    assert model.plot(per="week").axes
    assert model.plot(paths=1).axes
    assert "63 readings" in model.summary()


def test_learned_takes_its_arguments(air):
    found = estimate(air, model="learned", noise=0.2, cycle="day", floor=-20, ceiling=30, since=air.index[3], seed=2)
    assert -20 < found.low < found.median < found.high < found.observed + 0.5


def test_the_new_arguments_of_backtest(air):
    hourly = air.reindex(pd.date_range(air.index[0], air.index[-1], freq="h")).interpolate()
    row = backtest(hourly, at=[8, 20], readings=6, outage=1, level=3, model="auto", seed=2).to_frame().iloc[0]
    assert [row.windows, row.width, row.time_error, row.fill_width] == approx([35, 4.1841626, 0.2381415, 6.6952263])


def test_run(air):
    report = run(config="table2", n=[4], paths=200, jobs=1)
    assert list(report.table["mean"]) == approx([0.20786497, 0.21901991, 0.26893709, 0.30431619])
    assert (list(report.tables), report.notes) == (["errors"], [])
    report.save(folder="out", remeasure=True)

    def mid(f, n, rng):
        for t in rng.uniform(*f.bounds, n):
            f(t)

    own = run({"experiment": "compare-strategies", "strategies": ["eqd", mid], "n": 4, "paths": 100})
    assert list(own.table["mean"]) == approx([0.20489348, 0.22289473])
    assert own.plot().axes
