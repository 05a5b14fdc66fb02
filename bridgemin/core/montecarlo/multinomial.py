"""Simultaneous confidence intervals for the probabilities of a multinomial law.

With the stated confidence, all the intervals hold at once. Sison and Glaz's method, which the paper uses, gives every
cell the same margin: the least number of draws c such that all counts would come within c of their means that often.
"""

from bisect import bisect_left
from contextlib import suppress
from math import exp, lgamma, log, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, gammaln, ndtri, pdtr, xlogy

from bridgemin.core.base import AccuracyError, Floats, Ints
from bridgemin.core.montecarlo.binomial import clopper_pearson

# The smallest count that every cell needs for the Edgeworth series behind Sison and Glaz's intervals to be trusted.
FEWEST = 5
SISON_GLAZ = "Sison-Glaz"
BONFERRONI = "Bonferroni Clopper-Pearson"
# For large counts, Bonferroni's normal margin is an upper bound on c. For small counts it needs SPARE_MARGIN added.
SPARE_MARGIN = 10
# The N above which Stirling's series is used. It is then exact to rounding, while log(N!) - N log N + N cancels.
STIRLING_FROM = 1e4
# SciPy's `pdtr` loses part of the upper tail from 4.5 sd on if the mean is large: at a mean of 1e9, over half of it.
LARGEST_POISSON_MEAN = 1e5
FARTHEST_POISSON_SDS = 4
# A number of trials so large that the binomial law equals a Poisson law to all digits.
POISSON_LIMIT_TRIALS = 1e30


class SimultaneousIntervals(NamedTuple):
    """The ends of each cell's interval, and the name of the method that gave them."""

    low: Floats
    high: Floats
    method: str


def simultaneous_intervals(counts: Ints, confidence: float) -> SimultaneousIntervals:
    """Sison and Glaz's intervals where they can be trusted, and otherwise Bonferroni-corrected exact intervals."""
    if len(counts) > 1 and counts.min() >= FEWEST:
        with suppress(AccuracyError):
            low, high = sison_glaz(counts, confidence)
            return SimultaneousIntervals(low, high, SISON_GLAZ)
    confidence_of_each = 1 - (1 - confidence) / len(counts)
    low, high = clopper_pearson(counts, int(counts.sum()), confidence_of_each)
    return SimultaneousIntervals(low, high, BONFERRONI)


def sison_glaz(counts: Ints, confidence: float) -> tuple[Floats, Floats]:
    """The lower ends (n_i - c)/N and the upper ends (n_i + c + 2 gamma)/N.

    The margin c is the one with coverage(c) < confidence <= coverage(c + 1), and gamma says how far the confidence
    lies from the first of those towards the second. Raises AccuracyError if the confidence is so close to 0 or 1 that
    the approximate coverage cannot tell.
    """
    total = int(counts.sum())
    bonferroni_score = -ndtri((1 - confidence) / (2 * len(counts)))
    enough = int(bonferroni_score * sqrt(counts.max())) + SPARE_MARGIN
    margin = bisect_left(range(1, enough), confidence, key=lambda trial: _coverage(counts, trial))
    below = _coverage(counts, margin) if margin else 0.0
    above = _coverage(counts, margin + 1)
    if not below < confidence <= above:
        raise AccuracyError(f"no margin has the coverage {confidence}")
    gamma = (confidence - below) / (above - below)
    return np.maximum((counts - margin) / total, 0), np.minimum((counts + margin + 2 * gamma) / total, 1)


class TruncatedPoissons(NamedTuple):
    """A truncated Poisson count for each cell: the probability of its range, and its cumulants within that range.

    `shift` is how far the truncation moves the mean.
    """

    mass: Floats
    shift: Floats
    variance: Floats
    third_cumulant: Floats
    fourth_cumulant: Floats

    @classmethod
    def within(cls, margin: int, mean: Floats) -> "TruncatedPoissons":
        low = np.maximum(mean - margin, 0)
        high = mean + margin
        mass = _poisson_cdf(high, mean) - np.where(low > 0, pdtr(np.maximum(low - 1, 0), mean), 0)

        # A Poisson count has E[(X - mean) g(X)] = mean E[g(X + 1) - g(X)], which gives each moment about the mean from
        # the lower ones. The truncation adds a term at each of its two ends.
        at_low = low * _poisson_pmf(low, mean) / mass
        at_high = mean * _poisson_pmf(high, mean) / mass

        def ends(power: int) -> Floats:
            return at_low * (low - mean) ** power - at_high * (margin + 1.0) ** power

        first = ends(0)
        second = mean + ends(1)
        third = mean * (2 * first + 1) + ends(2)
        fourth = mean * (3 * second + 3 * first + 1) + ends(3)

        variance = second - first**2
        third_cumulant = third - 3 * first * second + 2 * first**3
        fourth_cumulant = fourth - 4 * first * third + 6 * first**2 * second - 3 * first**4 - 3 * variance**2
        return cls(mass, first, variance, third_cumulant, fourth_cumulant)


def _coverage(counts: Ints, margin: int) -> float:
    """The chance that every cell of a new sample comes within `margin` of its count.

    Multinomial counts are independent Poisson counts, given that they add up to N. So by Bayes' rule (Levin's
    representation) the chance is P(all Poissons are in range) P(they add up to N, given that)/P(they add up to N). The
    middle factor is a normal density, corrected by an Edgeworth series.
    """
    cells = TruncatedPoissons.within(margin, counts.astype(float))
    variance = float(cells.variance.sum())
    if not variance > 0:
        raise AccuracyError("the margin is too narrow beside the counts for double precision")
    skewness = float(cells.third_cumulant.sum()) / variance**1.5
    excess_kurtosis = float(cells.fourth_cumulant.sum()) / variance**2
    z = -float(cells.shift.sum()) / sqrt(variance)
    correction = (
        1
        + skewness * (z**3 - 3 * z) / 6
        + excess_kurtosis * (z**4 - 6 * z**2 + 3) / 24
        + skewness**2 * (z**6 - 15 * z**4 + 45 * z**2 - 15) / 72
    )
    log_all_in_range = float(np.log(cells.mass).sum())
    log_factors = log_all_in_range - _log_poisson_at_mean(float(counts.sum())) - z * z / 2
    return float(exp(log_factors) * correction / sqrt(2 * pi * variance))


def _poisson_cdf(k: Floats, mean: Floats) -> Floats:
    """P(X <= k). Far in the upper tail it comes from the binomial law, whose function SciPy computes well."""
    cdf = pdtr(k, mean)
    far = (mean > LARGEST_POISSON_MEAN) & (k > mean + FARTHEST_POISSON_SDS * np.sqrt(mean))
    if far.any():
        cdf[far] = 1 - betainc(k[far] + 1, POISSON_LIMIT_TRIALS, mean[far] / POISSON_LIMIT_TRIALS)
    return cdf


def _poisson_pmf(k: Floats, mean: Floats) -> Floats:
    return np.asarray(np.exp(xlogy(k, mean) - mean - gammaln(k + 1)))


def _log_poisson_at_mean(mean: float) -> float:
    """log P(X = mean) for a Poisson count whose mean is a whole number."""
    if mean > STIRLING_FROM:
        return -(0.5 * log(2 * pi * mean) + 1 / (12 * mean))
    return -(lgamma(mean + 1) + mean - mean * log(mean))
