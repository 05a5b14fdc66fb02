"""A weighted sample from a posterior, by adaptive multiple importance sampling on a deterministic point set.

A point is a vector of standard normal scores and one of a few discrete choices. The first round of points comes from
the prior, and each later round from a proposal that is fitted to all points so far. A point's weight is the prior times
the likelihood, divided by the mixture of the proposals of all rounds (Cornuet, Marin, Mira and Robert, 2012). Rounds go
on until the *effective sample size* of the weights w, (sum w)^2/sum w^2, is enough.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri, softmax

from bridgemin.core.base import Bools, Floats, Ints

FIRST_ROUND, LATER_ROUND = 256, 128
ENOUGH_EFFECTIVE = 100
MOST_POINTS = 4096
# A proposal is fitted to at least this effective sample size, by tempering the likelihood if need be, then widened.
FEWEST_EFFECTIVE = 24
TEMPERATURES = 0.7 ** np.arange(60)
WIDENING = 1.2
# This share of the points of a round is spread evenly over the choices, so that none is given up too soon.
EXPLORING = 0.15
PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43)


class Proposal(NamedTuple):
    """A proposal law: a choice, and then normal scores with that choice's mean and Cholesky factor `root`."""

    chances: Floats
    means: Floats
    roots: Floats

    def points(self, uniform: Floats) -> tuple[Floats, Ints]:
        """The scores and the choice that each row of uniform numbers stands for."""
        choices = self.chances.cumsum()[:-1].searchsorted(uniform[:, 0])
        return self.means[choices] + np.einsum("pij,pj->pi", self.roots[choices], ndtri(uniform[:, 1:])), choices

    def log_density(self, scores: Floats, choices: Ints) -> Floats:
        """The log density, up to a constant that is the same for all proposals."""
        standard = np.einsum("pij,pj->pi", np.linalg.inv(self.roots)[choices], scores - self.means[choices])
        of_choices = np.log(self.chances) - np.log(self.roots.diagonal(axis1=1, axis2=2)).sum(axis=1)
        return np.asarray(of_choices[choices] - (standard**2).sum(axis=1) / 2)


class Weighted(NamedTuple):
    """A weighted sample. `weights` has a row for each point, and a column for each column of its likelihood.

    `log_mean` is the log marginal likelihood, that is, the logarithm of the likelihood's mean under the prior.
    """

    scores: Floats
    choices: Ints
    weights: Floats
    log_mean: float


def importance_sample(log_likelihoods: Callable[[Floats, Ints], Floats], used: Bools, chances: Floats) -> Weighted:
    """Sample the posterior. A point's likelihood is the sum over its columns.

    Args:
        log_likelihoods: A function of the points' scores and choices.
        used: For each choice, the scores on which the likelihood depends. The others keep their prior.
        chances: The prior probability of each choice.
    """
    count, dimensions = used.shape
    uniform = even_points(MOST_POINTS, dimensions + 1)
    prior = Proposal(chances, np.zeros(used.shape), np.tile(np.eye(dimensions), (count, 1, 1)))
    proposal, size = prior._replace(chances=np.full(count, 1 / count)), FIRST_ROUND
    rounds: list[tuple[int, Proposal]] = []
    scores, choices, log_mixture, fits = np.empty((0, dimensions)), np.empty(0, dtype=np.int64), np.empty(0), []
    while True:
        new = proposal.points(uniform[len(scores) :][:size])
        fits.append(log_likelihoods(*new))
        rounds.append((size, proposal))
        at_earlier = np.logaddexp(log_mixture, np.log(size) + proposal.log_density(scores, choices))
        at_new = np.logaddexp.reduce([np.log(drawn) + one.log_density(*new) for drawn, one in rounds])
        scores, choices = np.vstack([scores, new[0]]), np.append(choices, new[1])
        log_mixture = np.append(at_earlier, at_new)

        corrections = prior.log_density(scores, choices) - log_mixture
        totals = np.logaddexp.reduce(np.vstack(fits), axis=1)
        if effective_size(softmax(corrections + totals)) >= ENOUGH_EFFECTIVE or len(scores) >= MOST_POINTS:
            break
        proposal, size = _fitted(prior, used, scores, choices, corrections, totals), LATER_ROUND
    log_weights = corrections[:, None] + np.vstack(fits)
    return Weighted(scores, choices, softmax(log_weights), float(np.logaddexp.reduce(log_weights.ravel())))


def effective_size(weights: Floats) -> Any:
    """The effective sample size of weights that add up to 1 along their last axis."""
    return 1 / (weights**2).sum(axis=-1)


def _tempered(corrections: Floats, fits: Floats) -> Floats:
    """The weights at the highest temperature that leaves enough effective points, or else at the lowest."""
    weights = softmax(corrections + TEMPERATURES[:, None] * fits, axis=1)
    is_enough = effective_size(weights) >= min(FEWEST_EFFECTIVE, len(fits) / 2)
    return np.asarray(weights[is_enough.argmax() if is_enough.any() else -1])


def _fitted(prior: Proposal, used: Bools, scores: Floats, choices: Ints, corrections: Floats, fits: Floats) -> Proposal:
    """A proposal for each choice, from the mean and the covariance of its own weighted points."""
    count, means, roots = len(used), prior.means.copy(), prior.roots.copy()
    for choice in np.flatnonzero(np.bincount(choices) > 2 * used.shape[1]):
        rows, columns = choices == choice, used[choice]
        weights, own = _tempered(corrections[rows], fits[rows]), scores[rows][:, columns]
        mean = weights @ own
        covariance = (weights * (own - mean).T) @ (own - mean)
        # Correlations from few points are noisy, so they are shrunk towards 0.
        shrinkage = len(mean) / (len(mean) + effective_size(weights))
        covariance += shrinkage * (np.diag(covariance.diagonal()) - covariance)
        means[choice, columns] = mean
        roots[choice][np.ix_(columns, columns)] = np.linalg.cholesky(WIDENING * covariance)
    shares = np.bincount(choices, _tempered(corrections, fits), count)
    return Proposal((1 - EXPLORING) * shares + EXPLORING / count, means, roots)


def even_points(count: int, dimensions: int) -> Floats:
    """Quasi-random points: multiples of the primes' square roots, modulo 1. SciPy's sequences are slow to import."""
    return np.asarray(np.outer(np.arange(1, count + 1), np.sqrt(PRIMES[:dimensions])) % 1, dtype=float)


def systematic_resample(weights: Floats, count: int, offset: float) -> Ints:
    """How often each point is resampled. The counts add up to `count`, and each is within 1 of its expected value."""
    reached = np.minimum(np.floor(count * weights.cumsum() / weights.sum() + offset), count)
    reached[-1] = count
    return np.asarray(np.diff(reached, prepend=0), dtype=np.int64)


def log_uniform(score: Any, low: float, high: float) -> Any:
    """Transform a standard normal score to a log-uniform value between `low` and `high`."""
    return low * (high / low) ** ndtr(score)


def lognormal_factors(log_means: Floats, variance: Floats | float, rng: np.random.Generator) -> Floats:
    """A stratified sample of lognormal factors with the means exp(log_means). Their logarithms have this variance."""
    count = len(log_means)
    scores = ndtri((rng.permutation(count) + rng.random(count)) / count)
    return np.asarray(np.exp(log_means + np.sqrt(variance) * scores - variance / 2))
