import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridgemin.core.strategies.adaptive import choose
from bridgemin.search.evaluations import Evaluations
from bridgemin.search.rule.next_points import next_points


def evaluations(t, x, bounds=(0.0, 1.0)):
    order = np.argsort(t)
    t, x = np.array(t, dtype=float)[order], np.array(x, dtype=float)[order]
    return Evaluations(t[~np.isnan(x)], x[~np.isnan(x)], t[np.isnan(x)], bounds)


def search(f, count, *, batch=1, paced=True, sigma2=None, bounds=(0.0, 1.0)):
    t, x = [], []
    while len(t) < count:
        for new in next_points(evaluations(t, x, bounds), batch, count if paced else None, sigma2):
            t.append(new)
            x.append(f(new))
    return evaluations(t, x, bounds)


def three_dips(t):
    """A test function whose minimum is 0, at t = 0.37."""
    return 1 - np.cos(16 * (t - 0.37)) + 2 * (t - 0.37) ** 2 * np.exp(t)


@pytest.mark.parametrize(
    "options",
    [{}, {"paced": False}, {"batch": 4}, {"batch": 2, "paced": False}],
    ids=["with a budget", "without one", "in fours", "in pairs without a budget"],
)
def test_the_deepest_smooth_dip_is_polished(options):
    assert search(three_dips, 32, **options).x.min() < 1e-12


@pytest.mark.parametrize(
    ("f", "error"),
    [
        pytest.param(lambda t: max(3 * (t - 0.37), 0.37 - t), 1e-15, id="a lopsided kink"),
        pytest.param(lambda t: (t - 0.37) ** 2 + (t > 0.8), 1e-12, id="a dip beside a jump"),
        pytest.param(lambda t: 0.37 - t if t < 0.37 else t, 1e-3, id="the foot of a jump"),
        pytest.param(lambda t: min(100 * (t - 0.37) ** 2, 1), 1e-12, id="a dip in a plateau"),
        pytest.param(lambda t: max(abs(t - 0.37) - 0.05, 0), 0, id="a flat bottom"),
        pytest.param(np.sqrt, 0, id="a bound"),
    ],
)
def test_awkward_minima_of_0_are_found(f, error):
    assert search(f, 32).x.min() <= error


def test_a_given_variance_means_the_brownian_rule_alone():
    t = np.linspace(0, 1, 16)
    _, expected = choose(t[None], three_dips(t)[None], 2.0, 1e-15, 1)
    known = evaluations(t, three_dips(t))
    assert next_points(known, 1, 17, sigma2=4.0) == pytest.approx(expected)
    assert next_points(known, 1, 17) != pytest.approx(expected)


def test_brownian_paths_are_searched_about_as_well_as_with_their_variance_given():
    grid = np.linspace(0, 1, 4097)
    ours, told, equidistant = [], [], []
    for seed in range(100):
        path = np.random.default_rng(seed).standard_normal(4097).cumsum() / 64

        def f(t, path=path):
            return np.interp(t, grid, path)

        ours.append(search(f, 16).x.min() - path.min())
        told.append(search(f, 16, sigma2=1.0).x.min() - path.min())
        equidistant.append(f(np.linspace(0, 1, 16)).min() - path.min())
    assert np.mean(ours) < 1.5 * np.mean(told) < np.mean(equidistant)


@pytest.mark.parametrize("paced", [True, False], ids=["with a budget", "without one"])
@pytest.mark.parametrize(
    "f",
    [lambda t: (t - 1.3) ** 2, lambda t: abs(t - 1.3), lambda t: 0.1 * (t - 1.3) ** 2 - np.cos(4 * (t - 1.3))],
    ids=["a parabola", "a kink", "a second dip beside the failures"],
)
def test_a_region_that_fails_is_avoided(f, paced):
    known = search(lambda t: np.nan if t > 3 else f(t), 24, paced=paced, bounds=(0.0, 4.0))
    assert len(known.failed) <= 6
    assert known.t[known.best] == pytest.approx(1.3, abs=1e-4)


def test_a_minimum_at_the_edge_of_the_failures_is_approached():
    known = search(lambda t: np.nan if t > 0.61 else -t, 32)
    assert known.t[known.best] == pytest.approx(0.61, abs=1e-3)


def test_a_failure_at_the_very_bottom_does_not_end_the_polishing():
    t = np.linspace(0, 1, 16)
    (bottom,) = next_points(evaluations(t, (t - 0.37) ** 2), 1)
    assert bottom == pytest.approx(0.37)
    t, x = [*t, bottom], [*(t - 0.37) ** 2, np.nan]
    for _ in range(12):
        t += next_points(evaluations(t, x), 1).tolist()
        x.append(np.nan if abs(t[-1] - bottom) < 1e-9 else (t[-1] - 0.37) ** 2)
    assert np.nanmin(x) < 1e-5


VALUES = st.floats(-1e300, 1e300) | st.sampled_from([0.0, 1.0, np.nan])


@given(st.dictionaries(st.floats(0, 1), VALUES, max_size=20), st.integers(1, 6), st.none() | st.integers(1, 30))
def test_proposals_are_new_distinct_and_within_the_bounds(told, count, budget):
    proposed = next_points(evaluations(list(told), list(told.values())), count, budget)
    assert len(set(proposed) - set(told)) == count
    assert np.all((proposed >= 0) & (proposed <= 1))


@given(st.lists(st.floats(0, 1), min_size=8, max_size=20, unique=True), st.integers(1, 6))
def test_proposals_for_a_smooth_function_are_new_distinct_and_within_the_bounds(t, count):
    proposed = next_points(evaluations(t, three_dips(np.array(t))), count, len(t) + count)
    assert len(set(proposed) - set(t)) == count
    assert np.all((proposed >= 0) & (proposed <= 1))


def test_a_variance_that_dwarfs_the_values_splits_the_longest_piece():
    assert next_points(evaluations([0, 0.2, 1], [0, 1e-320, 0]), 1, sigma2=1.0) == pytest.approx(0.6)
