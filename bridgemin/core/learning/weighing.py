"""Weighted points that stand for a posterior, by adaptive importance sampling. Nothing here is random."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, ndtri, softmax

from bridgemin.core.base import Floats, Ints

# The first round is from the prior. Each later one is from a normal law fitted to all points so far.
ROUNDS = (384, 192, 192)
# That law is fitted to at least this many effective points, by flattening the likelihood if need be, and then widened.
FEWEST_EFFECTIVE = 24
FLATTENING = 0.7
WIDENING = 1.2
LEAST_VARIANCE = 0.01


class Normal(NamedTuple):
    """`root` is the Cholesky factor of the covariance."""

    mean: Floats
    root: Floats

    def log_density(self, points: Floats) -> Floats:
        """Up to a constant that is the same for all such laws."""
        scores = np.linalg.solve(self.root, (points - self.mean).T)
        return np.asarray(-(scores**2).sum(axis=0) / 2 - np.log(self.root.diagonal()).sum())


def weigh(log_likelihood: Callable[[Floats], float], dimensions: int) -> tuple[Floats, Floats]:
    """The points, a row each, and their weights. The prior is standard normal.

    A weight is the prior times the likelihood, over the mixture of the laws of all rounds.
    """
    scores = ndtri(even_points(sum(ROUNDS), dimensions))
    prior = law = Normal(np.zeros(dimensions), np.eye(dimensions))
    laws, points, fits = [], np.empty((0, dimensions)), np.empty(0)
    for count in ROUNDS:
        new = law.mean + scores[len(points) : len(points) + count] @ law.root.T
        laws.append(law)
        points, fits = np.vstack([points, new]), np.append(fits, [log_likelihood(point) for point in new])
        drawn_from = [np.log(size) + one.log_density(points) for size, one in zip(ROUNDS, laws, strict=False)]
        corrections = prior.log_density(points) - logsumexp(drawn_from, axis=0)
        law = _fitted(points, corrections, fits)
    return points, softmax(corrections + fits)


def _fitted(points: Floats, corrections: Floats, fits: Floats) -> Normal:
    for flattened in FLATTENING ** np.arange(60):
        weights = softmax(corrections + flattened * fits)
        if 1 / (weights @ weights) >= FEWEST_EFFECTIVE:
            break
    covariance = WIDENING * np.cov(points.T, aweights=weights, ddof=0) + LEAST_VARIANCE * np.eye(points.shape[1])
    return Normal(weights @ points, np.linalg.cholesky(covariance).astype(float))


def even_points(count: int, dimensions: int) -> Floats:
    """Multiples of the roots of the primes, modulo 1, spread evenly in the unit cube. SciPy's are slow to import."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23][:dimensions])
    return np.asarray(np.outer(np.arange(1, count + 1), steps) % 1, dtype=float)


def deal(weights: Floats, count: int, offset: float) -> Ints:
    """Whole numbers that add up to `count`, each within 1 of its share: systematic sampling."""
    reached = np.minimum(np.floor(count * weights.cumsum() / weights.sum() + offset), count)
    reached[-1] = count
    return np.asarray(np.diff(reached, prepend=0), dtype=np.int64)
