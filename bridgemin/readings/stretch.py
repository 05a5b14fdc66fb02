"""The stretch of time that a question is about."""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import refusal
from bridgemin.files.times import on_axis
from bridgemin.options import Question
from bridgemin.remarks import DEMAND, Place, Remark, Setting
from bridgemin.series.lengths import Length, daily_windows, marks
from bridgemin.series.points import Points


class Stretch(NamedTuple):
    """The time from `since` to `until`. `points` is the whole series, in the time zone in which the stretch is meant.

    If there are `windows`, each a row with a start and an end, the stretch is only the time within them.
    """

    points: Points
    since: float
    until: float
    windows: Floats | None = None

    @classmethod
    def of(cls, points: Points, question: Question) -> "Stretch":
        whole = cls.from_since_to_until(points, question)
        if question.hours is None:
            return whole
        return whole.only(daily_windows(question.hours, whole.points.calendar, whole.since, whole.until))

    @classmethod
    def from_since_to_until(cls, points: Points, question: Question) -> "Stretch":
        if question.since is not None or question.hours is not None:
            points = points.in_own_zone()
        since = points.t[0] if question.since is None else on_axis(question.since, points.calendar, "since")
        until = points.t[-1] if question.until is None else on_axis(question.until, points.calendar, "until")
        if np.ndim(since) or np.ndim(until):
            raise refusal(DEMAND, "must be one time", Place(key=("since" if np.ndim(since) else "until",)))
        if since < until:
            return cls(points, float(since), float(until))
        if question.until is None:
            cause = f"must be before the last reading, {points.label(until)}"
            remedy = ("to ask about a later time, give ", Setting("until"), " too")
            raise refusal(DEMAND, cause, Place(key=("since",)), remedy)
        start = "the first reading" if question.since is None else "the start"
        raise refusal(DEMAND, f"must be after {start}, {points.label(since)}", Place(key=("until",)))

    def only(self, windows: Floats) -> "Stretch":
        return Stretch(self.points, float(windows[0, 0]), float(windows[-1, 1]), windows)

    @property
    def spans(self) -> Floats:
        return np.array([[self.since, self.until]]) if self.windows is None else self.windows

    @property
    def length(self) -> float:
        return float(np.diff(self.spans).sum())

    @property
    def readings(self) -> slice | Ints:
        rows = self.points.between(self.since, self.until)
        if self.windows is None:
            return rows
        t = self.points.t[rows]
        return np.asarray(rows.start + np.flatnonzero(t <= self._end_of_window_at(t)))

    def edges(self) -> Floats:
        """The ends of the stretch's spans and the times of the readings within them, in order."""
        t = self.points.t
        if self.windows is not None:
            return np.union1d(self.windows, t[self.readings])
        inside = t[t.searchsorted(self.since, "right") : t.searchsorted(self.until)]
        if len(inside) == len(t) - 2 and (self.since, self.until) == (t[0], t[-1]):
            return t
        return np.concatenate([[self.since], inside, [self.until]])

    def gaps(self, edges: Floats) -> Ints:
        """The indices of the gaps between consecutive `edges` that belong to the stretch."""
        if self.windows is None:
            return np.arange(len(edges) - 1)
        return np.flatnonzero(edges[:-1] < self._end_of_window_at(edges[:-1]))

    def _end_of_window_at(self, t: Floats) -> Floats:
        """For each time, the end of the last window that starts at or before it."""
        starts, ends = self.spans.T
        return np.asarray(ends[starts.searchsorted(t, "right") - 1])

    def marks(self, length: Length, question: Question, name: str) -> Floats:
        """Times `length` apart in the stretch. They start at the question's `since`, or without one at round times."""
        return marks(length, self.points.calendar, self.since, self.until, question.since is not None, name)

    def warnings_about_zone(self) -> list[Remark]:
        calendar = self.points.calendar
        if calendar is None or calendar.zone is None or len(calendar.offsets) < 2:
            return []
        cause = f"the times have several offsets, and clock times are taken in the first, {calendar.zone}"
        remedy = ("to follow the clocks, name their zone with ", Setting("timezone"))
        return [Remark("several offsets", cause, remedy, self.points.origin)]
