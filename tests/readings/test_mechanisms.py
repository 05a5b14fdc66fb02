"""What each mechanism of the questions is for, unless another test shows it. See `benchmarks/mechanisms.py`."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from bridgemin import estimate
from bridgemin.readings.paths import inquiry
from bridgemin.readings.questions import passing
from tests.support import ignoring

pytestmark = ignoring("the points do not fit")

# With equal readings and sigma2 = 1, each of many gaps passes -DEPTH independently, with the chance exp(-2 DEPTH^2).
GAPS, DEPTH = 60, 1.5
CLEAR_IN_A_GAP = 1 - np.exp(-2 * DEPTH**2)


@pytest.fixture
def long_record(monkeypatch):
    """Estimates from a record of like gaps, of which only a few are drawn at first."""
    for module in (inquiry, passing):
        monkeypatch.setattr(module, "MOST_GAPS", 8)
    # A stretch that starts between readings has no exact answer, so paths are drawn.
    return partial(estimate, np.arange(GAPS + 1), np.zeros(GAPS + 1), sigma2=1, since=1e-6)


def test_the_chance_of_staying_in_a_range_counts_all_the_gaps_that_may_leave_it(long_record):
    (chance,) = long_record(between=(-DEPTH, 50)).chances_within.values()
    assert chance == pytest.approx(CLEAR_IN_A_GAP**GAPS, abs=0.005)


def test_the_first_passing_may_lie_in_any_of_many_gaps(long_record):
    # The number of gaps before the first passing is geometric, given that it is under GAPS.
    passed = np.array([0.025, 0.5, 0.975]) * (1 - CLEAR_IN_A_GAP**GAPS)
    expected = np.log1p(-passed) / np.log(CLEAR_IN_A_GAP)
    assert long_record(level=-DEPTH).first_past[-DEPTH] == pytest.approx(expected, abs=1)


def test_a_passing_that_is_too_rare_for_the_drawn_paths_gets_no_time_rather_than_a_wrong_one():
    """If -4 is passed, it is almost surely after the last reading. No drawn path goes that far there."""
    found = estimate(np.arange(4), np.zeros(4), sigma2=1, until=3.5, level=[-1.5, -4])
    assert np.isfinite(found.first_past[-1.5]).all()
    assert np.isnan(found.first_past[-4]).all()


@ignoring("no reading was ever taken")
def test_hours_without_a_reading_in_a_long_record_have_the_minimum_that_all_their_gaps_give(monkeypatch):
    mornings = pd.date_range("2026-01-01 06:00", periods=300, freq="D")
    readings = pd.Series(np.random.default_rng(0).standard_normal(len(mornings)).cumsum(), mornings)

    def ends():
        found = estimate(readings, sigma2=1, hours="10-14")
        return np.array([found.low, found.median, found.high])

    screened = ends()
    monkeypatch.setattr(inquiry, "MOST_GAPS", len(mornings))
    whole = ends()
    assert screened == pytest.approx(whole, abs=0.15 * np.ptp(whole))
