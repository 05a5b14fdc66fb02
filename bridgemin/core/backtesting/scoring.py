"""How well a law did on a window, and on many."""

from math import sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from bridgemin.core.backtesting.windows import Window
from bridgemin.core.distribution import Distribution

CONFIDENCE = 0.95


class Outcome(NamedTuple):
    """`rank_near` and `rank_far` are the law's chances of an extreme that stops short of the truth's two bounds."""

    rank_near: float
    rank_far: float
    score: float


def judge(law: Distribution, window: Window) -> Outcome:
    """The interval score of the 95% interval: its width, plus 2/0.05 times the distance by which it misses.

    Lower is better, and widening an interval that is already right does not lower it. It is measured in typical steps,
    so that calm and wild windows count alike.
    """
    low, high = law.ppf([(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    truth_low, truth_high = sorted((window.truth_near, window.truth_far))
    miss = max(0.0, low - truth_high, truth_low - high)
    score = (high - low + 2 / (1 - CONFIDENCE) * miss) / window.typical_step
    stops_short = law.cdf if window.maximum else law.sf
    rank_near, rank_far = stops_short([window.truth_near, window.truth_far])
    return Outcome(float(rank_near), float(rank_far), float(score))


class Scorecard:
    """The outcomes of one model on many windows."""

    def __init__(self, outcomes: list[Outcome]) -> None:
        self._rank_near, self._rank_far, self._scores = np.array(outcomes).T
        self.windows = len(outcomes)

    def coverage(self, confidence: float = CONFIDENCE) -> float:
        """The share of windows in which the central interval of this probability meets the truth."""
        tail = (1 - confidence) / 2
        return float(np.mean((self._rank_near <= 1 - tail) & (self._rank_far >= tail)))

    @property
    def beyond(self) -> float:
        """The share of true extremes past the far end of the 95% interval: the misses that do harm."""
        return float(np.mean(self._rank_near > (1 + CONFIDENCE) / 2))

    @property
    def score(self) -> float:
        return float(self._scores.mean())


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
