"""The times and values of a model, as Matplotlib can draw them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Floats
from bridgemin.options import Question
from bridgemin.series.calendar import DAY
from bridgemin.series.points import Points

# Matplotlib cannot scale an axis to a range that is under 1e-12 or so of its values.
NARROWEST_RANGE = 1e-10
# Matplotlib's dates run from the year 1 to 9999, and an axis needs room for its margins and ticks.
FIRST_DATE = np.datetime64("0600-01-01", "s")
LAST_DATE = np.datetime64("9000-01-01", "s")
# How far outside the data a level is still drawn, in multiples of their range. A farther one would flatten the plot.
FARTHEST_LEVEL = 3


@dataclass
class TimeAxis:
    """The time axis of a plot of the points. `span` has the first and the last time to be shown."""

    points: Points
    span: tuple[float, float]

    @cached_property
    def _shows_dates(self) -> bool:
        calendar = self.points.calendar
        if calendar is None or not calendar.dated:
            return False
        first, last = calendar.stamps(np.array(self.span)).astype("datetime64[s]")
        return bool(first > FIRST_DATE and last < LAST_DATE)

    def times(self, t: Floats) -> NDArray[Any]:
        """Convert times for the axis: to numbers, dates, hours for times of day, or days for dates out of its range."""
        calendar = self.points.calendar
        if calendar is not None and self._shows_dates:
            return calendar.local_stamps(t)
        if calendar is not None and not calendar.dated:
            return 24 * (t + calendar.origin / DAY)
        return t

    @property
    def time_label(self) -> str:
        name, _ = self.points.names
        calendar = self.points.calendar
        if calendar is None or self._shows_dates:
            return name
        if calendar.dated:
            return f"{name} (days from {calendar.labels(np.zeros(1))[0]})"
        return f"{name} (hours)"


class PlotAxes(TimeAxis):
    """Both axes of a plot. `origin`, nearly always 0, is subtracted from values that are too close to tell apart."""

    def __init__(
        self, points: Points, question: Question, edges: Floats, quantiles: Callable[[Any], Any], is_exact: bool = False
    ) -> None:
        """`edges` span the time that the question is about, and `quantiles` is the extreme's quantile function."""
        super().__init__(points, (min(edges[0], points.t[0]), max(edges[-1], points.t[-1])))
        lowest, low, high, highest = quantiles([0.001, 0.16, 0.84, 0.999]).tolist()
        best = float(points.x.max() if question.maximum else points.x.min())
        self.origin = best if high - low < NARROWEST_RANGE * abs(best) and not is_exact else 0.0
        self.value_label = f"{points.names[1]} less {self.origin!r}" if self.origin else points.names[1]
        asked = question.levels_and_ends
        levels = levels_in_view(asked, min(lowest, points.x.min()), max(highest, points.x.max()))
        self.levels = [level - self.origin for level in levels]


def levels_in_view(levels: Sequence[float], bottom: float, top: float) -> list[float]:
    reach = FARTHEST_LEVEL * (top - bottom)
    return [level for level in levels if bottom - reach < level < top + reach]
