"""The formulas for a bridge in a range, against the sine series of the killed density and against a fine grid."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bridgemin.readings.paths.levels import (
    Room,
    draw_share_below,
    draw_share_within,
    mean_share_within,
    passes,
    stays_within,
)
from tests.support import FALSE_ALARM, has_mean


def room(a, b, width, count=1):
    return Room(*(np.full(count, float(distance)) for distance in (a, b, width - a, width - b)))


@given(st.floats(0.01, 0.99), st.floats(0.01, 0.99), st.floats(0.2, 6))
def test_the_chance_of_staying_is_that_of_the_sine_series(left, right, width):
    with mp.workdps(40):
        k = [order * mp.pi / width for order in range(1, 60)]
        a, b = left * width, right * width
        killed = 2 / width * mp.fsum(mp.sin(one * a) * mp.sin(one * b) * mp.exp(-(one**2) / 2) for one in k)
        exact = float(killed / mp.npdf(b - a))
    assert stays_within(room(a, b, width))[0] == pytest.approx(exact, abs=1e-11)


def test_one_level_may_be_far_away_and_an_end_outside_settles_it():
    a, b, far = np.array([0.4]), np.array([1.2]), np.array([1e150])
    assert stays_within(Room(a, b, far, far)) == stays_within(Room(far, far, a, b)) == pytest.approx(1 - passes(a, b))
    assert stays_within(room(-0.1, 1, 2)) == stays_within(room(1, 2.1, 2)) == 0


@pytest.mark.parametrize(("a", "b", "width"), [(0.2, 0.3, 0.5), (-0.4, 1.1, 0.6)])
def test_the_share_within_is_that_of_a_fine_grid_and_two_separate_draws_are_not(a, b, width):
    rng, count, s = np.random.default_rng(0), 4000, np.arange(1, 1001) / 1000
    walks = rng.standard_normal((count, len(s))).cumsum(axis=1) / np.sqrt(len(s))
    paths = a + walks + s * (b - a - walks[:, -1:])
    shares = np.mean((paths > 0) & (paths < width), axis=1)
    own = room(a, b, width, count)
    assert has_mean(shares, mean_share_within(own)[0], allowance=1e-3)
    assert stats.ks_2samp(draw_share_within(own, rng), shares).pvalue > FALSE_ALARM
    separate = 1 - draw_share_below(own.a, own.b, rng) - draw_share_below(own.c, own.d, rng)
    assert stats.ks_2samp(separate, shares).pvalue < FALSE_ALARM
