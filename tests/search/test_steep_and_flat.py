"""Noisy functions whose range is far larger than the noise, or is 0."""

import numpy as np
import pytest
from scipy import integrate, stats

from bridgemin import Optimizer, minimize
from bridgemin.search.noisy.posterior import PRIOR_OF_FLAT, NoisyPosterior

GRID = np.linspace(0, 1, 16)


def on_the_grid(x, noise="auto"):
    optimizer = Optimizer((0, 1), noise=noise)
    optimizer.tell(GRID, x)
    return optimizer.result()


def test_the_range_of_a_steep_function_is_not_taken_for_noise():
    rng = np.random.default_rng(0)
    found = minimize(lambda t: rng.normal(np.cosh(t - 3), 0.01), (-20, 20), 30, noise="auto")
    assert found.x == pytest.approx(3, abs=0.5)
    assert [found.fun, *found.interval] == pytest.approx([1, 1, 1], abs=0.1)
    assert 0.003 < found.noise < 0.03


def test_the_interval_holds_a_constant_and_t_is_said_to_have_no_clear_effect():
    results = [on_the_grid(np.random.default_rng(seed).normal(5, 1, len(GRID))) for seed in range(30)]
    assert sum(found.interval[0] <= 5 <= found.interval[1] for found in results) >= 25
    assert sum("no clear effect" in found.message for found in results) >= 25


@pytest.mark.parametrize("noise", ["auto", 0.2])
def test_a_plain_slope_is_a_clear_effect(noise):
    assert "no clear effect" not in on_the_grid(np.random.default_rng(0).normal(2 * GRID, 0.2), noise).message


def test_the_chance_of_a_flat_function_follows_from_integrating_over_its_constant():
    y, sds = np.random.default_rng(0).normal(size=len(GRID)), np.linspace(0.8, 1.2, len(GRID))
    posterior = NoisyPosterior(GRID, y, sds)
    relative = integrate.quad(
        lambda mean: np.exp(stats.norm.logpdf(y, mean, sds).sum() - posterior.log_evidence), -3, 3
    )
    odds = PRIOR_OF_FLAT / (1 - PRIOR_OF_FLAT) * relative[0]
    assert posterior.chance_of_flat == pytest.approx(odds / (1 + odds))
