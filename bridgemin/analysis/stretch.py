"""The time that a question is about."""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.errors import refusal
from bridgemin.options import Question
from bridgemin.reading.times import on_axis
from bridgemin.remarks import DEMAND, Place, Remark, Setting
from bridgemin.series.lengths import Length, marks
from bridgemin.series.points import Points


class Stretch(NamedTuple):
    """The `points` are all of the series', with the zone in which the stretch is meant."""

    points: Points
    since: float
    until: float

    @classmethod
    def of(cls, points: Points, question: Question) -> "Stretch":
        if question.since is not None:
            points = points.in_own_zone()
        since = points.t[0] if question.since is None else on_axis(question.since, points.calendar, "since")
        until = points.t[-1] if question.until is None else on_axis(question.until, points.calendar, "until")
        if np.ndim(since) or np.ndim(until):
            raise refusal(DEMAND, "must be one time", Place(key=("since" if np.ndim(since) else "until",)))
        if since < until:
            return cls(points, float(since), float(until))
        if question.until is None:
            cause = f"must be before the last reading, {points.label(until)}"
            raise refusal(
                DEMAND, cause, Place(key=("since",)), ("to ask about a later time, give ", Setting("until"), " too")
            )
        start = "the first reading" if question.since is None else "the start"
        raise refusal(DEMAND, f"must be after {start}, {points.label(since)}", Place(key=("until",)))

    @property
    def length(self) -> float:
        return self.until - self.since

    @property
    def readings(self) -> slice:
        return self.points.between(self.since, self.until)

    def edges(self) -> Floats:
        """Its two ends, and the times of the readings between them."""
        t = self.points.t
        inside = t[t.searchsorted(self.since, "right") : t.searchsorted(self.until)]
        if len(inside) == len(t) - 2 and (self.since, self.until) == (t[0], t[-1]):
            return t
        return np.concatenate([[self.since], inside, [self.until]])

    def marks(self, length: Length, question: Question, name: str) -> Floats:
        """Even times within it. They start with it if the question says where that is, and else at round times."""
        return marks(length, self.points.calendar, self.since, self.until, question.since is not None, name)

    def doubts_about_zone(self) -> list[Remark]:
        calendar = self.points.calendar
        if calendar is None or calendar.zone is None or len(calendar.offsets) < 2:
            return []
        cause = f"the times have several offsets, and clock times are taken in the first, {calendar.zone}"
        remedy = ("to follow the clocks, name their zone with ", Setting("timezone"))
        return [Remark("several offsets", cause, remedy, self.points.origin)]
