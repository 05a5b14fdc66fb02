"""Summaries of draws that add across blocks, and the confidence intervals that come from them.

No draw is kept, so memory does not grow with their number. Moments come from sums of powers. Quantiles come from a
*sketch*: a histogram whose bins are so narrow, relative to their values, that it stands for the sorted draws.
"""

from math import frexp, ldexp, nan, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from bridgemin.core.base import Floats, Ints
from bridgemin.core.montecarlo.binomial import binomial_quantile

# Positive doubles have the same order as their bits, read as integers. Dropping the last bits therefore sorts them
# into bins, with 2^KEPT_BITS bins from each power of 2 to the next, and with edges that are exact on any machine.
FRACTION_BITS = 52
KEPT_BITS = 11
DROPPED_BITS = FRACTION_BITS - KEPT_BITS
# The number of powers of 2 that the sketch covers below its top.
OCTAVES = 64
SKETCH_BINS = OCTAVES * 2**KEPT_BITS
# exp of much more than this overflows.
LARGEST_EXPONENT = 700


class Interval(NamedTuple):
    """An estimate and its confidence interval. A field is NaN if there are too few draws to give it."""

    estimate: float
    low: float
    high: float


def half_width(standard_error: float, count: int, confidence: float) -> float:
    """The half-width of Student's t interval for a mean of `count` values."""
    if count < 2:
        return nan
    # The quantile is taken in the lower tail, which keeps its digits when the confidence is close to 1.
    return -float(stdtrit(count - 1, (1 - confidence) / 2)) * standard_error


def power_sums(values: Floats) -> Floats:
    """Sums of the powers 0 to 4. Centre the values roughly first, so that moments do not cancel."""
    squares = values * values
    return np.array([len(values), values.sum(), squares.sum(), (squares * values).sum(), (squares * squares).sum()])


def mean_and_std(sums: Floats, confidence: float) -> tuple[Interval, Interval]:
    """Large-sample intervals for the mean and the standard deviation, from `power_sums`.

    The interval for the std is built for its logarithm, so that it stays positive. Without assuming a normal law, the
    logarithm has the variance (kurtosis - (n - 3)/(n - 1))/(4n).
    """
    count = int(sums[0])
    mean, mean_square, mean_cube, mean_fourth = (float(total) for total in sums[1:] / count)
    variance = mean_square - mean**2
    if count < 2 or variance <= 0:
        return Interval(mean, nan, nan), Interval(nan, nan, nan)
    std = sqrt(variance * count / (count - 1))
    reach = half_width(std / sqrt(count), count, confidence)

    kurtosis = (mean_fourth - 4 * mean * mean_cube + 6 * mean**2 * mean_square - 3 * mean**4) / variance**2
    log_error = sqrt(max(0.0, kurtosis - (count - 3) / (count - 1)) / (4 * count))
    factor = float(np.exp(min(half_width(log_error, count, confidence), LARGEST_EXPONENT)))
    return Interval(mean, mean - reach, mean + reach), Interval(std, std / factor, std * factor)


def sketch(values: Floats, top: float) -> Ints:
    """Count positive values up to `top` in bins of relative width under 5e-4. The two end bins take any others."""
    return np.bincount(_bins(values, top), minlength=SKETCH_BINS)


def sketch_share_above(counts: Ints, top: float, values: Floats) -> Floats:
    """The share of the draws that lie above each value's bin."""
    return np.asarray(1 - counts.cumsum()[_bins(values, top)] / counts.sum())


def _bins(values: Floats, top: float) -> Ints:
    bins = (values.view(np.int64) >> DROPPED_BITS) - _first_bin(top)
    return np.clip(bins, 0, SKETCH_BINS - 1, out=bins)


def sketch_quantile(counts: Ints, top: float, p: float, confidence: float, zeros: int = 0) -> Interval:
    """The sample's quantile p, with a distribution-free confidence interval.

    The number of draws below the true quantile is binomial. So the true quantile lies, with the given confidence,
    between the two draws whose ranks are the outer quantiles of that binomial law. `zeros` is the number of draws
    that were exactly 0, which the sketch cannot tell from tiny ones.
    """
    draws = _SortedDraws(counts.cumsum(), _first_bin(top), zeros)
    total = draws.total
    rank, part = divmod(1 + p * (total - 1), 1)
    estimate = (1 - part) * draws.of_rank(rank) + part * draws.of_rank(min(rank + 1, total))

    tail = (1 - confidence) / 2
    low_rank = binomial_quantile(tail, total, p)
    high_rank = total + 1 - binomial_quantile(tail, total, 1 - p)
    return Interval(estimate, draws.of_rank(low_rank), draws.of_rank(high_rank))


class _SortedDraws(NamedTuple):
    """The order statistics that a sketch implies, if the draws are evenly spread within each bin."""

    cumulative: Ints
    first_bin: int
    zeros: int

    @property
    def total(self) -> int:
        return int(self.cumulative[-1])

    def of_rank(self, rank: float) -> float:
        """The draw of this rank, counting from 1. It is NaN if there is no such draw, or if it is in an end bin."""
        if 1 <= rank <= self.zeros:
            return 0.0
        index = int(np.searchsorted(self.cumulative, rank))
        if not (1 <= rank <= self.total and 0 < index < SKETCH_BINS - 1):
            return nan
        start, end = ((np.array([index, index + 1]) + self.first_bin) << DROPPED_BITS).view(np.float64)
        in_bin = self.cumulative[index] - self.cumulative[index - 1]
        above_in_bin = self.cumulative[index] - rank + 0.5
        return float(end - (end - start) * above_in_bin / in_bin)


def _first_bin(top: float) -> int:
    """The leading bits of the values in the lowest bin. The highest bin ends at the first power of 2 over `top`."""
    _, exponent = frexp(top)
    end = np.float64(ldexp(1.0, exponent))
    return int((end.view(np.int64) >> DROPPED_BITS) - SKETCH_BINS)
