"""Scores the intervals of a backtest against the truth, in one window and over many."""

from collections.abc import Sequence
from math import sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.readings.backtest.windows import Window

CONFIDENCE = 0.95
# The probabilities of the intervals whose coverage is counted. Only the interval for CONFIDENCE is scored.
CONFIDENCES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, CONFIDENCE, 0.99)
# The probabilities of the quantiles at the low ends of those intervals, followed by those at their high ends.
SHARES = (1 + np.outer([-1, 1], CONFIDENCES)).ravel() / 2
GAPS_IN_A_STRETCH = 3
# The quantiles of the readings that serve as levels: their extreme, and the points 10% and 25% in from it.
LEVELS = (1.0, 0.9, 0.75)


class WindowScore(NamedTuple):
    """One window's result. `held` says whether each interval held the truth; the rest is about the 95% interval."""

    held: Bools
    beyond: bool
    width: float
    score: float


def judge(quantiles: Floats, window: Window, unit: float) -> WindowScore:
    """Judge the intervals that the extreme's `quantiles` at SHARES give against the truth in a window.

    The score is the interval score: the width, plus 2/0.05 times the distance of a miss. Lower is better, and widening
    a correct interval does not lower it. It is divided by the window's `unit`, so calm and wild windows count alike.
    """
    lows, highs = quantiles.reshape(2, -1)
    truth_low, truth_high = sorted((window.truth_near, window.truth_far))
    low, high = (float(ends[CONFIDENCES.index(CONFIDENCE)]) for ends in (lows, highs))
    miss = max(0.0, low - truth_high, truth_low - high)
    beyond = truth_low > high if window.maximum else truth_high < low
    score = (high - low + 2 / (1 - CONFIDENCE) * miss) / unit
    return WindowScore((lows <= truth_high) & (highs >= truth_low), beyond, high - low, score)


class Scorecard:
    """The outcomes of one model on many windows.

    Attributes:
        beyond: The share of true extremes past the far end of the 95% interval: the harmful misses.
        width: The median width of that interval.
    """

    def __init__(self, outcomes: Sequence[WindowScore]) -> None:
        held, beyond, widths, scores = zip(*outcomes, strict=True)
        self.windows = len(outcomes)
        self._coverages = np.mean(held, axis=0)
        self.beyond = float(np.mean(beyond))
        self.width = float(np.median(widths))
        self.score = float(np.mean(scores))

    def coverage(self, confidence: float = CONFIDENCE) -> float:
        """The share of windows in which the central interval of this probability meets the truth."""
        return float(self._coverages[CONFIDENCES.index(confidence)])


class Guess(NamedTuple):
    """An estimate's record: the coverage and width of its 95% interval, its error, and that of linear interpolation."""

    coverage: float
    width: float
    error: float
    straight_error: float

    @classmethod
    def of(cls, truth: Any, low: Any, best: Any, high: Any, straight: Any) -> "Guess":
        """Score one estimate or an array of them. The errors are mean absolute errors."""
        held = np.mean((low <= truth) & (truth <= high))
        return cls(*map(float, (held, np.mean(high - low), np.mean(abs(best - truth)), np.mean(abs(straight - truth)))))

    @classmethod
    def over(cls, windows: Sequence["Guess"]) -> "Guess":
        means = cls(*np.mean(windows, axis=0).tolist())
        return means._replace(width=float(np.median([guess.width for guess in windows])))


def time_below(t: Floats, heights: Floats) -> float:
    """The time for which the linear interpolation of these heights is below 0."""
    left, right = heights[:-1], heights[1:]
    with np.errstate(invalid="ignore"):
        shares = (np.maximum(-left, 0) + np.maximum(-right, 0)) / (np.abs(left) + np.abs(right))
    return float(np.diff(t) @ np.nan_to_num(shares))


def error_bar(share: float, independent: float) -> tuple[float, float]:
    """Wilson's 95% interval for a share.

    Overlapping windows tend to hit or miss together, so the sample size `independent` is the number that fit side by
    side. That makes the interval conservative.
    """
    z = float(ndtri((1 + CONFIDENCE) / 2))
    shrinkage = z * z / independent
    centre = (share + shrinkage / 2) / (1 + shrinkage)
    half_width = z * sqrt(share * (1 - share) / independent + shrinkage / (4 * independent)) / (1 + shrinkage)
    return max(0.0, min(share, centre - half_width)), min(1.0, max(share, centre + half_width))


class Pair(NamedTuple):
    """What the model expected in a window, and what the record had."""

    expected: float
    real: float


class Ratio(NamedTuple):
    """The sum of the expected values over the sum of the real ones, across windows, with its standard error."""

    value: float
    error: float

    @classmethod
    def of(cls, pairs: Sequence[Pair], independent: float) -> "Ratio":
        expected, real = np.transpose(pairs)
        if not real.any():
            return cls(np.nan, np.nan)
        value = expected.sum() / real.sum()
        return cls(float(value), float(np.std(expected - value * real) / real.mean() / np.sqrt(independent)))


def depths_and_passings(record: Floats, paths: Floats, kept: Ints) -> tuple[Pair, Pair]:
    """The expected and real depths and numbers of passings for maxima, summed over stretches of three gaps.

    A depth is how far the series went past the highest reading of a stretch. Passings count only the levels that no
    reading of the stretch has passed. `paths` has a row for each row of the record.
    """
    depths, passings, levels = np.zeros(2), np.zeros(2), np.quantile(record[kept], LEVELS)
    for first in range(0, len(kept) - 1, GAPS_IN_A_STRETCH):
        read = kept[first : first + GAPS_IN_A_STRETCH + 1]
        rows, best = slice(read[0], read[-1] + 1), record[read].max()
        drawn, true = paths[rows].max(axis=0), record[rows].max()
        depths += drawn.mean() - best, true - best
        for level in levels[levels >= best]:
            passings += np.mean(drawn > level), true > level
    return Pair(*depths.tolist()), Pair(*passings.tolist())
