"""The consistency rules that any answer obeys, under every model and on records from 5 readings to 100,000."""

from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

from bridgemin import BridgeminWarning, estimate, fit
from bridgemin.names import MODELS
from bridgemin.readings.learned import model as learned_model
from bridgemin.readings.paths import inquiry
from bridgemin.readings.paths.blocks import PATHS
from tests.support import FALSE_ALARM, RANDOM_MODELS, Z, ignoring

pytestmark = ignoring("the points do not fit", "sigma2 is estimated", "all values are positive", "an interval reaches")
ROWS_AN_HOUR = 6
# The Monte Carlo tolerance for the difference of two drawn probabilities, such as those of a stretch and of its part.
CHANCE_ERROR = Z * np.sqrt(2 / 4 / PATHS)


def air(days, seed=0):
    """Air temperature every ten minutes: a daily cycle of 10 +- 6, plus weather with an sd of 2 that lasts 3 days."""
    hours = np.arange(days * 24 * ROWS_AN_HOUR) / ROWS_AN_HOUR
    kept, shocks = np.exp(-1 / (72 * ROWS_AN_HOUR)), np.random.default_rng(seed).standard_normal(len(hours))
    shocks[1:] *= np.sqrt(1 - kept**2)
    values = 10 + 6 * np.sin(2 * np.pi * (hours - 9) / 24) + 2 * lfilter([1], [1, -kept], shocks)
    return pd.Series(values, pd.date_range("2001-01-01", periods=len(hours), freq="10min"))


@cache
def record(count):
    """A random walk plus a cycle, at uneven times."""
    rng = np.random.default_rng(count)
    t = rng.uniform(0.5, 1.5, count).cumsum()
    return t, rng.standard_normal(count).cumsum() + 2 * np.sin(t)


@pytest.mark.parametrize("count", [5, 40, 600, 100_000])
@pytest.mark.parametrize("name", MODELS)
def test_a_whole_agrees_with_its_parts(name, count):
    (t, x), model = record(count), fit(*record(count), model=name)
    seen, unseen = np.sort(x)[min(count // 3, 30)] + 0.1, x.min() - 0.3
    question = {"level": [seen, unseen], "between": (unseen, seen)}
    # One cut is next to the lowest reading, and none is on a reading.
    cuts = np.unique([t[0] + 0.2, np.clip(t[x.argmin()] + 0.1, t[0] + 0.3, t[-1] - 0.3), t.mean(), t[-1] - 0.2])
    whole = model.estimate(since=cuts[0], until=cuts[-1], **question)
    parts = [model.estimate(since=since, until=until, **question) for since, until in pairwise(cuts)]

    for times in (lambda found: found.time_past[seen], lambda found: found.time_between[unseen, seen]):
        width = times(whole).high - times(whole).low
        assert sum(times(part).mean for part in parts) == pytest.approx(times(whole).mean, abs=0.1 * width)
    assert whole.time_between[unseen, seen].mean == pytest.approx(
        whole.time_past[seen].mean - whole.time_past[unseen].mean, abs=0.1 * width
    )
    chances = [part.chances[unseen] for part in parts]
    assert max(chances) - CHANCE_ERROR <= whole.chances[unseen] <= sum(chances) + CHANCE_ERROR
    assert whole.chances_within[unseen, seen] <= 1 - whole.chances[unseen] + CHANCE_ERROR
    for part in parts:
        assert whole.median <= part.median + 0.05 * (whole.high - whole.low)
        assert whole.high <= part.high + 0.05 * (whole.high - whole.low)


def sunshine(night):
    hours = np.arange(48)
    clouds = np.random.default_rng(0).uniform(0.7, 1, 48)
    day = np.maximum(np.sin(2 * np.pi * (hours - 6) / 24), 0) * clouds
    return pd.Series(
        np.maximum((800 * day / day.max()).round(), night), pd.date_range("2026-06-01", periods=48, freq="h")
    )


def ends(found):
    return np.array([found.low, found.median, found.high])


@ignoring("most readings repeat")
@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("flip", [1, -1], ids=["floor", "ceiling"])
@pytest.mark.parametrize(
    ("at_the_bound", "near_it"),
    [
        (sunshine(0), sunshine(1e-12)),
        (sunshine(0), sunshine(1)),
        (pd.Series([1, 2, 3, 0, 2, 1, 3, 2.0]), pd.Series([1, 2, 3, 5.55e-17, 2, 1, 3, 2])),
    ],
    ids=["nights of 1e-12", "nights of 1", "one rounding error"],
)
def test_a_reading_next_to_a_bound_gives_the_same_answer_as_one_on_it(name, flip, at_the_bound, near_it):
    options = {"model": name, "floor" if flip > 0 else "ceiling": 0, "maximum": flip > 0}
    on, near = (ends(estimate(flip * series, **options)) for series in (at_the_bound, near_it))
    assert near == pytest.approx(on, abs=0.15 * np.ptp(on))
    assert abs(near[1]) < near_it.max() + near_it.diff().abs().max()


@pytest.mark.parametrize("count", [5, 40, 600])
@pytest.mark.parametrize("name", RANDOM_MODELS)
def test_a_tiny_change_in_the_readings_hardly_changes_the_answer(name, count):
    t, x = record(count)
    x = x - x.min()
    nudged = x + 1e-9 * np.random.default_rng(0).random(count)
    one, other = (ends(estimate(t, values, model=name, floor=0, maximum=True)) for values in (x, nudged))
    assert other == pytest.approx(one, abs=0.1 * np.ptp(one))


@pytest.mark.parametrize("days", [190, 1900], ids=["ten times the usual length", "a hundred times"])
def test_a_long_record_with_a_daily_swing_gets_its_true_time_and_minimum(days):
    truth = air(days)
    found = estimate(truth[:: 9 * ROWS_AN_HOUR], level=4, confidence=0.99)
    time = found.time_past[4]
    # The full width of the 99% interval is over five standard errors.
    assert abs(time.mean - days * (truth < 4).mean()) < time.high - time.low < 0.2 * time.mean
    assert abs(found.median - truth.min()) < found.high - found.low


def test_the_interval_for_the_time_below_holds_as_often_as_it_says_and_fails_with_too_few_steps(monkeypatch):
    truths = [air(30, seed) for seed in range(16)]
    models = [fit(truth[:: 9 * ROWS_AN_HOUR]) for truth in truths]

    def held():
        times = (model.estimate(level=4).time_past[4] for model in models)
        return sum(low <= 30 * (truth < 4).mean() <= high for (_, low, high), truth in zip(times, truths, strict=True))

    fewest = stats.binom.ppf(FALSE_ALARM, len(truths), 0.95)
    assert held() >= fewest
    monkeypatch.setattr(learned_model.Resolution, "steps_in", lambda self, start, end: np.ones(len(start), dtype=int))
    assert held() < fewest


@pytest.mark.parametrize(("hours", "count"), [(9, 140), (49, 50)])
def test_drawing_only_the_gaps_that_matter_changes_no_answer(monkeypatch, hours, count):
    readings = air(count * hours // 24)[:: hours * ROWS_AN_HOUR]
    model, level = fit(readings), readings.min() - 1
    question = {"level": [level, 4], "between": (level, 25)}
    wholly = model.estimate(**question)
    monkeypatch.setattr(inquiry, "MOST_GAPS", 16)
    partly = model.estimate(**question)
    assert ends(partly) == pytest.approx(ends(wholly), abs=0.12 * np.ptp(ends(wholly)))
    assert partly.chances == pytest.approx(wholly.chances, abs=CHANCE_ERROR)
    assert partly.chances_within == pytest.approx(wholly.chances_within, abs=CHANCE_ERROR)
    assert partly.time_past[4] == pytest.approx(wholly.time_past[4], abs=0.15 * np.ptp(wholly.time_past[4]))
    # The first passing has a mode in each night, so its median is judged by the chance of having passed by then.
    monkeypatch.undo()
    by_the_median = model.estimate(level=4, until=partly.first_past[4].median).chances[4]
    assert by_the_median == pytest.approx(wholly.chances[4] / 2, abs=CHANCE_ERROR)


def test_more_gaps_are_drawn_until_they_no_longer_matter_and_the_cap_on_that_warns(monkeypatch):
    model = fit(np.arange(200), np.random.default_rng(0).random(200))
    wholly = ends(model.estimate())
    monkeypatch.setattr(inquiry, "MOST_GAPS", 4)
    assert ends(model.estimate()) == pytest.approx(wholly, abs=0.1 * np.ptp(wholly))
    monkeypatch.setattr(inquiry, "MOST_CONTENDERS", 4)
    with pytest.warns(BridgeminWarning, match="more gaps may decide the answer than can be drawn"):
        assert model.estimate().median > 0.8 * wholly[1]


@ignoring("the lowest reading is the")
def test_a_gap_that_is_too_long_to_draw_in_full_warns_and_a_shorter_one_does_not(monkeypatch):
    monkeypatch.setattr(learned_model, "STEPS_SHARED", 64)
    readings = air(70)[:: 5 * ROWS_AN_HOUR]
    estimate(pd.concat([readings[:"2001-01-05"], readings["2001-01-25":"2001-01-30"]]))
    model = fit(pd.concat([readings[:"2001-01-05"], readings["2001-03-05":]]))
    model.estimate(until="2001-01-05")
    with pytest.warns(BridgeminWarning, match="the gap from 2001-01-05T.* is too long to draw in full"):
        model.estimate()


def test_a_high_confidence_gets_more_paths_and_one_that_is_too_high_is_refused():
    t, x = record(5)
    drawn, exact = (estimate(t, x, sigma2=1, since=since, confidence=0.9999) for since in (t[0] + 1e-9, None))
    assert drawn.low == pytest.approx(exact.low, abs=0.25)
    estimate(t, x, sigma2=1, confidence=0.999999)
    for ask in (lambda model: model.estimate(confidence=0.999999), lambda model: model.fill(confidence=0.999999)):
        with pytest.raises(ValueError, match=r"confidence must be at most 0\.9999 here"):
            ask(fit(t, x))
