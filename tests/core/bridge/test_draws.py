import numpy as np
import pytest

from bridgemin import ConditionedBridge
from bridgemin.core.bridge.draws import draw_paths, locate_by_mixture
from bridgemin.core.bridge.rejection import RejectionLocator
from bridgemin.errors import BridgeminWarning
from tests.support import UNEVEN, fits_counts, follows, has_covariance

with pytest.warns(BridgeminWarning, match="contradict"):
    STEEP = ConditionedBridge([0, 1], [0, 1e7])
BRIDGES = {
    "uneven": ConditionedBridge(*UNEVEN, 0.7),
    "free end": ConditionedBridge(*UNEVEN, 0.7, until=2.8),
    "steep": STEEP,
    "falling": ConditionedBridge([3, 5], [2, 0]),
    "level, in several tiles": ConditionedBridge(np.arange(41), np.zeros(41)),
}


def locations_fit(locations, law):
    edges = law.ppf(np.linspace(0, 1, 41))
    return fits_counts(np.histogram(locations, edges)[0], np.ones(40))


def conditional_cdf(left, right):
    """Equation (9), integrated on a fine grid."""
    s = np.sin(np.linspace(0, np.pi / 2, 400_001)[1:-1]) ** 2
    density = (s * (1 - s)) ** -1.0 * np.exp(-(left**2) / (2 * s) - right**2 / (2 * (1 - s)))
    return lambda at: np.interp(at, s, density.cumsum() / density.sum())


def mixture_with_swapped_weights(left, right, rng):
    first = rng.random(len(left)) < right / (left + right)
    return 1 / (1 + np.where(first, rng.wald(right / left, right**2), 1 / rng.wald(left / right, left**2)))


@pytest.mark.parametrize("name", BRIDGES)
def test_draws_follow_the_exact_laws(name):
    bridge = BRIDGES[name]
    minima, locations = bridge.sample(100_000, rng=1)
    assert follows(minima, bridge.minimum.cdf)
    assert locations_fit(locations, bridge.argmin)


def test_a_sampler_with_a_tenth_more_variance_fails():
    minima, locations = ConditionedBridge(*UNEVEN, 0.77).sample(100_000, rng=1)
    assert not follows(minima, BRIDGES["uneven"].minimum.cdf)
    assert not locations_fit(locations, BRIDGES["uneven"].argmin)


@pytest.mark.parametrize(("left", "right"), [(0.3, 1.2), (0.2, 0.15), (3, 2), (0.02, 1)])
@pytest.mark.parametrize("locate", [locate_by_mixture, RejectionLocator(2000), RejectionLocator(1)])
def test_location_given_the_minimum(locate, left, right):
    heights = np.full(20_000, float(left)), np.full(20_000, float(right))
    assert follows(locate(*heights, np.random.default_rng(2)), conditional_cdf(left, right))


def test_a_mixture_with_swapped_weights_fails():
    draws = mixture_with_swapped_weights(np.full(20_000, 0.3), np.full(20_000, 1.2), np.random.default_rng(2))
    assert not follows(draws, conditional_cdf(0.3, 1.2))


def test_rejection_counts_the_draws_that_it_hands_over():
    locate = RejectionLocator(5)
    locate(np.array([1e-9] * 7), np.ones(7), np.random.default_rng(3))
    assert locate.capped == 7


def test_plotted_paths_pass_through_the_points_and_go_on_freely():
    at = np.array([0, 0.25, 1, 2.0])
    paths = draw_paths(np.array([0, 1.0]), np.array([3, 5.0]), 2.0, at, 5000, np.random.default_rng(4))
    assert np.allclose(paths[:, [0, 2]], [3, 5])
    assert has_covariance(paths[:, [1, 3]] - [3.5, 5], np.diag([2 * 0.25 * 0.75, 2]))
