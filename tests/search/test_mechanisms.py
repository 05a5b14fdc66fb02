"""What each mechanism of the search is for, unless another test shows it. See `benchmarks/mechanisms.py`."""

import numpy as np
import pytest
from scipy import stats

from bridgemin import minimize
from bridgemin.search.noisy.posterior import NoisyPosterior
from bridgemin.search.rule.next_points import next_points
from tests.search.test_next_points import evaluations, search

CENTRES = np.linspace(0.1, 0.4, 7)


def mean_widest_gap(shape, budget):
    """The widest gap that the search leaves, in which a deeper dip could hide, averaged over shifts of the shape."""
    return np.mean([np.diff(search(lambda t, c=c: shape(t - c), budget).t).max() for c in CENTRES])


def test_a_small_budget_ends_by_polishing_the_dip():
    errors = [search(lambda t, c=c: 1 - np.cos(3 * (t - c)), 12).x.min() for c in CENTRES]
    assert max(errors) < 1e-8


def test_a_smooth_function_is_explored_far_from_its_dip_too():
    # An even grid of half the budget would leave gaps of 1/15.
    assert mean_widest_gap(np.square, 32) < 2 / 15


def test_a_bowl_beside_a_high_step_does_not_trap_the_search():
    """The step keeps the function from looking smooth, and the Brownian rule's variance collapses in the bowl."""
    assert mean_widest_gap(lambda t: t**2 + 10 * (t > 0.3), 32) < 3 / 15


def test_the_foot_of_a_jump_is_found_by_bisection():
    errors = [search(lambda t, c=c: c - t if t < c else 1 + t, 32).x.min() for c in CENTRES]
    # Eight halvings of a gap of 1/8 leave 5e-4.
    assert max(errors) < 5e-4


def test_the_last_evaluation_goes_to_a_deeper_dip_that_lies_between_the_points():
    def two_dips(t):
        return -np.cos(2 * np.pi * (t - 0.25) / (7.5 / 16)) - 0.1 * t

    t, fine = np.linspace(0, 1, 17), np.linspace(0, 1, 10_001)
    assert t[two_dips(t).argmin()] == 0.25
    assert next_points(evaluations(t, two_dips(t)), 1, 18) == pytest.approx(fine[two_dips(fine).argmin()], abs=0.002)


@pytest.mark.parametrize("edge", [0.4, 0.5, 0.6])
def test_a_slope_into_a_failing_region_does_not_use_up_the_budget(edge):
    """Bisecting for the edge fails about every other time, and nothing else should fail often."""
    assert len(search(lambda t: np.nan if t > edge else -t, 32).failed) < 20


def test_with_noise_a_slope_into_a_failing_region_does_not_either():
    rng = np.random.default_rng(0)
    found = minimize(
        lambda t: np.nan if t > 0.5 else rng.normal(-t, 0.03), (0, 1), 20, noise=0.03, on_failure="continue"
    )
    assert np.isnan(found.func_vals).sum() <= 10


def test_with_noise_a_narrow_dip_is_found_even_in_the_widest_gap():
    """The dip is put where a search of the bowl alone has left the most room."""

    def noisy_search(f):
        rng = np.random.default_rng(0)
        return minimize(lambda t: rng.normal(f(t), 0.01), (0, 1), 24, noise="auto")

    def bowl(t):
        return (t - 0.1) ** 2

    t = np.sort(noisy_search(bowl).x_iters)
    widest = np.diff(t).argmax()
    centre = t[widest : widest + 2].mean()
    found = noisy_search(lambda t: bowl(t) - 2 * max(0, 1 - ((t - centre) / 0.06) ** 2))
    assert found.x == pytest.approx(centre, abs=0.02)


def test_with_little_noise_the_minimum_is_located_more_finely_than_by_the_even_candidates():
    halfway_between_two = 94.5 / 256
    found = minimize(lambda t: (t - halfway_between_two) ** 2, (0, 1), 16, noise=1e-8)
    assert found.x == pytest.approx(halfway_between_two, abs=2e-4)


def test_under_noise_the_drawn_functions_have_heavier_tails_than_normal():
    t, sds = np.linspace(0, 1, 60), np.full(60, 0.3)
    functions, _ = NoisyPosterior(t, np.random.default_rng(0).normal(np.sin(9 * t), sds), sds).draw(t)
    normal_share = 0.001
    is_far_out = np.abs(stats.zscore(functions, axis=1)) > stats.norm.isf(normal_share / 2)
    assert is_far_out.mean() > 5 * normal_share
