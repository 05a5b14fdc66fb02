"""The time of a path's minimum, and paths with a free end."""

import numpy as np
import pytest
from scipy import stats

from bridgemin import ConditionedBridge
from bridgemin.core.simulators import refinement
from bridgemin.core.simulators.fractional import Fractional
from bridgemin.core.simulators.integrated import Integrated
from bridgemin.core.simulators.markov import Markov
from bridgemin.core.simulators.ou import FREE, UnitBridge
from bridgemin.core.simulators.ou_grid import OuGrid
from tests.support import FALSE_ALARM, fits_counts, follows

WRONG_LOCATORS = {
    "uniform": lambda left, right, rng: rng.random(len(left)),
    "mirrored": lambda left, right, rng, locate=refinement.locate_by_mixture: locate(right, left, rng),
    "a fifth too sharp": lambda left, right, rng, locate=refinement.locate_by_mixture: locate(
        1.2 * left, 1.2 * right, rng
    ),
}


def lowest_points(bridge, simulator=None, count=100_000, sampled=(0.6,)):
    paths = (simulator or Markov()).draw(bridge, count, np.random.default_rng(5))
    paths.at(np.array(sampled))
    return paths.lowest_point()


def has_the_law_of_a_bridge():
    edges = ConditionedBridge([0, 1], [0, 1]).argmin.ppf(np.linspace(0, 1, 21))
    return fits_counts(np.histogram(lowest_points(UnitBridge(0, 1), count=300_000).t, edges)[0], np.ones(20))


def test_on_a_bridge_the_time_has_the_papers_law():
    assert has_the_law_of_a_bridge()


@pytest.mark.parametrize("name", WRONG_LOCATORS)
def test_a_wrong_sampler_of_the_time_fails(monkeypatch, name):
    monkeypatch.setattr(refinement, "locate_by_mixture", WRONG_LOCATORS[name])
    assert not has_the_law_of_a_bridge()


def test_with_a_free_end_the_time_has_the_arcsine_law_and_the_depth_is_half_normal():
    t, x = lowest_points(UnitBridge(0, FREE))
    assert follows(t, stats.arcsine.cdf)
    assert follows(-x, stats.halfnorm.cdf)


@pytest.mark.parametrize("x1", [1.0, FREE])
def test_under_a_pull_the_time_is_that_on_a_fine_grid_and_not_the_brownian_one(x1):
    bridge = UnitBridge(0.5, x1, beta=4)
    on_grid = lowest_points(bridge, OuGrid(grid=10), count=10_000).t
    assert stats.ks_2samp(lowest_points(bridge, count=20_000).t, on_grid).pvalue > FALSE_ALARM
    assert stats.ks_2samp(lowest_points(UnitBridge(0.5, x1), count=20_000).t, on_grid).pvalue < FALSE_ALARM


@pytest.mark.parametrize("beta", [0, 3])
def test_locating_the_minimum_does_not_change_it(beta):
    one, other = (Markov().draw(UnitBridge(0, 1, beta), 500, np.random.default_rng(1)) for _ in range(2))
    assert np.array_equal(one.minimum(), other.lowest_point().x)


@pytest.mark.parametrize(
    ("simulator", "beta", "mean", "variance"),
    [
        (Markov(), 0, 2, 1),
        (Markov(), 1.5, 2 * np.exp(-1.5), (1 - np.exp(-3)) / 3),
        (OuGrid(grid=4), 1.5, 2 * np.exp(-1.5), (1 - np.exp(-3)) / 3),
        (Fractional(hurst=(0.2, 0.8), grid=4), 0, 2, 1),
        (Integrated(grid=4), 0, 2, 1 / 3),
    ],
)
def test_a_free_end_has_the_law_of_its_process(simulator, beta, mean, variance):
    paths = simulator.draw(UnitBridge(2, FREE, beta), 40_000, np.random.default_rng(2))
    last = paths.at(np.array([0.3, 1.0]))[:, 1]
    assert last == pytest.approx(paths.ends[:, 1], abs=1e-12)
    assert follows(last, stats.norm(mean, np.sqrt(variance)).cdf)
    assert not follows(last, stats.norm(mean, 1.1 * np.sqrt(variance)).cdf)
