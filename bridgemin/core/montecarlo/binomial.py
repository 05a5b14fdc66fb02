"""Exact intervals and quantiles for a binomial count.

The chance of at least k successes in n trials of chance p is the incomplete beta function betainc(k, n - k + 1, p).
SciPy computes that well, but not always its inverses: in version 1.17, `betaincinv` can be off by a factor of 2 at
k = 1000, and `bdtrik` by over 30 counts in 10^12 trials. So results are checked against the function itself.
"""

from bisect import bisect_left
from collections.abc import Callable
from math import log

import numpy as np
from scipy.special import betainc, betaincc, betaincinv

from bridgemin.core.base import Floats, Ints
from bridgemin.core.quadrature import find_roots

# SciPy's inverse is kept if the true root lies within this relative distance of it.
TOLERANCE = 1e-10
# Otherwise the root is sought between LEAST_CHANCE and 1. No number of draws and no confidence can put it lower.
LEAST_CHANCE = 1e-100


def clopper_pearson(counts: Ints, total: int, confidence: float) -> tuple[Floats, Floats]:
    """For each count of successes in `total` trials, the lower and the upper end of an interval for their chance.

    The interval holds every chance under which the count lies in neither tail of probability (1 - confidence)/2.
    """
    distinct, position = np.unique(counts.astype(float), return_inverse=True)
    tail = (1 - confidence) / 2

    def at_least(chance: Floats, k: Floats) -> Floats:
        return np.asarray(betainc(k, total - k + 1, chance) - tail)

    def at_most(chance: Floats, k: Floats) -> Floats:
        return np.asarray(tail - betaincc(k + 1, total - k, chance))

    low = np.zeros(len(distinct))
    some = distinct[distinct > 0]
    low[distinct > 0] = _checked_root(at_least, some, guess=betaincinv(some, total - some + 1, tail))
    high = np.ones(len(distinct))
    not_all = distinct[distinct < total]
    high[distinct < total] = _checked_root(at_most, not_all, guess=1 - betaincinv(total - not_all, not_all + 1, tail))
    return low[position], high[position]


def _checked_root(excess: Callable[[Floats, Floats], Floats], counts: Floats, guess: Floats) -> Floats:
    """The root of the increasing function `excess` for each count: the guess if it is right, or else a search."""
    just_below = excess(guess * (1 - TOLERANCE), counts)
    just_above = excess(np.minimum(guess * (1 + TOLERANCE), 1), counts)
    wrong = ~((just_below <= 0) & (just_above >= 0))
    roots = guess.copy()
    # The search is over the logarithm, so that a tiny chance keeps all its digits.
    roots[wrong] = np.exp(find_roots(lambda u, k: excess(np.exp(u), k), log(LEAST_CHANCE), 0.0, counts[wrong]))
    return roots


def binomial_quantile(probability: float, total: int, chance: float) -> int:
    """The least k for which the probability of at most k successes reaches `probability`."""
    return bisect_left(range(total), probability, key=lambda k: float(betaincc(k + 1, total - k, chance)))
