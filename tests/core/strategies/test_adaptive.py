import numpy as np
import pytest

from bridgemin import ConditionedBridge
from bridgemin.core.montecarlo.comparison import ErrorSimulation, mean_and_error
from bridgemin.core.simulators.fractional import Fractional
from bridgemin.core.simulators.markov import Markov
from bridgemin.core.simulators.ou import UnitBridge
from bridgemin.core.strategies import Design
from tests.core.simulators.covariances import TIMES, is_bridge_of
from tests.support import Z, follows


@pytest.mark.parametrize(
    ("n", "paths", "bound"),
    [pytest.param(16, 20_000, 0.036, id="16 samples"), pytest.param(64, 4000, 0.0024, id="64 samples")],
)
def test_adaptive_search_errs_far_less_than_any_fixed_design(n, paths, bound):
    comparison = ErrorSimulation(Markov(), UnitBridge(0, 1), (Design.of("adaptive", n, 1),), subtract="expected")
    mean, error = mean_and_error(comparison(paths, np.random.default_rng(10))["powers"][0])
    assert mean + Z * error < bound


def test_adaptive_search_leaves_the_law_of_the_path_alone():
    rng = np.random.default_rng(11)
    paths = Markov().draw(UnitBridge(0, 1), 20_000, rng)
    Design.of("adaptive", 12, 1).sample(paths, 1.0, rng).lowest()
    assert is_bridge_of(paths.at(TIMES), np.minimum, paths.bridge)
    assert follows(paths.minimum(), ConditionedBridge([0, 1], [0, 1]).minimum.cdf)


def test_adaptive_search_spends_no_sample_twice_on_a_grid():
    rng = np.random.default_rng(12)
    paths = Fractional(hurst=(0.3, 0.3), grid=4).draw(UnitBridge(0, 1), 200, rng)
    for n in (15, 20):
        assert np.array_equal(Design.of("adaptive", n, 1).sample(paths, 1.0, rng).lowest(), paths.minimum())
