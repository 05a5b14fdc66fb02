"""The model on series from its own prior, whose truth is known.

Without the random factor on each path's variance, which is no part of that prior, the model must be calibrated. With
that factor, as it ships, its band holds a little less often, but must pass the same test.
"""

import numpy as np

from bridgemin import fit
from bridgemin.readings.learned.inference import drawing
from bridgemin.readings.learned.inference.prior import SCORES, Candidate, Prior
from bridgemin.readings.paths.blocks import Blocks
from tests.support import has_mean, ignoring

STEPS, FINE, PERIOD, SERIES = 15, 16, 3.3, 100
T = np.arange(STEPS * FINE + 1) / FINE
MIDDLES = T[FINE // 2 :: FINE]


def true_series(cycle, rng):
    """Draw a series from the prior. Return its values on a grid, and its minimum, which lies between grid points."""
    prior = Prior(STEPS, (Candidate(PERIOD, np.inf),) if cycle else ())
    ((_, batch),) = prior.kernels(rng.standard_normal((1, SCORES)), np.array([0]))
    kernel = batch.one(0)
    covariance = kernel.at(T)[np.abs(np.subtract.outer(*2 * [np.arange(len(T))]))]
    x = np.linalg.cholesky(covariance + 1e-9 * np.eye(len(T))) @ rng.standard_normal(len(T))
    reach = np.sqrt(np.diff(x) ** 2 + 2 * kernel.bridge_variances(np.diff(T)) * rng.standard_exponential(len(T) - 1))
    return x, np.min(x[1:] + x[:-1] - reach) / 2


def ranks(cases):
    """For each series, the share of its gaps whose middle is in the 80% band, and the rank of its minimum."""
    rng, found, edges = np.random.default_rng(1), [], T[::FINE]
    for fitted, x, minimum in cases:
        model = fitted._model
        ((_, steps),) = Blocks.drawn(model, edges, np.arange(STEPS), 99, lambda: rng)
        minima = steps.scale.values(steps.draw_extremes(False, rng)).min(axis=0)
        middles = np.abs(np.subtract.outer(steps.start, MIDDLES)).argmin(axis=0)
        is_under = steps.scale.values(steps.left[middles]) < np.interp(steps.start[middles], T, x)[:, None]
        found.append([np.mean(np.abs(is_under.mean(axis=1) - 0.5) < 0.4), np.mean(minima < minimum)])
    return np.transpose(found)


def is_calibrated(in_the_band, of_minimum):
    return has_mean(in_the_band, 0.8) and has_mean(of_minimum, 0.5)


@ignoring("most readings")
def test_the_truth_falls_where_it_should_and_under_a_wrong_variance_does_not(monkeypatch):
    rng, cases = np.random.default_rng(0), []
    for trial in range(SERIES):
        cycle, noise = trial % 2, 0.3 * (trial % 4 == 3)
        x, minimum = true_series(cycle, rng)
        model = fit(T[::FINE], rng.normal(x[::FINE], noise), noise=noise, cycle=PERIOD if cycle else "none")
        cases.append((model, x, minimum))
    assert is_calibrated(*ranks(cases))
    factors = drawing.factors_of_paths
    for factor in (1, 2, 1 / 2):
        monkeypatch.setattr(drawing, "factors_of_paths", lambda *given, own=factor: own + 0 * factors(*given))
        assert is_calibrated(*ranks(cases)) == (factor == 1)
