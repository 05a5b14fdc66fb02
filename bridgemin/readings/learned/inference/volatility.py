"""Stochastic volatility, for the calm and wild stretches and the spikes that a Gaussian process lacks.

A path's departure from its mean is scaled twice: in each gap by a factor that follows the squared innovations of the
nearby readings, which are 1 on average, and as a whole by a random factor.

The evidence decides how local the first factor is. Let r be a weighted mean of the squared innovations on one side of a
gap, and s the weight of the whole record. The gap's variance has an inverse gamma prior with the mean
m = s + (1 - s) r. Its innovation e then follows Student's t with nu degrees of freedom, and the variance has the
posterior mean m + (e^2 - m)/(nu - 1).

Either side is equally likely beforehand, so that a calm stretch stays calm up to the edge of a wild one. Each choice of
s, nu and the weights is scored by how well it predicts every innovation from the others.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, softmax

from bridgemin.core.base import Floats, Ints
from bridgemin.core.gaussian.kernel import Sum
from bridgemin.core.gaussian.sampling import lognormal_factors

# The choices, which are equally likely beforehand. A variance that is constant is as likely as all the others together.
SHARED = (1, 0.7, 0.4, 0.1, 0.01, 0.001)
HALF_LIVES = (1, 4)
DEGREES = (3, 6, 1000)
# The weights reach this many half-lives to each side.
REACH = 4
# A path's variance factor is lognormal. The variance of its logarithm is this constant plus the record's spikiness.
LOG_VARIANCE = 0.85
# The log of the factor's mean falls from ROUGHER to -ROUGHER as cycles make up more of a step's variance. What drives a
# strong cycle, such as the sun, also makes a series smooth. Other series are rougher than their readings suggest.
ROUGHER = 0.35


class Locality(NamedTuple):
    """How a gap's variance follows the innovations.

    Attributes:
        shared: The weight s of the whole record's variance.
        half_life: The number of gaps over which the weight of a neighbour halves.
        own: The weight of the gap's own innovation, 1/(nu - 1).
    """

    shared: float
    half_life: float
    own: float

    def factors_of_gaps(self, squares: Floats) -> Floats:
        """The factor of the gap before each reading, and of the time after the last, from the squared innovations."""
        # The first reading ends no gap, so its innovation is left out.
        of_gaps = squares[1:]
        of_sides = self.shared + (1 - self.shared) * _means_of_sides(of_gaps, self.half_life)
        chances = softmax(_log_density(of_gaps, of_sides, 1 + 1 / self.own), axis=0)
        expected = np.exp((chances * np.log(of_sides)).sum(axis=0))
        return np.pad(expected + self.own * (of_gaps - expected), 1, mode="edge")


def localities(squares: Floats) -> list[Locality]:
    """For each row of squared innovations, the posterior mean of the choices. s and the half-life are on log scales."""
    of_gaps = squares[:, 1:]
    nearby = {half_life: _means_of_sides(of_gaps, half_life) for half_life in HALF_LIVES}
    choices, log_evidence = [], []
    for shared, half_life, nu in product(SHARED, HALF_LIVES, DEGREES):
        log_densities = _log_density(of_gaps, shared + (1 - shared) * nearby[half_life], nu)
        is_constant = shared == 1 and nu == max(DEGREES)
        log_odds = np.log(len(SHARED) * len(DEGREES) - 1) if is_constant else 0
        log_evidence.append(log_odds + np.logaddexp(*log_densities).sum(axis=1))
        choices.append([np.log(shared), np.log(half_life), 1 / (nu - 1)])
    means = softmax(log_evidence, axis=0).T @ choices
    return [Locality(np.exp(log_shared), np.exp(log_half_life), own) for log_shared, log_half_life, own in means]


def _log_density(squares: Floats, variances: Floats, nu: float) -> Floats:
    """The log density of Student's t with these variances, up to a constant, at values with these squares."""
    spread = (nu - 2) * variances
    return np.asarray(
        gammaln((nu + 1) / 2) - gammaln(nu / 2) - (np.log(spread) + (nu + 1) * np.log1p(squares / spread)) / 2
    )


def _means_of_sides(values: Floats, half_life: float) -> Floats:
    """The weighted means of the entries before each entry of the last axis, and of those after it, or 1 for none."""
    count = values.shape[-1]
    both = np.array([values, values[..., ::-1]])
    sums, totals = np.zeros(both.shape), np.zeros(count)
    for lag in range(1, min(count, round(REACH * half_life) + 1)):
        weight = 2 ** (-lag / half_life)
        sums[..., lag:] += weight * both[..., :-lag]
        totals[lag:] += weight
    sums[..., 0] = totals[0] = 1
    before, after = sums / totals
    return np.array([before, after[..., ::-1]])


def spikiness(innovations: Floats) -> Floats:
    """For each row, the logarithm of the ratio of its kurtosis to a normal law's, or 0 if that is negative."""
    # The tiny term avoids 0/0 when the guide is a copy of the series, so that all innovations are 0.
    squares = innovations**2 + 1e-100
    return np.asarray(np.maximum(0, np.log(np.mean(squares**2, axis=-1) / np.mean(squares, axis=-1) ** 2 / 3)))


def factors_of_paths(spikes: float, kernels: list[Sum], counts: Ints, rng: np.random.Generator) -> Floats:
    """A random factor on the variance of each path, where `counts[i]` paths have `kernels[i]`.

    The factor allows for what readings cannot show of the time between them. A Brownian path looks the same at every
    scale, so its readings hide nothing, and the factor fades as the kernel comes close to it.
    """
    of_cycles = np.repeat([kernel.share_of_cycles for kernel in kernels], counts)
    not_brownian = 1 - np.repeat([kernel.brownian_share for kernel in kernels], counts)
    log_means = ROUGHER * (1 - 2 * of_cycles) * not_brownian**2
    return lognormal_factors(log_means, LOG_VARIANCE * not_brownian + spikes, rng)
