"""What the model `learned` finds in a series, and what it reports."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.signal import lfilter

from bridgemin import BridgeminWarning, backtest, estimate, fit, read_points
from bridgemin.readings.learned.inference import drawing
from tests.support import FALSE_ALARM, ignoring

pytestmark = ignoring("all values are positive", "an interval reaches")
HOURS = pd.date_range("2026-01-01", periods=24 * 40, freq="h", name="time")


def weather(count, memory=24, seed=0):
    """An AR(1) series with an sd of 1, whose correlation time is `memory` steps."""
    kept = np.exp(-1 / memory)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], np.random.default_rng(seed).standard_normal(count))


def wave(period, count=HOURS.size):
    return -np.cos(2 * np.pi * (np.arange(count) - 3) / period)


AIR = pd.Series(10 + 4 * wave(24) + weather(len(HOURS)), HOURS, name="air")


def test_noise_that_is_read_days_apart_is_not_taken_for_a_daily_cycle():
    times, noises = (
        pd.date_range("2026-01-01", periods=100, freq="100h"),
        np.random.default_rng(0).normal(size=(10, 100)),
    )
    assert sum("repeats" in fit(times, noise).summary() for noise in noises) <= 1


@pytest.mark.parametrize("percent", [5, 20])
def test_an_error_in_per_cent_does_not_favour_the_low_readings(percent):
    t = np.linspace(0, 10, 400)
    truth = 2 + np.sin(t)
    x = truth * np.random.default_rng(0).normal(1, percent / 100, len(t))
    filled = fit(t, x, noise=f"{percent}%").fill(t[::10])["median"]
    # Weights of 1/x^2 would lower it by 0.11 at 20%.
    assert np.mean(filled / truth[::10]) == pytest.approx(np.mean(x / truth), abs=0.04)


def test_a_daily_cycle_is_found_told_and_used():
    read = AIR[::7]
    model = fit(read)
    found = model._model.facts.traits
    assert found.swings == [(pytest.approx(1), pytest.approx(4, rel=0.15))]
    assert 0.3 < found.pull < 2
    assert "It repeats daily, by about" in model.summary()
    assert "; returns to its mean in about" in model.estimate().summary()
    error, without = ((one.fill(HOURS[:900])["median"] - AIR).abs().mean() for one in (model, fit(read, cycle="none")))
    assert error < 0.5 * without
    ours, local = estimate(read), estimate(read, model="local")
    assert ours.low < AIR.min() < ours.high
    assert ours.high - ours.low < 0.5 * (local.high - local.low)


@pytest.mark.parametrize(("cycle", "hours", "words"), [("tide", 12.4206, "every 12.4 hours"), ("week", 168, "weekly")])
def test_a_named_cycle_is_used(cycle, hours, words):
    series = pd.Series(5 * wave(hours) + weather(len(HOURS), 3), HOURS)
    assert f"repeats {words}, by about" in fit(series[::7], cycle=cycle).summary()
    assert "repeats" not in fit(series[::7], cycle="none").summary()


def fridge(count=90):
    minutes = np.random.default_rng(0).uniform(5, 25, count).cumsum().round(1)
    return minutes, 5 + 2 * np.sin(2 * np.pi * minutes / 47) + 0.2 * weather(count, 5)


def test_a_cycle_that_nobody_named_is_found_on_plain_numbers_and_on_dates():
    minutes, x = fridge()
    found, named, blind = (estimate(minutes, x, maximum=True, level=8, cycle=cycle) for cycle in (None, 47, "none"))
    assert "It repeats every 47.0, by about 2.0 either way" in found.summary()
    assert max(found.chances[8], named.chances[8]) < 0.03 < 0.15 < blind.chances[8]
    assert (
        "repeats every 47.0 minutes" in fit(pd.Timestamp("2026-01-01") + pd.to_timedelta(minutes, "min"), x).summary()
    )


def test_a_quick_cycle_is_found_in_a_long_record():
    t = np.arange(20_000.0)
    assert "repeats every 7.30" in fit(t, np.sin(2 * np.pi * t / 7.3) + weather(len(t), 30)).summary()


@pytest.mark.parametrize("cycle", [None, ["day", "week"]], ids=["found", "named"])
def test_a_day_and_a_week_are_told_together(cycle):
    summary = fit((AIR + 3 * wave(168))[::5], cycle=cycle).summary()
    assert re.search(r"repeats daily, by about [34]\.\d either way; repeats weekly, by about [23]\.\d", summary)


def test_brownian_paths_are_seldom_said_to_repeat():
    rng = np.random.default_rng(0)
    walks = (
        (t := rng.uniform(0.5, 1.5, 40).cumsum(), rng.normal(0, np.sqrt(np.diff(t, prepend=0))).cumsum())
        for _ in range(60)
    )
    claimed = sum("repeats" in fit(t, x).summary() for t, x in walks)
    assert claimed <= stats.binom.isf(FALSE_ALARM, 60, 0.01)


def test_the_evidence_says_which_way_spikes_point():
    spiky = np.exp(0.7 * weather(150, 4))
    assert "moves more when it is higher" in fit(np.arange(150), spiky).summary()
    assert "moves more when it is lower" in fit(np.arange(150), -spiky).summary()


def test_a_smooth_curve_under_stated_noise_has_its_minimum_in_the_interval():
    t, rng = np.linspace(0, 10, 200), np.random.default_rng(0)
    found = [estimate(t, rng.normal(np.sin(t), 0.2), noise=0.2, until=6, since=3.5) for _ in range(12)]
    assert sum(one.low <= -1 <= one.high for one in found) >= stats.binom.ppf(FALSE_ALARM, 12, 0.95)
    assert np.mean([one.median for one in found]) == pytest.approx(-1, abs=0.06)


def test_a_yearly_cycle_is_found_and_a_walk_has_none():
    days = pd.date_range("2000-01-01", periods=2500, freq="D")
    assert "repeats yearly" in fit(pd.Series(8 * wave(365.25, 2500) + weather(2500, 5), days)[::30]).summary()
    walk = pd.Series(np.random.default_rng(0).standard_normal(2500).cumsum(), days)
    assert "no clear cycle, and no clear pull" in fit(walk[::30]).summary()


def test_with_a_floor_it_learns_that_a_series_moves_by_proportions():
    t, flow = np.arange(150), np.exp(weather(150, 4))
    assert "moves more when it is higher" in fit(t, flow, floor=0).summary()
    assert "moves more" not in fit(t, 4 + weather(150, 4), floor=0).summary()
    assert 0 < estimate(t, flow, floor=0).low < flow.min()


def test_readings_at_one_time_of_day_are_warned_of_unless_there_is_no_cycle():
    with pytest.warns(BridgeminWarning, match="one time of day.*cycle='none'"):
        assert "repeats" not in fit(AIR[9::24]).summary()
    fit(AIR[9::24], cycle="none")
    with pytest.warns(BridgeminWarning, match="one point of cycle='week'"):
        fit(AIR[::168], cycle="week")


def test_hours_that_were_never_read_are_warned_of_when_they_are_asked_about():
    model = fit(AIR[HOURS.hour.isin([7, 13, 19])].tz_localize("Asia/Tokyo"))
    model.estimate(since="2026-01-05T08:00", until="2026-01-05T18:00")
    with pytest.warns(BridgeminWarning, match="no reading was ever taken between 19:00 and 07:00"):
        model.estimate(since="2026-01-05T22:00", until="2026-01-06T06:00")


def test_with_noise_the_series_may_never_have_been_as_low_as_its_lowest_reading():
    t, truth = np.arange(200), 20 + weather(200, 100)
    read = truth + np.random.default_rng(1).standard_normal(200)
    found, as_percent = estimate(t, read, noise=1, level=read.min()), estimate(t, read, noise="5%")
    assert read.min() < found.low < truth.min() < found.high
    assert found.chances[read.min()] < 0.05
    assert as_percent.median == pytest.approx(found.median, abs=0.2)


def test_several_readings_at_one_time_count_as_their_mean_with_a_smaller_error(shell):
    t, x = np.arange(12), weather(12, 3)
    fourfold = pd.Series((x[:, None] + [-0.5, -0.25, 0.25, 0.5]).ravel(), pd.Index(t.repeat(4), name="t"), name="x")
    assert estimate(fourfold, noise=0.6).low == pytest.approx(estimate(t, x, noise=0.3).low)
    fourfold.to_csv("four.csv")
    assert shell.table("estimate", "four.csv", "--noise", 0.6).low[0] == pytest.approx(estimate(t, x, noise=0.3).low)
    assert "has two values" in shell.refusal("estimate", "four.csv")


@pytest.mark.parametrize(("kept", "value"), [("mean", 3), ("first", 2), ("last", 4), ("lowest", 1), ("highest", 5)])
def test_repeats_says_what_to_keep_of_one_times_values(tmp_path, kept, value):
    (file := tmp_path / "repeats.csv").write_text("t,x\n1,2\n1,5\n0,7\n1,1\n2,8\n1,4\n")
    assert read_points(file, repeats=kept).tolist() == [7, value, 8]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"noise": "much"}, "noise must be a positive number, or a percentage"),
        ({"noise": -1}, "noise must be a positive number"),
        ({"noise": 1, "model": "local"}, "only model='learned' can allow for this"),
        ({"cycle": "week", "sigma2": 1}, "only model='learned' can allow for this"),
        ({"cycle": [1, 2, 3]}, "cycle must name one cycle or two"),
        ({"cycle": [1, "none"]}, "cycle must name one cycle or two"),
        ({"cycle": "week"}, "t is a plain number here"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        fit(np.arange(9), weather(9), **options)


@settings(max_examples=8, deadline=None)
@given(st.floats(-1e4, 1e4), st.floats(-3, 3), st.sampled_from([None, 0.2]), st.booleans())
def test_shifts_and_scales_of_the_values_change_nothing(shift, decades, noise, floored):
    def answer(shift, scale):
        x, floor = shift + scale * np.exp(weather(20, 3)), shift if floored else None
        found = estimate(np.arange(20), x, floor=floor, noise=noise and noise * scale)
        return (np.array([found.low, found.median, found.high]) - shift) / scale

    assert answer(shift, 10**decades) == pytest.approx(answer(0, 1), abs=1e-4)


@ignoring("[23] points say little")
def test_fewer_readings_with_steps_of_one_size_give_a_wider_interval():
    two, three, many = (estimate(np.arange(n), np.arange(n) % 2, until=1) for n in (2, 3, 40))
    assert two.low < three.low < many.low
    assert two.low < -3


def test_two_readings_taken_almost_at_once_do_not_blow_the_interval_up():
    t, x = np.arange(40.0), weather(40, 3)
    with pytest.warns(BridgeminWarning, match="almost at once.*noise"):
        crowded = estimate(np.append(t, t[::2] + 1e-7), np.append(x, x[::2] + 0.3))
    assert x.min() - crowded.low < 3 * (x.min() - estimate(t, x).low)


def test_a_backtest_gives_the_cycle_to_learned_alone(monkeypatch):
    monkeypatch.setattr("bridgemin.readings.backtest.trials.MOST_SLOW_WINDOWS", 8)
    checked = backtest(AIR[:300], every=5, readings=6, cycle="day", model=["local", "learned"]).to_frame()
    assert checked.fill_error[1] < 0.8 * checked.fill_error[0]


def test_a_few_paths_do_not_mirror_each_other_and_would_without_the_guard(monkeypatch):
    model = fit(np.arange(9), weather(9))

    def most_opposite():
        return model.paths(0.01, count=200).diff().diff().corr().min().min()

    assert most_opposite() > -0.5
    monkeypatch.setattr(drawing, "MIRRORED_FROM", 0)
    assert most_opposite() < -0.9


def test_learned_proportions_stop_at_the_highest_reading_and_stated_ones_do_not():
    t, flow = np.arange(60), np.exp(2 * weather(60, 2))
    learned, stated = (estimate(t, flow, maximum=True, **options) for options in ({"floor": 0}, {"log": True}))
    assert flow.max() < learned.high < stated.high / 2
    chance = estimate(t, flow, maximum=True, floor=0, level=learned.median).chances[learned.median]
    assert chance == pytest.approx(0.5, abs=0.04)


@ignoring("the gap from")
def test_a_vast_gap_and_a_noisy_reading_next_to_the_floor_have_answers(monkeypatch):
    monkeypatch.setattr("bridgemin.readings.learned.model.STEPS_SHARED", 0)
    t, x = np.arange(30.0), np.exp(weather(30, 3))
    assert estimate(np.append(t, t + 1e9), np.append(x, x)).high < x.min()
    found = estimate(t, np.append(1e-300, x[1:]), floor=0, noise=0.1)
    assert 0 <= found.low < 0.1
    assert found.median < 2 * 0.1
