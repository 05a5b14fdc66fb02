"""The mean of a series, as a sum of parts: `Constant() + Guide(...)`.

A part is a regressor (a known *curve*) with an unknown coefficient, as in universal kriging. Each defines `curves`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.paths.scale import Scale

# A residual from the moving average is an outlier beyond this many times the median absolute residual (4 normal sd).
LARGEST_GUST = 6
# For a guide, a log scale turns linear below this fraction of the distance from its origin to the nearest reading.
STRAIGHT_FROM = 1 / 16


class Mean(ABC):
    @abstractmethod
    def curves(self, times: Floats, scale: Scale, centre: float, unit: float) -> Floats:
        """The design matrix at these times, for a series that is standardised as (scale.of(x) - centre)/unit."""

    def __add__(self, other: "Mean") -> "Mean":
        return _Sum(self, other)


@dataclass(frozen=True)
class _Sum(Mean):
    first: Mean
    second: Mean

    def curves(self, times: Floats, scale: Scale, centre: float, unit: float) -> Floats:
        return np.hstack([part.curves(times, scale, centre, unit) for part in (self.first, self.second)])


class Constant(Mean):
    def curves(self, times: Floats, scale: Scale, centre: float, unit: float) -> Floats:
        return np.ones((len(times), 1))


@dataclass(frozen=True)
class Guide(Mean):
    """A related series as a regressor, interpolated linearly, and shifted and rescaled to the range of the series.

    It can then be put on the series' own scale, so that a river can follow the next gauge proportionally. The rescaling
    also makes the results independent of the guide's units.

    Attributes:
        extremes: The lowest and the highest reading of the series, which are also the guide's at the series' times.
        stretch: The factor by which the guide was rescaled. It is negative if the two move in opposite directions.
    """

    t: Floats
    x: Floats
    extremes: Floats
    stretch: float

    @classmethod
    def matched(cls, t: Floats, x: Floats, series_t: Floats, series_x: Floats) -> "Guide":
        """Rescale the guide (t, x) to the range of the series. Neither may be constant at the series' times."""
        beside, extremes = np.interp(series_t, t, x), np.array([series_x.min(), series_x.max()])
        same_sign = np.diff(beside) / np.ptp(beside) @ (np.diff(series_x) / np.ptp(series_x)) >= 0
        stretch = float(np.ptp(series_x) / np.ptp(beside)) * (1 if same_sign else -1)
        return cls(t, extremes[0] + stretch * (x - (beside.min() if same_sign else beside.max())), extremes, stretch)

    def upside_down(self) -> "Guide":
        return replace(self, x=self.extremes.sum() - self.x, stretch=-self.stretch)

    def at(self, times: Floats) -> Floats:
        return np.interp(times, self.t, self.x)

    def averaged(self, length: float) -> "Guide":
        """The guide's moving average over a window of this length, with the outlying residuals added back.

        Outliers are real events, such as floods. Each residual d is shrunk by the non-negative garrote, d - limit^2/d.
        """
        low = self.extremes[0]
        areas = np.append(0, np.cumsum(np.diff(self.t) * (self.x[:-1] + self.x[1:] - 2 * low) / 2))
        starts, ends = (np.clip(self.t + side * length / 2, self.t[0], self.t[-1]) for side in (-1, 1))
        means = (np.interp(ends, self.t, areas) - np.interp(starts, self.t, areas)) / (ends - starts)
        residuals = self.x - low - means
        limit = LARGEST_GUST * np.median(np.abs(residuals))
        is_event = np.abs(residuals) > limit
        means[is_event] += residuals[is_event] - limit * (limit / residuals[is_event])
        return replace(self, x=low + means)

    def curves(self, times: Floats, scale: Scale, centre: float, unit: float) -> Floats:
        return np.asarray((self.within_reach(scale).of(self.at(times))[:, None] - centre) / unit)

    def within_reach(self, scale: Scale) -> Scale:
        """The scale, made linear near its origin, because the guide may cross to where the logarithm is undefined."""
        nearest = float(np.min(scale.side * (self.extremes - scale.origin)))
        return scale.with_hard_bounds()._replace(near=max(scale.near, STRAIGHT_FROM * nearest))
