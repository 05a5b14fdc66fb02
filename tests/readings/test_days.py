"""Every answer falls on the right day: closes, closed weekends, and changes of the clock."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridgemin import BridgeminWarning, estimate, fit
from tests.support import ignoring

WEEKDAYS = pd.bdate_range("2026-01-05", "2026-07-31")
CLOSES = pd.Series(100 + np.random.default_rng(0).normal(0, 1, len(WEEKDAYS)).cumsum(), WEEKDAYS, name="close")
MARKET = {"sigma2": 1, "closed": "weekends"}
MONDAY, TUESDAY = pd.Timestamp("2026-03-09"), pd.Timestamp("2026-03-10")
# The price falls by 3 during one Tuesday, and stays there.
FALLEN = CLOSES[:"2026-03-20"] / 100 - 3 * (CLOSES[:"2026-03-20"].index >= TUESDAY)
pytestmark = ignoring("the data contradict", "the points do not fit", ".* lies far below")


def day(times):
    return pd.DatetimeIndex(times).to_numpy().astype("datetime64[D]")


def test_a_fall_is_dated_on_its_trading_day_with_dated_end_and_as_released_without():
    def first_row_below(dated):
        days = fit(FALLEN, sigma2=1e-3, closed="weekends", dated=dated).estimate_per("day", level=0)
        return days.since[days["chance_below_0"] > 0.5].iloc[0]

    assert first_row_below("end") == TUESDAY
    assert first_row_below("start") == MONDAY


def test_sentences_and_times_name_the_trading_day():
    found = estimate(FALLEN[:TUESDAY], sigma2=1e-3, closed="weekends", dated="end", level=0)
    assert set(found.first_past[0]) == {TUESDAY}
    assert re.search(r"Likeliest gap: +2026-03-10 \(", found.summary())
    assert re.search(r"Lowest reading: .*, at 2026-03-10\n", found.summary())


def test_a_stretch_of_closes_takes_in_the_whole_of_its_first_and_last_day():
    row = estimate(CLOSES, **MARKET, dated="end", since=MONDAY, until=TUESDAY, mean=True).to_frame().iloc[0]
    assert (row.since, row.until) == (MONDAY, TUESDAY)
    assert row.total == pytest.approx(np.trapezoid(CLOSES["2026-03-06":TUESDAY]), abs=0.1)


def test_filled_closes_keep_their_dates():
    filled = fit(CLOSES.drop(TUESDAY), **MARKET, dated="end").fill("day")["median"]
    assert list(filled.index) == list(WEEKDAYS)
    assert filled.drop(TUESDAY).to_numpy() == pytest.approx(CLOSES.drop(TUESDAY).to_numpy())


def test_each_close_is_plotted_on_its_own_day():
    lines = fit(CLOSES[:15], **MARKET, dated="end").plot("day").axes[0].lines
    readings = next(line for line in lines if line.get_label() == "readings")
    assert day(readings.get_xdata()).tolist() == day(WEEKDAYS[:15]).tolist()


def test_bare_dates_of_a_closed_market_get_the_advice_and_either_choice_ends_it():
    with pytest.warns(BridgeminWarning, match="if these are closes, give dated='end'"):
        released = estimate(CLOSES, **MARKET).to_frame()
    pd.testing.assert_frame_equal(estimate(CLOSES, **MARKET, dated="start").to_frame(), released)
    with pytest.warns(BridgeminWarning, match="give closed='weekends', and for its closes dated='end'"):
        estimate(CLOSES, sigma2=1)


def test_times_of_day_do_not_go_with_dated_end():
    with pytest.raises(ValueError, match="dated: this is for bare dates"):
        fit(CLOSES.shift(16, freq="h"), sigma2=1, dated="end")
    model = fit(CLOSES, **MARKET, dated="end")
    with pytest.raises(ValueError, match="give a date without a time of day"):
        model.estimate(since="2026-03-09T12:00")
    with pytest.raises(ValueError, match="must be a whole number of days"):
        model.estimate_per("6h")


@pytest.mark.parametrize("dated", ["start", "end"])
@pytest.mark.parametrize("since", pd.date_range("2026-02-01", periods=7), ids=lambda since: since.day_name())
def test_periods_are_cut_on_the_calendar_whatever_weekday_they_start_on(since, dated):
    model = fit(CLOSES, **MARKET, dated=dated)
    for per, step in [("month", pd.DateOffset(months=1)), ("week", pd.DateOffset(weeks=1))]:
        starts = day(model.estimate_per(per, since=since, until="2026-05-20").since)
        cuts = np.busday_offset(day(pd.date_range(since, "2026-05-19", freq=step)), 0, roll="forward")
        assert starts[: len(cuts)].tolist() == cuts.tolist()
    starts = day(model.estimate_per("5 days", since=since, until="2026-03-20").since)
    assert starts[0] == np.busday_offset(since.date(), 0, roll="forward")
    assert set(np.busday_count(starts[:-1], starts[1:])) == {5}


@pytest.mark.parametrize("dated", ["start", "end"])
@pytest.mark.parametrize("until", ["2026-03-06", "2026-03-07", "2026-03-08"])
def test_a_stretch_that_ends_on_a_weekend_leaves_out_mondays_reading(until, dated):
    crash = CLOSES.mask(CLOSES.index == MONDAY, CLOSES.min() - 1)
    row = estimate(crash, **MARKET, dated=dated, until=until).to_frame().iloc[0]
    assert (row.observed, row.t_last) == (CLOSES[:"2026-03-06"].min(), pd.Timestamp("2026-03-06"))


@pytest.mark.parametrize(
    ("zone", "change"),
    [
        ("Europe/Berlin", "2026-03-29"),
        ("Europe/Berlin", "2026-10-25"),
        ("Asia/Tehran", "2021-03-22"),
        ("Asia/Tehran", "2021-09-22"),
        ("America/Santiago", "2025-09-07"),
        ("Australia/Lord_Howe", "2026-04-05"),
    ],
)
@pytest.mark.parametrize("hours", ["22:00-06:00", "00:00-06:00", "18:00-00:00", "02:30-12:00", "00:30-02:30"])
def test_hours_hold_the_minutes_that_the_local_clock_shows_in_them(zone, change, hours):
    start = pd.Timestamp(change, tz="UTC") - pd.Timedelta(days=2)
    minutes = pd.date_range(start, periods=4 * 24 * 60 + 1, freq="min").tz_convert(zone)
    clock, (opens, shuts) = minutes[:-1].strftime("%H:%M"), hours.split("-")
    is_in = (clock >= opens) & (clock < shuts) if opens < shuts else (clock >= opens) | (clock < shuts)
    readings = pd.Series(np.arange(97) % 2, minutes[::60])
    found = estimate(readings, sigma2=1, hours=hours, between=(-100, 100))
    # A clock that is put back shows some times twice, and a window that starts or ends then takes in one of the two.
    repeated = minutes[:-1].tz_localize(None).duplicated(keep=False)
    allowed = 30 if {opens, shuts} & set(clock[repeated]) else 1e-6
    assert found.time_between[-100, 100].mean * 24 * 60 == pytest.approx(is_in.sum(), abs=allowed + 1e-6)


@ignoring("most readings repeat")
def test_a_dry_day_is_not_above_a_floor_of_zero():
    rain = pd.Series([0, 0, 0, 0, 0, 0, 3, 8, 0, 0, 0, 0, 0, 1.0], pd.date_range("2026-05-01", periods=14))
    days = fit(rain, sigma2=0.1, floor=0).estimate_per("day", maximum=True, level=0)["chance_above_0"]
    assert days[2] < 0.05
    assert days[6] == 1


@given(reading=st.floats(-99, 99).map(lambda x: round(x, 1)), sd=st.sampled_from([3, 30, 300]), maximum=st.booleans())
@ignoring("all values are", "an interval reaches")
def test_rounding_never_puts_an_end_of_the_interval_on_the_wrong_side_of_a_reading(reading, sd, maximum):
    outwards = 1 if maximum else -1
    found = estimate([0, 1], [reading, reading - outwards * 2 * sd], sigma2=sd**2, maximum=maximum)
    shown = re.search(r"it went: +about (\S+); .* between (\S+) and (\S+)", found.summary()).groups()
    assert all(outwards * (float(value) - reading) >= 0 for value in shown)
