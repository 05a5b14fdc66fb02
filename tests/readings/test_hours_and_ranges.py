"""Ranges, hours of the day, long gaps and closed weekends, as a user meets them."""

from unittest.mock import MagicMock

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from bridgemin import BridgeminWarning, backtest, estimate, fit, read_points
from bridgemin.names import MODELS
from bridgemin.progress import showing
from tests.support import RANDOM_MODELS, ROOT, ignoring

ORCHARD = ROOT / "configs/examples/orchard.csv"
pytestmark = ignoring("the points do not fit", "sigma2 is estimated", "all values are positive", "an interval reaches")
EVERY_5_HOURS = pd.date_range("2026-03-26 03:00", "2026-04-01 12:00", freq="5h", tz="Europe/Berlin", name="time")
AIR = pd.Series(
    (
        8
        - 5 * np.cos(2 * np.pi * (EVERY_5_HOURS.hour - 3) / 24)
        + np.random.default_rng(0).standard_normal(len(EVERY_5_HOURS))
    )
    .to_numpy()
    .round(1),
    EVERY_5_HOURS,
    name="air",
)


@pytest.mark.parametrize("name", MODELS)
def test_a_range_is_the_same_in_the_shell_and_in_python(shell, name):
    AIR.to_csv("air.csv")
    words = f"estimate air.csv --timezone Europe/Berlin --model {name} --between 5 10 --between -9 30".split()
    row, found = shell.table(*words).iloc[0], estimate(AIR, model=name, between=[(5, 10), (-9, 30)])
    days = (AIR.index[-1] - AIR.index[0]) / pd.Timedelta(days=1)
    assert [row.time_between_5_10, row.time_between_5_10_low, row.time_between_5_10_high] == list(
        found.time_between[5, 10]
    )
    assert row.share_between_5_10 == pytest.approx(row.time_between_5_10 / days)
    assert row.chance_within_5_10 == 0 < 0.7 < row["chance_within_-9_30"] == found.chances_within[-9, 30]
    printed = shell(*words, "--plot", "air.png").stdout
    assert printed.rstrip() == found.summary()
    assert "no, a reading lies outside" in printed


def test_a_range_that_reaches_a_bound_cannot_be_left_there():
    model = fit([0, 1, 2], [0, 1, 0.5], sigma2=1, floor=0)
    found, above = model.estimate(between=[(0, 2), (-5, -1), (-1, 1e9)]), model.estimate(level=2, maximum=True)
    assert found.chances_within == pytest.approx({(0, 2): 1 - above.chances[2], (-5, -1): 0, (-1, 1e9): 1})
    assert found.time_between[0, 2].mean == pytest.approx(2 - above.time_past[2].mean)
    assert (found.time_between[-5, -1].high, found.time_between[-1, 1e9].low) == (0, 2)


@pytest.mark.parametrize("name", RANDOM_MODELS)
def test_each_night_is_a_whole_row_by_the_clock_and_the_nights_add_up(name):
    model = fit(AIR, model=name)
    nights = model.estimate_per("day", hours="22:00-06:00", level=4)
    lengths = (nights.until - nights.since) / pd.Timedelta(hours=1)
    assert list(lengths) == [3, 8, 8, 7, 8, 8, 8]
    assert set(nights.since.dt.hour[1:]) == {22}
    assert nights.points.sum() == len(AIR.between_time("22:00", "06:00"))
    whole = model.estimate(hours="22-6", level=4, between=(4, 99))
    assert whole.time_past[4].mean == pytest.approx(nights.time_below_4.sum(), rel=0.05)
    assert whole.time_past[4].mean + whole.time_between[4, 99].mean == pytest.approx(lengths.sum() / 24, rel=0.01)
    for per in ("week", "4h"):
        rows = model.estimate_per(per, hours="22:00-06:00", level=4)
        assert rows.time_below_4.sum() == pytest.approx(nights.time_below_4.sum(), rel=0.05)
    # The record ends at 10:00, so it has none of the last day's hours.
    by_day = model.estimate(hours="10:00-16:00")
    assert by_day.observed == AIR[:-1].between_time("10:00", "16:00").min() > by_day.median > whole.median
    assert 10 <= by_day.t_low.hour <= 16


def test_the_mean_time_in_some_hours_is_the_integral_of_the_normal_law():
    times = pd.date_range("2026-01-01", periods=2, freq="2D")
    found = estimate(times + pd.Timedelta(hours=12), [1, 0], sigma2=1, hours="18:00-06:00", level=0.5)

    def below(t):
        return stats.norm.cdf(0.5, 1 - t / 2, np.sqrt(t * (2 - t) / 2))

    exact = sum(integrate.quad(below, start, start + 0.5)[0] for start in (0.25, 1.25))
    assert found.time_past[0.5].mean == pytest.approx(exact, abs=0.03)


@ignoring("the data contradict")
def test_the_hours_of_a_long_record_leave_out_the_others():
    hours = pd.date_range("2020-01-01", periods=3000, freq="h")
    series = pd.Series(-10 * np.cos(2 * np.pi * hours.hour / 24) + np.random.default_rng(0).random(3000), hours)
    found = estimate(series, sigma2=1, hours="11:00-13:30", level=5)
    assert 8.5 < found.low < found.high < series.between_time("11:00", "13:30").min()
    assert found.time_past[5].high == 0


def test_the_rows_that_rest_on_unread_hours_are_marked(shell):
    """The morning is marked since its lowest point is most likely before the reading at 07:00."""
    words = ["estimate", ORCHARD, "--since", "2026-04-20T00:00", "--until", "2026-04-21T00:00", "--per"]
    assert list(shell.table(*words, "6h").in_unread_hours) == [True, True, False, True]
    printed = shell(*words, "6h")
    assert [line.endswith("*") for line in printed.stdout.splitlines()[-5:-1]] == [True, True, False, True]
    assert "in 3 marked rows of 4: no reading was ever taken between 19:00 and 07:00" in printed.stderr
    assert "no reading was ever taken" in shell(*words, "day").stderr
    assert "no reading was ever taken" not in shell(*words, "day", "--maximum").stderr
    assert "no reading was ever taken" in shell("estimate", ORCHARD, "--model", "local", "--hours", "22-6").stderr
    orchard = fit(read_points(ORCHARD))
    orchard.paths("1h", since="2026-04-20T07:00", until="2026-04-20T19:00")
    with pytest.warns(BridgeminWarning, match="no reading was ever taken"):
        orchard.paths("1h", since="2026-04-20T22:00", until="2026-04-21T06:00")


@pytest.mark.parametrize("name", RANDOM_MODELS)
def test_long_gaps_keep_their_rows_and_stay_empty(shell, name):
    shell.write("gaps.csv", "t,x\n0,1\n0.1,2\n0.2,1.5\n0.3,3\n1,2\n1.1,2.5\n")
    words = ["fill", "gaps.csv", "--model", name, "--every", 0.05, "--until", 1.3, "--paths", 1, "--max-gap", 0.1]
    table = shell.table(*words).set_index("t")
    assert len(table) == 27
    assert list(table.index[table.pop("is_reading")]) == [0, 0.1, 0.2, 0.3, 1, 1.1]
    assert table.isna().all(axis=1).equals(table.isna().any(axis=1))
    assert list(table.dropna().index) == [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 1, 1.05, 1.1, 1.15, 1.2]
    in_python = fit(read_points("gaps.csv"), model=name).fill(0.05, until=1.3, max_gap=0.1)
    assert in_python.to_numpy() == pytest.approx(table.iloc[:, :3].to_numpy(), nan_ok=True)
    assert "left empty" in shell(*words, "--plot", "gaps.png").stdout


def test_long_work_on_one_series_shows_its_progress(monkeypatch):
    totals = []
    monkeypatch.setattr("tqdm.tqdm", lambda **settings: totals.append(settings["total"]) or MagicMock())
    monkeypatch.setattr("bridgemin.readings.filling.VALUES_DRAWN_AT_ONCE", 3072 * 4)
    model = fit(AIR)
    with showing(True):
        model.estimate_per("day")
        model.fill("day")
    assert totals == [7, 2]


WEEKDAYS = pd.bdate_range("2026-03-02 16:00", periods=40, normalize=False, tz="America/New_York", name="date")
CLOSES = pd.Series(100 + np.random.default_rng(0).standard_normal(40).cumsum().round(2), WEEKDAYS, name="close")


@pytest.mark.parametrize("name", MODELS)
def test_with_closed_weekends_the_answer_is_that_of_consecutive_days(name):
    options = {"model": name} | ({"cycle": "none"} if name == "learned" else {})
    level = CLOSES.min() - 0.3
    closed = fit(CLOSES, closed="weekends", **options)
    found, plain = closed.estimate(level=level), estimate(np.arange(40), CLOSES.to_numpy(), level=level, **options)
    assert [found.median, found.chances[level]] == pytest.approx([plain.median, plain.chances[level]], abs=1e-6)
    assert found.time_past[level] == pytest.approx(plain.time_past[level], abs=1e-6)
    assert found.to_frame().t_observed[0] == CLOSES.idxmin()

    weekend = closed.estimate(since="2026-03-06T16:00", until="2026-03-09T16:00", between=(0, 1000))
    assert weekend.time_between[0, 1000].mean == pytest.approx(1)
    filled = closed.fill("6h", until="2026-03-11")
    assert set(filled.index.day_of_week) == {0, 1, 2, 3, 4}
    days = closed.estimate_per("day", until="2026-03-11")
    assert list(days.since.dt.day) == [2, 3, 4, 5, 6, 9, 10]
    assert set(days.since.dt.hour[1:]) == {0}
    assert set(closed.estimate_per("week").since.dt.day_of_week) == {0}
    assert list(closed.estimate_per("month").since.dt.month) == [3, 4]


def test_weekends_without_readings_are_named_and_readings_in_them_refused(shell, few_windows):
    CLOSES.tz_localize(None).to_csv("closes.csv")
    for command in (["estimate"], ["fill"], ["backtest", "--every", 2, "--readings", 5, "--model", "auto"]):
        assert "give --closed weekends" in shell(*command, "closes.csv").stderr
        assert "weekend" not in shell(*command, "closes.csv", "--closed", "weekends").stderr
    with pytest.warns(BridgeminWarning, match="closed='weekends'"):
        fit(CLOSES, model="local")
    with pytest.warns(BridgeminWarning, match="windows fit side by side"):
        assert len(backtest(CLOSES, every=2, readings=5, model="auto", closed="weekends").to_frame()) == 1
    assert "weekend" not in shell("estimate", ORCHARD).stderr
    assert "orchard.csv:18: 2026-04-11T07:00:00 is on a weekend" in shell.refusal(
        "estimate", ORCHARD, "--closed", "weekends"
    )


@pytest.mark.parametrize(
    ("header", "value", "low", "high"),
    [
        ("date,TAVG,TMIN,TMAX", "TAVG", "TMIN", "TMAX"),
        ("time,Temp (C),Min Temp (C),Max Wind (m/s)", "Temp (C)", "Min Temp (C)", None),
        ("time,mean,min,max", "mean", "min", "max"),
        ("date,tmin,tavg,tmax", "tmin", None, None),
    ],
)
def test_a_column_of_lows_or_highs_is_pointed_out(shell, recwarn, header, value, low, high):
    shell.write("days.csv", "\n".join([header, *(f"2026-01-0{day},{day % 3},-{day},1{day}" for day in range(1, 9))]))
    for words, column in (([], low), (["--maximum"], high)):
        said = shell("estimate", "days.csv", "--value", value, "--model", "local", *words).stderr
        assert f"column {column!r} seems to hold" in said if column else "seems to hold" not in said
    estimate(read_points("days.csv", value=value), model="local")
    assert any("seems to hold" in str(warning.message) for warning in recwarn) == bool(low)


def test_an_extreme_next_to_an_outage_is_a_warning():
    t, x = np.append(np.arange(20), np.arange(40, 60)), np.sin(np.arange(40.0))
    x[20:24] += [3, 2.2, 1.5, 0.7]
    model = fit(t, x, model="local")
    with pytest.warns(BridgeminWarning, match="highest reading is the first after the outage from 19 to 40"):
        model.estimate(maximum=True)
    with pytest.warns(BridgeminWarning, match="lowest reading is the last before the outage"):
        estimate(-t, -x, model="local")
    model.estimate(maximum=True, since=40)
    model.estimate()


REFUSED = {
    "--between must be a low value and then a higher one": ["estimate", ORCHARD, "--between", 2, 1],
    "--hours must run from one time of day to another": ["estimate", ORCHARD, "--hours", "22:00-25:00"],
    "none of the time from 01:00 to 02:00 lies within": [
        "estimate",
        ORCHARD,
        "--hours",
        "1-2",
        "--until",
        "2026-04-07",
    ],
    "--hours: hours of the day need a record whose times have them": ["estimate", "plain.csv", "--hours", "1-2"],
    "--closed: weekends need a record with dates": ["estimate", "plain.csv", "--closed", "weekends"],
    "--every: '1e+300' is over the limit of 10,000 years": ["fill", ORCHARD, "--every", "1e300"],
    "--per: '1000000000000 hours' is over the limit": ["estimate", ORCHARD, "--per", "1e12h"],
    "leave out --noise, and state how far it moves with --sigma2": ["estimate", "level.csv", "--noise", 1],
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_asked_is_refused(shell, message):
    shell.write("plain.csv", "t,x\n1,1\n2,3\n3,2\n")
    shell.write("level.csv", "t,x\n1,1\n2,1\n3,1\n")
    assert message in shell.refusal(*REFUSED[message])


@ignoring("[345] points say")
def test_steps_are_even_and_round_at_any_size():
    def model(times):
        return fit(times, [1, 3, 2], model="local")

    assert set(np.diff(model(1.7e15 + np.array([0, 100, 200])).fill(25).index)) == {25}
    assert list(model([0, 1, 2]).fill(1e300).index) == [0]
    assert len(model([0, 1, 2]).estimate_per(1e300)) == 1
    weeks = model(pd.to_timedelta([0, 10, 20], "D")).estimate_per("week")
    assert list(weeks.since.dt.days) == [0, 7, 14]
    seconds = model(pd.date_range("2026-01-01", periods=3, freq="s")).fill().index
    assert set(seconds[1:] - seconds[:-1]) == {pd.Timedelta(milliseconds=100)}
    with pytest.raises(ValueError, match="too short to tell such large times apart"):
        model(1.7e15 + np.array([0, 100, 200])).fill(0.3)
