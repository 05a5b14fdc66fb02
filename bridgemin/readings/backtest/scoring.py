"""How well a law did on a window, and on many."""

from collections.abc import Sequence
from math import sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from bridgemin.core.base import Bools, Floats
from bridgemin.readings.backtest.windows import Window

CONFIDENCE = 0.95
# The intervals whose coverage is counted. The score is of the one of CONFIDENCE.
CONFIDENCES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, CONFIDENCE, 0.99)
# Their low ends, and then their high ends.
SHARES = (1 + np.outer([-1, 1], CONFIDENCES)).ravel() / 2


class Outcome(NamedTuple):
    """Whether each of the intervals `held` the truth. The other fields are about the 95% one."""

    held: Bools
    beyond: bool
    width: float
    score: float


def judge(quantiles: Floats, window: Window, unit: float) -> Outcome:
    """From the extreme's quantiles at SHARES. The score is the width, plus 2/0.05 times the distance of a miss.

    Lower is better, and widening an interval that is already right does not lower it. It is measured in a `unit` of
    the window's own, so that calm and wild windows count alike.
    """
    lows, highs = quantiles.reshape(2, -1)
    truth_low, truth_high = sorted((window.truth_near, window.truth_far))
    low, high = (float(ends[CONFIDENCES.index(CONFIDENCE)]) for ends in (lows, highs))
    miss = max(0.0, low - truth_high, truth_low - high)
    beyond = truth_low > high if window.maximum else truth_high < low
    score = (high - low + 2 / (1 - CONFIDENCE) * miss) / unit
    return Outcome((lows <= truth_high) & (highs >= truth_low), beyond, high - low, score)


class Scorecard:
    """The outcomes of one model on many windows.

    Attributes:
        beyond: The share of true extremes past the far end of the 95% interval: the misses that do harm.
        width: The median width of that interval.
    """

    def __init__(self, outcomes: Sequence[Outcome]) -> None:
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
    """How an estimate with a 95% interval did: how often it held, its width, its error, and that of straight lines."""

    coverage: float
    width: float
    error: float
    straight_error: float

    @classmethod
    def of(cls, truth: Any, low: Any, best: Any, high: Any, straight: Any) -> "Guess":
        """For one number or several. Errors are mean distances from the truth."""
        held = np.mean((low <= truth) & (truth <= high))
        return cls(*map(float, (held, np.mean(high - low), np.mean(abs(best - truth)), np.mean(abs(straight - truth)))))

    @classmethod
    def over(cls, windows: Sequence["Guess"]) -> "Guess":
        means = cls(*np.mean(windows, axis=0).tolist())
        return means._replace(width=float(np.median([guess.width for guess in windows])))


def time_below(t: Floats, heights: Floats) -> float:
    """How long straight lines through these heights are below 0."""
    left, right = heights[:-1], heights[1:]
    with np.errstate(invalid="ignore"):
        shares = (np.maximum(-left, 0) + np.maximum(-right, 0)) / (np.abs(left) + np.abs(right))
    return float(np.diff(t) @ np.nan_to_num(shares))


def error_bar(share: float, independent: float) -> tuple[float, float]:
    """Wilson's 95% interval for a share.

    Windows that overlap tend to hit or miss together, so only as many count as `independent` as fit side by side.
    That errs on the wide side.
    """
    z = float(ndtri((1 + CONFIDENCE) / 2))
    pull = z * z / independent
    centre = (share + pull / 2) / (1 + pull)
    reach = z * sqrt(share * (1 - share) / independent + pull / (4 * independent)) / (1 + pull)
    return max(0.0, min(share, centre - reach)), min(1.0, max(share, centre + reach))
