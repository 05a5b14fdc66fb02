"""A weighted sample from a posterior, by adaptive multiple importance sampling on a deterministic point set.

A point is a vector of standard normal scores and one of a few discrete choices. The first round of points comes from
the prior, and each later round from a proposal that is fitted to all points so far. A point's weight is the prior times
the likelihood, divided by the mixture of the proposals of all rounds.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri, softmax

from bridgemin.core.base import Floats, Ints

ROUNDS = (256, 128, 128, 128)
# A proposal is fitted to at least this effective sample size, by tempering the likelihood if need be, then widened.
FEWEST_EFFECTIVE = 24
TEMPERATURES = 0.7 ** np.arange(60)
WIDENING = 1.2
LEAST_VARIANCE = 0.01
# This share of the points of a round is spread evenly over the choices, so that none is given up too soon.
EXPLORING = 0.15
PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43)


class Proposal(NamedTuple):
    """A proposal law: normal scores, whose covariance has the Cholesky factor `root`, and an independent choice."""

    mean: Floats
    root: Floats
    chances: Floats

    def log_density(self, scores: Floats, choices: Ints) -> Floats:
        """The log density, up to a constant that is the same for all proposals."""
        standard = np.linalg.solve(self.root, (scores - self.mean).T)
        normal = -(standard**2).sum(axis=0) / 2 - np.log(self.root.diagonal()).sum()
        return np.asarray(normal + np.log(self.chances[choices]))


class Weighted(NamedTuple):
    """A weighted sample. `weights` has a row for each point, and a column for each column of its likelihood.

    `log_mean` is the log marginal likelihood, that is, the logarithm of the likelihood's mean under the prior.
    """

    scores: Floats
    choices: Ints
    weights: Floats
    log_mean: float


def importance_sample(log_likelihoods: Callable[[Floats, Ints], Floats], dimensions: int, chances: Floats) -> Weighted:
    """Sample the posterior. `chances` is the choices' prior, and a point's likelihood is the sum over its columns."""
    uniform = even_points(sum(ROUNDS), dimensions + 1)
    prior = Proposal(np.zeros(dimensions), np.eye(dimensions), chances)
    proposals = [prior._replace(chances=np.full(len(chances), 1 / len(chances)))]
    scores, choices, fits = np.empty((0, dimensions)), np.empty(0, dtype=np.int64), []
    for count in ROUNDS:
        proposal, own = proposals[-1], uniform[len(scores) :][:count]
        new_scores = proposal.mean + ndtri(own[:, 1:]) @ proposal.root.T
        new_choices = proposal.chances.cumsum()[:-1].searchsorted(own[:, 0])
        fits.append(log_likelihoods(new_scores, new_choices))
        scores, choices = np.vstack([scores, new_scores]), np.append(choices, new_choices)
        drawn_from = [
            np.log(size) + one.log_density(scores, choices) for size, one in zip(ROUNDS, proposals, strict=False)
        ]
        corrections = prior.log_density(scores, choices) - np.logaddexp.reduce(drawn_from)
        if len(proposals) < len(ROUNDS):
            totals = np.logaddexp.reduce(np.vstack(fits), axis=1)
            proposals.append(_fitted(scores, choices, corrections, totals, len(chances)))
    log_weights = corrections[:, None] + np.vstack(fits)
    return Weighted(scores, choices, softmax(log_weights), float(np.logaddexp.reduce(log_weights.ravel())))


def _fitted(scores: Floats, choices: Ints, corrections: Floats, fits: Floats, count: int) -> Proposal:
    for temperature in TEMPERATURES:
        weights = softmax(corrections + temperature * fits)
        if 1 / (weights @ weights) >= FEWEST_EFFECTIVE:
            break
    mean = weights @ scores
    covariance = WIDENING * (weights * (scores - mean).T) @ (scores - mean) + LEAST_VARIANCE * np.eye(len(mean))
    chances = (1 - EXPLORING) * np.bincount(choices, weights, count) + EXPLORING / count
    return Proposal(mean, np.linalg.cholesky(covariance).astype(float), chances)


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


def lognormal_factors(log_means: Floats, variance: float, rng: np.random.Generator) -> Floats:
    """A stratified sample of lognormal factors with the means exp(log_means). Their logarithms have this variance."""
    count = len(log_means)
    scores = ndtri((rng.permutation(count) + rng.random(count)) / count)
    return np.asarray(np.exp(log_means + np.sqrt(variance) * scores - variance / 2))
