"""Which cycles a record's times could show, and what they could not."""

import numpy as np

from bridgemin.names import NO_CYCLE
from bridgemin.remarks import Remark, Setting
from bridgemin.series.lengths import DAYS, Length
from bridgemin.series.points import Points

# A cycle that nobody named is looked for only in a record that has gone round it this often.
FEWEST_TURNS = 1.5
# Readings are at one point of a cycle if the mean of exp(2 pi i t/period) is larger than this.
ONE_PHASE = 0.9


class Cycles:
    """`periods` are those to weigh, in units of t, with None for no cycle. `named` is the option `cycle`."""

    def __init__(self, points: Points, named: str | None) -> None:
        self._points, self._named = points.in_own_zone(), named
        t = points.t
        # Enough to show a habit, however long the record.
        self._t = t[np.random.default_rng(0).integers(len(t), size=10_000)] if len(t) > 10_000 else t
        if named == NO_CYCLE:
            wanted = []
        elif named is not None:
            wanted = [Length.read(named).on_axis(points.calendar, "cycle")]
        else:
            wanted = [DAYS[unit] for unit in ("day", "year") if points.calendar]
            wanted = [period for period in wanted if t[-1] - t[0] >= FEWEST_TURNS * period]
        # The readings say nothing about such a cycle, and the prior would invent one.
        self._hidden = [period for period in wanted if abs(np.exp(2j * np.pi * self._t / period).mean()) > ONE_PHASE]
        visible = tuple(period for period in wanted if period not in self._hidden)
        self.periods: tuple[float | None, ...] = visible if named and visible else (None, *visible)

    def doubts(self) -> list[Remark]:
        calendar, place = self._points.calendar, self._points.origin
        if self._named and self._hidden:
            named = ("all readings fall at about one point of ", Setting("cycle", self._named), ", so it is left out")
            return [Remark("one phase", named, "readings at other points of the cycle would show it", place)]
        # Dates without times are a day's means or closes as often as not.
        if calendar and not calendar.whole_days and DAYS["day"] in self._hidden:
            cause = "all readings are taken at about one time of day, so the answer leaves out any daily cycle"
            remedy = ("if there is one, add readings at other hours; if not, say so with ", Setting("cycle", NO_CYCLE))
            return [Remark("one phase", cause, remedy, place)]
        return []
