"""What is known of the function so far. It is the search's only state."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.search.axis import Axis
from bridgemin.search.rule.noise import looks_noisy
from bridgemin.search.rule.smoothness import FEWEST_POINTS, PLAINLY_SMOOTH, log_odds_of_smooth

# The number of points around the best one that are used to judge the function's shape near its minimum.
NEIGHBOURHOOD = 7
# A gain below this share of the range, or this many units in the last place of the best value, is lost in rounding.
SMALLEST_GAIN = 1e-14
SMALLEST_GAIN_IN_ULPS = 4


@dataclass(frozen=True)
class Evaluations:
    """The values `x` at sorted, distinct times `t` within `bounds`, and the times at which evaluation `failed`.

    Evaluations that are still running are at the `pending` times. Here and in the rules, a time is a position on the
    `axis`.
    """

    t: Floats
    x: Floats
    failed: Floats
    bounds: tuple[float, float]
    pending: Floats = field(default_factory=lambda: np.empty(0))
    axis: Axis = field(default_factory=Axis)

    def within(self, low: float, high: float) -> "Evaluations":
        """Those of the evaluations that lie within these bounds."""
        kept, failed, pending = ((low <= t) & (t <= high) for t in (self.t, self.failed, self.pending))
        return Evaluations(
            self.t[kept], self.x[kept], self.failed[failed], (low, high), self.pending[pending], self.axis
        )

    def __len__(self) -> int:
        """The number of evaluations, failed and pending ones included."""
        return len(self.t) + len(self.failed) + len(self.pending)

    @property
    def span(self) -> float:
        low, high = self.bounds
        return high - low

    @cached_property
    def spread(self) -> float:
        """The highest value less the lowest."""
        if not len(self.x):
            return 0.0
        return min(float(self.x.max()) - float(self.x.min()), float(np.finfo(float).max))

    @cached_property
    def heights(self) -> Floats:
        """The values scaled to run from 0 to 1, so that no choice depends on their units."""
        if self.spread == 0:
            return np.zeros(len(self.x))
        # Halved, since the difference of two doubles may be too large for one.
        above_lowest = self.x / 2 - self.x.min() / 2 if self.spread > 1 else self.x - self.x.min()
        return np.asarray(above_lowest / above_lowest.max())

    @cached_property
    def best(self) -> int:
        return int(self.x.argmin())

    @property
    def smallest_gain(self) -> float:
        """The least fall in height that would not be lost in rounding."""
        return max(SMALLEST_GAIN, SMALLEST_GAIN_IN_ULPS * float(np.spacing(abs(self.x[self.best]))) / self.spread)

    @cached_property
    def tried(self) -> Floats:
        return np.union1d(self.t, self.failed) if len(self.failed) else self.t

    @property
    def reach(self) -> tuple[float, float]:
        """The range that is searched: the bounds, each moved in to the nearest failure beyond the outermost values."""
        low, high = self.bounds
        failed_before, failed_after = self.failed[self.failed < self.t[0]], self.failed[self.failed > self.t[-1]]
        return float(failed_before.max(initial=low)), float(failed_after.min(initial=high))

    def failures_in_a_row(self, times: Floats) -> Floats:
        """For each failed time, the number of failures between the same two successful points. For other times, 0."""
        if not len(self.failed):
            return np.zeros(len(times))
        in_each_gap = np.bincount(np.searchsorted(self.t, self.failed), minlength=len(self.t) + 1)
        return np.where(np.isin(times, self.failed), in_each_gap[np.searchsorted(self.t, times)], 0.0)

    @property
    def untried_neighbours(self) -> Floats:
        """The whole numbers next to the best point that are within the bounds, and have not been tried."""
        t, (low, high) = self.axis.nearest_times(self.t[self.best]) + np.array([-1, 1]), self.bounds
        beside = self.axis.positions(t[self.axis.holds(t)])
        return np.setdiff1d(beside[(low <= beside) & (beside <= high)], self.tried)

    @cached_property
    def near_best(self) -> slice:
        first = max(0, min(self.best - NEIGHBOURHOOD // 2, len(self.t) - NEIGHBOURHOOD))
        return slice(first, first + NEIGHBOURHOOD)

    @property
    def can_show_a_shape(self) -> bool:
        return len(self.t) >= FEWEST_POINTS and self.spread > 0

    @cached_property
    def smoothness(self) -> float:
        """The log odds that the function is smooth and not Brownian."""
        return self._smoothness_of(slice(None))

    @property
    def looks_smooth(self) -> bool:
        return self.smoothness > PLAINLY_SMOOTH

    @cached_property
    def best_dip_looks_smooth(self) -> bool:
        """Whether the points near the best one look smooth. This ignores a distant jump, but detects fine roughness."""
        return self._smoothness_of(self.near_best) > PLAINLY_SMOOTH

    @cached_property
    def looks_noisy(self) -> bool:
        return looks_noisy(self.t, self.heights)

    def _smoothness_of(self, points: slice) -> float:
        if not self.can_show_a_shape:
            return -np.inf
        return log_odds_of_smooth(self.t[points], self.heights[points])
