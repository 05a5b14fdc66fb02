"""A file, a config and Python's columns give the same points, the same answers and the same warnings."""

import datetime as dt
import warnings
from functools import partial
from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr

from bridgemin import BridgeminWarning, ConditionedBridge, Optimizer, backtest, estimate, fit, minimize, read_points

X = [52.0, 50.5, 51.5, 53.0, 51.0, 52.5]
DAYS = pd.date_range("2026-03-27", periods=len(X), tz="Europe/Berlin")


def test_listed_points_heed_missing(shell):
    words = ["sim-min", "--set", "points={t: [1, 2, 3, 4], x: [1, -9999, 3, 2]}", "--missing", -9999]
    pd.testing.assert_frame_equal(
        shell.table(*words), shell.table("sim-min", "--set", "points=[[1, 1], [3, 3], [4, 2]]")
    )
    assert "skipped 1 row" in shell(*words).stderr
    assert "the key where is for a file" in shell(*words, "--where", "a=b").stderr


def test_clock_times_go_through_python_as_through_the_command(shell):
    shell.write("day.csv", "".join(f"{6 + 2 * row:02}:30,{x}\n" for row, x in enumerate(X)))
    found = estimate(read_points("day.csv"), until="18:00")
    assert found.summary() == shell("estimate", "day.csv", "--until", "18:00").stdout.rstrip()
    assert pd.Timedelta(hours=6.5) < found.t_low < found.t_high < pd.Timedelta(hours=18)


def test_a_duration_keeps_its_days():
    found = estimate(pd.Series(X, pd.to_timedelta(range(0, 60, 10), unit="h")), until=dt.timedelta(days=3))
    assert "readings from 00:00:00 to 2 days 02:00:00\n" in found.summary()
    assert "about the stretch from 00:00:00 to 3 days 00:00:00" in found.summary()


def test_one_wild_value_is_one_warning(shell, recwarn, few_windows):
    x = np.round(100 + 0.1 * np.random.default_rng(0).standard_normal(400).cumsum(), 2)
    x[200] = 60
    pd.Series(x, name="x").rename_axis("t").to_csv("wild.csv")
    for command in (["estimate"], ["backtest", "--model", "auto"], ["sim-min"]):
        assert shell(*command, "wild.csv").stderr.count("lies far") == 1
    doors = estimate, fit, partial(backtest, model="auto"), ConditionedBridge
    for door, make_series in product(doors, [lambda: read_points("wild.csv"), lambda: pd.Series(x)]):
        recwarn.clear()
        warnings.simplefilter("always")
        door(make_series())
        assert sum("lies far" in str(warning.message) for warning in recwarn) == 1


def test_where_reads_what_by_reads(shell):
    rows = [f"A;0{day}/02/2026;1,23{day % 3}" for day in range(1, 7)] + [f"B;{day}/02/2026;0,{day}" for day in (13, 14)]
    shell.write("both.csv", "\n".join(["station;date;x", *rows]))
    alone = shell.table("estimate", "both.csv", "--where", "station=A").iloc[0]
    assert (alone.t_last, alone.observed) == ("2026-02-06", 1.23)
    assert alone.iloc[1:].equals(shell.table("estimate", "both.csv", "--by", "station").iloc[0, 1:])


class ArrowColumn:
    """A stand-in for a pyarrow array. The library is left out, since its presence changes how pandas behaves."""

    type = SimpleNamespace(tz="Europe/Berlin", unit="us")

    def __array__(self, dtype=None, copy=None):
        return DAYS.tz_convert(None).to_numpy()


ZONED = {
    "pandas": pd.Series(DAYS),
    "polars": pl.Series(DAYS.tz_convert(None).to_numpy())
    .dt.replace_time_zone("UTC")
    .dt.convert_time_zone(str(DAYS.tz)),
    "Arrow": ArrowColumn(),
    "xarray": xr.DataArray(X, coords={"time": DAYS}).time,
}


@pytest.mark.parametrize("library", ZONED)
def test_a_column_keeps_its_zone(library):
    bridge = ConditionedBridge(ZONED[library], X, "local")
    assert [time.isoformat() for time in bridge.t] == [time.isoformat() for time in DAYS]
    assert bridge.argmin.cdf(ZONED[library]).tolist() == bridge.argmin.cdf(DAYS).tolist()


MONTHS = pd.period_range("2026-01", periods=len(X), freq="M")
SAME_TIMES = {
    "an index of periods": (pd.Series(X, MONTHS),),
    "a column of periods": (pd.Series(MONTHS), X),
    "a list of periods": (list(MONTHS), X),
    "text": (pd.Series(X, MONTHS.to_timestamp().strftime("%Y-%m-%d")),),
    "an xarray": (xr.DataArray(X, coords={"t": MONTHS.to_timestamp()}),),
}


@pytest.mark.parametrize("name", SAME_TIMES)
@pytest.mark.filterwarnings("ignore:the times are periods")
def test_a_period_stands_for_its_start(name):
    expected = estimate(MONTHS.to_timestamp(), X, until="2026-08-01").summary()
    assert estimate(*SAME_TIMES[name], until=pd.Period("2026-08")).summary() == expected


def test_a_masked_value_is_a_failed_evaluation():
    optimizer = Optimizer((0, 4), sigma2=1)
    optimizer.tell([0, 2, 4], np.ma.array([1, -50, 2], mask=[0, 1, 0]))
    assert (optimizer.result().fun, np.isnan(optimizer.result().func_vals[1])) == (1, True)
    with pytest.warns(RuntimeWarning, match="f returned nan"):
        assert minimize(lambda t: np.ma.sqrt(3 - t) + 1, (0, 4)).fun > 1
    with pytest.raises(ValueError, match="masked"):
        estimate(np.ma.array(MONTHS.to_timestamp().to_numpy(), mask=[0, 1, 0, 0, 0, 0]), X)


def test_a_model_warns_once_and_answers_many_questions():
    with pytest.warns(BridgeminWarning, match="4 points say little") as caught:
        model = fit(range(4), X[:4], sigma2="local")
    assert caught[0].filename == __file__
    assert model.estimate().high < min(X) < max(X) < model.estimate(maximum=True).low
    assert "4 readings. sigma2 = " in model.summary()
