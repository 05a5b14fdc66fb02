"""The laws under `local`, against a plain simulation of the same mixture and against mpmath."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import quad

from tests.support import FALSE_ALARM, Oracle, fits_counts, follows, has_mean, inquire

T = np.array([0, 1, 1.5, 3, 4, 6, 6.5, 8])
X = np.array([3.2, 2.9, 2.2, 2.5, 3.9, 2.4, 2.6, 3.0])
DRAWS = 40_000
CASES = {
    "minimum": {},
    "maximum": {"maximum": True},
    "free end": {"until": 10.0},
    "logarithm": {"log": True},
    "maximum of the logarithm": {"log": True, "maximum": True},
}


def rates_of(model):
    return model.model.rates(0, model.edges[-1] - T[-1])


def simulate(model, rng, uncertain=True):
    """Each piece's minimum by the paper's inverse, on a grid of 32 steps for the time, under a drawn factor."""
    factors, weights = model.model.uncertainty
    factor = rng.choice(factors, (DRAWS, 1), p=weights) if uncertain else np.ones((DRAWS, 1))
    sign, lows = -model.laws.scale.direction, []
    for piece, (rate, length) in enumerate(zip(rates_of(model), np.diff(model.edges), strict=True)):
        variance = factor * rate * length / 32
        walk = np.hstack([np.zeros((DRAWS, 1)), (np.sqrt(variance) * rng.standard_normal((DRAWS, 32))).cumsum(axis=1)])
        x = sign * model.model.y[piece] + walk
        if piece + 1 < len(T):
            x += np.linspace(0, 1, 33) * (sign * model.model.y[piece + 1] - x[:, -1:])
        spread = np.sqrt(np.diff(x) ** 2 - 2 * variance * np.log(rng.random((DRAWS, 32))))
        lows.append((x[:, :-1] + x[:, 1:] - spread) / 2)
    lows = np.hstack(lows)
    extreme = sign * lows.min(axis=1)
    return (np.exp(extreme) if model.laws.scale.log else extreme), lows.argmin(axis=1)


def fits_with_rare_cells_merged(counts, chances):
    common = chances * DRAWS > 50
    return fits_counts(
        [*counts[common], counts[~common].sum() + 1], [*chances[common], chances[~common].sum() + 1 / DRAWS]
    )


@pytest.mark.parametrize("name", CASES)
def test_the_laws_are_those_of_the_simulated_mixture(name):
    model = inquire(T, X, "local", **CASES[name])
    extremes, step = simulate(model, np.random.default_rng(0))
    assert follows(extremes, model.laws.value.cdf)
    assert has_mean(extremes, model.laws.value.mean())
    assert fits_with_rare_cells_merged(np.bincount(step // 32, minlength=len(model.laws.mixture)), model.laws.chances)
    cuts = np.interp(np.arange(4 * len(model.laws.mixture) + 1) / 4, np.arange(len(model.edges)), model.edges)
    assert fits_with_rare_cells_merged(
        np.bincount(step // 8, minlength=len(cuts) - 1), np.diff(model.laws.time.cdf(cuts))
    )


def test_a_simulation_that_takes_the_variances_as_known_fails():
    model = inquire(T, X, "local")
    assert not follows(simulate(model, np.random.default_rng(0), uncertain=False)[0], model.laws.value.cdf)


@pytest.mark.parametrize("name", ["free end", "maximum of the logarithm"])
def test_draws_follow_the_laws_and_are_not_grouped_by_scenario(name):
    model = inquire(T, X, "local", **CASES[name])
    draws = model.laws.value.rvs(DRAWS, rng=1)
    assert follows(draws[: DRAWS // 4], model.laws.value.cdf)
    assert stats.spearmanr(draws[1:], draws[:-1]).pvalue > FALSE_ALARM
    deciles = model.laws.time.ppf(np.linspace(0, 1, 11))
    assert fits_counts(np.histogram(model.laws.time.rvs(DRAWS, rng=2), deciles)[0], np.ones(10))


@pytest.mark.parametrize("name", CASES)
def test_quantiles_densities_and_moments_agree_with_the_distribution_function(name):
    model = inquire(T, X, "local", **CASES[name])
    law, shares = model.laws.value, np.array([1e-6, 0.025, 0.5, 0.975, 1 - 1e-6])
    assert_allclose(law.cdf(law.ppf(shares)), shares, rtol=1e-8)
    assert_allclose(law.sf(law.isf(shares)), shares, rtol=1e-8)
    assert_allclose(model.laws.time.cdf(model.laws.time.ppf(shares[1:-1])), shares[1:-1], rtol=1e-8)
    assert quad(law.pdf, *law.interval(0.8))[0] == pytest.approx(0.8, rel=1e-7)
    tails = 10.0 ** -np.array([60, 45, 30, 22, 16, 12, 8, 4, 1])
    cuts = [*law.ppf(tails), *law.isf(tails[::-1])]
    variance = sum(quad(lambda y: (y - law.mean()) ** 2 * law.pdf(y), *ends, epsrel=1e-6)[0] for ends in pairwise(cuts))
    assert law.var() == pytest.approx(variance, rel=1e-5)


def oracles(model):
    """On the clock of its own variance, each scenario is a path of unit sigma2."""
    clock = np.append(0, np.cumsum(rates_of(model) * np.diff(model.edges)))
    factors, weights = model.model.uncertainty
    until = clock[-1] if model.edges[-1] > T[-1] else None
    return [(w, Oracle(clock[: len(T)], X, f, until)) for f, w in zip(factors, weights, strict=True)]


def test_both_tails_match_mpmath():
    model = inquire(T, X, "local", until=10.0)
    far, near = -20.0, X.min() - 1e-6
    passed = sum(weight * (1 - oracle.survival(far)) for weight, oracle in oracles(model))
    stayed = sum(weight * oracle.survival(near) for weight, oracle in oracles(model))
    assert model.laws.value.cdf(far) == pytest.approx(float(passed), rel=1e-10, abs=0)
    assert model.laws.value.sf(near) == pytest.approx(float(stayed), rel=1e-8, abs=0)


def test_a_hidden_gain_is_the_integral_of_the_chance_of_passing():
    model = inquire(T, X, 0.7, until=10.0)
    oracle = Oracle(T, X, 0.7, 10)
    expected = [oracle.integral(lambda y, i=i: oracle.below(i, y)) for i in range(len(T))]
    assert_allclose(model.laws.gains, expected, rtol=1e-9, atol=1e-18)


def test_drawn_paths_stay_in_the_band_as_often_as_it_says():
    model = inquire(T, X, "local", until=10.0)
    at = np.union1d(T, [-2, 0.2, 5, 9, 10])
    rng = np.random.default_rng(0)
    paths = model.model.draw(at, model.model.parameters(8000, rng), rng).values_at(at)
    assert np.all(paths[np.isin(at, T)] == X[:, None])
    low, _, high = model.model.exact_band(at, 0.8)
    inside = ((low[:, None] < paths) & (paths < high[:, None])).sum(axis=1)
    assert all(stats.binomtest(count, 8000, 0.8).pvalue > FALSE_ALARM for count in inside[~np.isin(at, T)])
