"""Series from the model's own prior: the rank of the truth among the posterior's paths must be uniform.

The factors for real series' changing volatility are no part of that prior, so they are set to 1.
"""

import numpy as np
import pytest
from scipy import stats

from bridgemin.core.learning import drawing
from bridgemin.core.learning.posterior import Posterior
from bridgemin.core.learning.prior import Prior, Scores
from bridgemin.core.learning.readings import Readings
from tests.support import follows

STEPS, FINE, COARSE = 11, 32, 8
PRIOR = Prior(span=STEPS, periods=(None, 3.3), powers=(1.0,))
T = np.arange(STEPS * FINE + 1) / FINE
HIDDEN = 5 * FINE + FINE // 2


@pytest.fixture(scope="module")
def cases():
    """Each posterior, with the true value in the middle of a gap and the true minimum. Every other one has noise."""
    rng, found = np.random.default_rng(0), []
    for trial in range(160):
        kernel = PRIOR.hypothesis(rng.standard_normal(len(Scores._fields))).kernel
        root = np.linalg.cholesky(kernel.at(np.abs(T[:, None] - T)) + 1e-10 * np.eye(len(T)))
        x = root @ rng.standard_normal(len(T))
        rate = 2 * kernel.rough.variance / kernel.rough.time
        reach = np.sqrt(np.diff(x) ** 2 + 2 * rate / FINE * rng.standard_exponential(len(T) - 1))
        noise = np.full(STEPS + 1, 0.3) if trial % 2 else None
        read = x[::FINE] if noise is None else rng.normal(x[::FINE], noise)
        posterior = Posterior(Readings(T[::FINE], read, 1.0, noise=noise), PRIOR)
        found.append((posterior, x[HIDDEN], np.min(x[1:] + x[:-1] - reach) / 2))
    return found


def ranks(cases, monkeypatch, factor):
    monkeypatch.setattr(drawing, "factors_of_gaps", lambda surprises: np.ones(len(surprises) + 1))
    monkeypatch.setattr(drawing, "factors_of_paths", lambda kernel, spikes, count, rng: np.full(count, factor))
    rng, times, found = np.random.default_rng(1), T[:: FINE // COARSE], []
    for posterior, value, minimum in cases:
        paths = drawing.Drawing(posterior, times).paths(200, rng)
        minima = paths.within(times[[0, -1]], np.array([0])).draw_extremes(False, rng).min(axis=0)
        found.append([np.mean(paths.values_at(T[[HIDDEN]]) < value), np.mean(minima < minimum)])
    return np.transpose(found)


def test_the_truth_has_a_uniform_rank_and_under_a_wrong_variance_has_not(cases, monkeypatch):
    of_value, of_minimum = ranks(cases, monkeypatch, 1.0)
    assert follows(of_value, stats.uniform.cdf)
    assert follows(np.abs(2 * of_value - 1), stats.uniform.cdf)
    assert follows(of_minimum, stats.uniform.cdf)
    assert not follows(ranks(cases, monkeypatch, 3.0)[1], stats.uniform.cdf)
