"""Directions and counters are recognised, other series are not, and a slower pace is no outage."""

import numpy as np
import pytest

from bridgemin.readings.advice import hint_of_more
from bridgemin.series.points import Points

ROWS = np.arange(60.0)
SWING = 25 * np.sin(ROWS / 5) + 6 * np.sin(2.4 * ROWS) + 10
COUNT = np.cumsum(1 + np.sin(2.4 * ROWS) + 30 * (ROWS == 50))


def kinds(x, name="x"):
    return [warning.kind for warning in Points(ROWS, x, names=("t", name)).warnings]


@pytest.mark.parametrize("x", [SWING % 360, -SWING % 360, SWING % 360 - 180, np.round(SWING, -1) % 360, 7 * ROWS % 360])
def test_a_direction_under_any_name(x):
    assert kinds(x) == ["direction"]
    assert Points(ROWS, x).warnings_about_extreme(slice(10, 50), 10, 49, maximum=True) == []


def test_a_gusty_direction_needs_its_name():
    x = 137.5 * ROWS % 360
    assert (kinds(x, "WindDir"), kinds(x)) == (["direction"], [])


@pytest.mark.parametrize("x", [1000 + COUNT, np.where(ROWS < 55, 1000 + COUNT, COUNT - COUNT[55]), COUNT % 25])
def test_a_counter_with_or_without_resets(x):
    assert kinds(x) == ["counter"]


@pytest.mark.parametrize(("x", "fault"), [(1000 + ROWS + np.sin(ROWS), 0), (330 + SWING / 4, 0), (290 + SWING / 4, 9)])
def test_a_drop_and_return_is_still_wild(x, fault):
    assert kinds(np.where(ROWS == 30, fault, x)) == ["wild minimum"]


def test_ordinary_series_are_neither():
    walks = np.random.default_rng(1).standard_normal((300, len(ROWS))).cumsum(axis=1)
    in_degrees = [360 * (walk - walk.min()) / np.ptp(walk) for walk in walks]
    assert not any(Points(ROWS, x).unsuited for x in [ROWS, 0 * ROWS, *np.exp(walks / 3), *in_degrees])


@pytest.mark.parametrize("steps", [[1] * 200 + [15] * 20, [15] * 20 + [1] * 200, [15] * 200 + [1] * 20])
def test_a_gap_is_judged_by_the_steps_near_it(steps):
    def warned(t):
        lowest_at = (Points(t, np.abs(t - time)) for time in t)
        return [row for row, points in enumerate(lowest_at) if hint_of_more(points, t[row], (t[0], t[-1]), False)]

    t = np.cumsum(steps, dtype=float)
    assert warned(t) == []
    t[211:] += 5 * steps[211]
    assert warned(t) == [210, 211]
