"""Every simulator against its covariance, and the way a config reaches it."""

from dataclasses import dataclass

import numpy as np
import pytest

from bridgemin.core.simulators import SIMULATORS, SimulatorKind
from bridgemin.core.simulators.fractional import Fractional
from bridgemin.core.simulators.integrated import Integrated
from bridgemin.core.simulators.markov import Markov
from bridgemin.core.simulators.ou import UnitBridge
from bridgemin.core.simulators.ou_grid import OuGrid
from bridgemin.experiments.config.entries import PathModel
from tests.core.simulators.covariances import TIMES, fractional, integrated, is_bridge_of, ou
from tests.support import follows, has_mean


@pytest.mark.parametrize(
    ("model", "beta", "right", "wrong"),
    [
        pytest.param(Markov(), 0, np.minimum, fractional(0.53), id="brownian"),
        pytest.param(Markov(), 4, ou(4), ou(4.5), id="ou"),
        pytest.param(OuGrid(grid=4), 4, ou(4), ou(4.5), id="ou on a grid"),
        pytest.param(Fractional(hurst=(0.3, 0.3), grid=4), 0, fractional(0.3), fractional(0.33), id="rough fractional"),
        pytest.param(
            Fractional(hurst=(0.02, 0.02), grid=4), 0, fractional(0.02), fractional(0.05), id="roughest fractional"
        ),
        pytest.param(
            Fractional(hurst=(0.97, 0.97), grid=6), 0, fractional(0.97), fractional(0.96), id="smooth fractional"
        ),
        pytest.param(Integrated(grid=4), 0, integrated, fractional(0.9), id="integrated"),
    ],
)
def test_paths_have_their_covariance_and_not_a_nearby_one(model, beta, right, wrong):
    bridge = UnitBridge(0.5, -1, beta)
    paths = model.draw(bridge, 60_000, np.random.default_rng(1))
    # In three goes and out of order, since each must respect those before it.
    values = np.hstack([paths.at(TIMES[[3, 0]]), paths.at(TIMES[[2]]), paths.at(TIMES[[4, 1]])])[:, [1, 4, 2, 0, 3]]
    assert is_bridge_of(values, right, bridge)
    assert not is_bridge_of(values, wrong, bridge)
    np.testing.assert_allclose(paths.at(np.array([0, *TIMES, 1]))[:, 1:-1], values, atol=1e-14)
    np.testing.assert_allclose(paths.at(np.array([1.0, 0.0])), [[-1, 0.5]] * 60_000, atol=1e-14)


def test_a_random_hurst_index_is_drawn_for_each_path():
    paths = Fractional(hurst=(0.2, 0.8), grid=5).draw(UnitBridge(0, 0), 20_000, np.random.default_rng(2))
    assert follows(paths.order, lambda h: (h - 0.2) / 0.6)
    variance = 0.25**paths.order - 0.25
    assert has_mean(paths.at(np.array([0.5]))[:, 0] ** 2 / variance, 1)


def test_parameters_are_read_from_the_fields():
    @dataclass(frozen=True, kw_only=True)
    class Damped(Integrated):
        damping: float

    kind = SimulatorKind(Damped, has_pull=True)
    assert kind.required == ["damping", "beta"]
    assert kind.optional == ["grid"]


@pytest.mark.parametrize("name", SIMULATORS)
def test_a_config_has_a_key_for_every_parameter(name):
    kind = SIMULATORS[name]
    assert set(kind.required + kind.optional) <= set(PathModel.model_fields)
