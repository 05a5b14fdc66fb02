"""The formulas for one bridge and a level, against quadrature, and its samplers against those formulas."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bridgemin.readings.paths import levels
from tests.support import FALSE_ALARM, follows, has_mean

ENDS = [(0.4, 0.7), (0.5, -0.2), (-1.5, 0.1), (-0.3, -0.6), (0.8, 0.0), (0.0, 0.0), (3.0, 2.5), (20.0, -30.0)]
DRAWS = 40_000


def many(value):
    return np.full(DRAWS, float(value))


@pytest.mark.parametrize(("a", "b"), ENDS)
def test_the_mean_share_is_the_integral_of_the_chance_of_being_below(a, b):
    expected = mp.quad(lambda s: mp.ncdf(-(a + (b - a) * s) / mp.sqrt(s * (1 - s))), np.linspace(0, 1, 21))
    assert levels.mean_share_below(np.array([a]), np.array([b]))[0] == pytest.approx(float(expected), rel=1e-9)
    assert has_mean(levels.draw_share_below(many(a), many(b), np.random.default_rng(0)), float(expected), 1e-7)


@pytest.mark.parametrize(("a", "b"), [ends for ends in ENDS if ends[0] > 0])
def test_the_first_touch_has_the_law_of_a_first_passage_and_then_a_free_step(a, b):
    def density(s):
        return a / s * mp.npdf(a, 0, mp.sqrt(s)) * mp.npdf(b, 0, mp.sqrt(1 - s)) / mp.npdf(b - a)

    for s in (0.1, 0.41, 0.9):
        expected = float(mp.quad(density, np.linspace(0, s, 41)))
        assert levels.passed_by(np.array(a), np.array(b), np.array(s)) == pytest.approx(expected, rel=1e-7, abs=1e-30)

    def cdf(s):
        return levels.passed_by(np.array(a), np.array(b), s) / levels.passes(np.array(a), np.array(b))

    rng = np.random.default_rng(0)
    assert follows(levels.draw_first_touch(many(a), many(abs(b)), rng), cdf)
    assert not follows(levels.draw_first_touch(many(1.1 * a), many(abs(b)), rng), cdf)


@pytest.mark.parametrize(("a", "b"), ENDS[:4])
def test_drawn_shares_are_those_of_a_fine_grid_and_a_sampler_without_the_last_touch_is_not(a, b):
    rng, s = np.random.default_rng(0), np.linspace(0, 1, 2001)[1:]
    walks = (rng.standard_normal((4000, len(s))) / np.sqrt(len(s))).cumsum(axis=1)
    on_the_grid = (a + walks + s * (b - a - walks[:, -1:]) < 0).mean(axis=1)
    first = levels.draw_first_touch(many(abs(a)), many(abs(b)), rng)
    wrong = np.where(
        rng.random(DRAWS) < np.exp(-2 * max(a * b, 0)), first * (a < 0) + rng.random(DRAWS) * (1 - first), a < 0
    )

    def agrees(shares):
        # A grid misses the briefest visits, so only the shares between 2% and 98% are told apart.
        return stats.ks_2samp(np.clip(shares, 0.02, 0.98), np.clip(on_the_grid, 0.02, 0.98)).pvalue > FALSE_ALARM

    assert agrees(levels.draw_share_below(many(a), many(b), rng))
    assert not agrees(wrong)


@given(*2 * [st.floats(-1e150, 1e150)])
def test_the_shares_below_and_above_add_up_and_time_may_run_backwards(a, b):
    below, above, backwards = levels.mean_share_below(np.array([a, -a, b]), np.array([b, -b, a]))
    assert (below + above, backwards) == pytest.approx((1, below), abs=1e-12)
