"""The mean of a series, as a sum of parts: `Constant() + Guide(...)`.

A part is a known curve times an unknown coefficient, as in universal kriging. A new kind of part gives its `curves`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.paths.scale import Scale

# A departure from a moving average is a gust up to this many times their median size, which is 4 sd of a normal law.
LARGEST_GUST = 6
# For a guide, a logarithm goes on straight from this share of the way from its origin to the nearest reading.
STRAIGHT_FROM = 1 / 16


class Mean(ABC):
    @abstractmethod
    def curves(self, times: Floats, scale: Scale, centre: float, unit: float) -> Floats:
        """A column for each part, for a series whose values count as (scale.of(x) - centre)/unit."""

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
    """A related series, taken as straight between its readings, and shifted and stretched to look like the series.

    It can then go on the series' own scale, so that a river follows the next gauge by proportions. And nothing depends
    on its units.

    Attributes:
        extremes: The lowest and the highest reading of the series, which are also the guide's at the series' times.
        stretch: What 1 in the guide's own units has become. It is negative if the two move in opposite directions.
    """

    t: Floats
    x: Floats
    extremes: Floats
    stretch: float

    @classmethod
    def matched(cls, t: Floats, x: Floats, series_t: Floats, series_x: Floats) -> "Guide":
        """Neither may be constant at the series' times."""
        beside, extremes = np.interp(series_t, t, x), np.array([series_x.min(), series_x.max()])
        together = np.diff(beside) / np.ptp(beside) @ (np.diff(series_x) / np.ptp(series_x)) >= 0
        stretch = float(np.ptp(series_x) / np.ptp(beside)) * (1 if together else -1)
        return cls(t, extremes[0] + stretch * (x - (beside.min() if together else beside.max())), extremes, stretch)

    def upside_down(self) -> "Guide":
        return replace(self, x=self.extremes.sum() - self.x, stretch=-self.stretch)

    def at(self, times: Floats) -> Floats:
        return np.interp(times, self.t, self.x)

    def averaged(self, length: float) -> "Guide":
        """Its moving average over this length of time, with its large departures from that put back.

        Those are events, such as a flood, and not gusts. They are shrunk by the non-negative garrote, d - limit^2/d.
        """
        low = self.extremes[0]
        areas = np.append(0, np.cumsum(np.diff(self.t) * (self.x[:-1] + self.x[1:] - 2 * low) / 2))
        starts, ends = (np.clip(self.t + side * length / 2, self.t[0], self.t[-1]) for side in (-1, 1))
        means = (np.interp(ends, self.t, areas) - np.interp(starts, self.t, areas)) / (ends - starts)
        departures = self.x - low - means
        limit = LARGEST_GUST * np.median(np.abs(departures))
        is_event = np.abs(departures) > limit
        means[is_event] += departures[is_event] - limit * (limit / departures[is_event])
        return replace(self, x=low + means)

    def curves(self, times: Floats, scale: Scale, centre: float, unit: float) -> Floats:
        return np.asarray((self.within_reach(scale).of(self.at(times))[:, None] - centre) / unit)

    def within_reach(self, scale: Scale) -> Scale:
        """The guide may pass the origin of a logarithm, where that has no value."""
        nearest = float(np.min(scale.side * (self.extremes - scale.origin)))
        return scale._replace(near=max(scale.near, STRAIGHT_FROM * nearest))
