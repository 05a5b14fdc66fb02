"""The scope of an answer: its stretch, its model, and whether it rests on hours or weekdays that are never read."""

from functools import cached_property
from typing import Any

import numpy as np

from bridgemin.names import NO_CYCLE
from bridgemin.readings.questions.base import AsTime, Finding
from bridgemin.readings.unread_hours import FEWEST_FOR_A_HABIT, UnreadHours
from bridgemin.remarks import Remark, Setting
from bridgemin.series.lengths import A_MONDAY

UNREAD_COLUMN = "in_unread_hours"
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# Readings keep to one weekday if this share of the first MOST_LOOKED_AT do.
NEARLY_ALL, MOST_LOOKED_AT = 0.85, 500
# Evenly spaced probabilities, whose quantiles approximate a whole law.
EVENLY = (np.arange(100) + 0.5) / 100


class Scope(Finding):
    def columns(self, as_time: AsTime) -> dict[str, Any]:
        stretch = self.inquiry.stretch
        since, until = as_time(np.array([stretch.points.as_start(stretch.since), stretch.until]))
        return {"since": since, "until": until, "model": self.inquiry.model.options.name}

    def warnings(self) -> list[Remark]:
        stretch, maximum = self.inquiry.stretch, self.inquiry.question.maximum
        odd_readings = stretch.points.warnings_about_extreme(stretch.readings, stretch.since, stretch.until, maximum)
        return stretch.warnings_about_zone() + odd_readings


class Unread(Finding):
    """Whether the stretch, or its extreme, lies mostly in hours of the day that are never read."""

    @cached_property
    def _warnings(self) -> list[Remark]:
        inquiry = self.inquiry
        hours = UnreadHours.of(inquiry.model, inquiry.question)
        if hours is None:
            return []
        times = inquiry.extreme.time.ppf(EVENLY)
        is_unread = hours.hold_most_of(inquiry.stretch.spans) or hours.hold_most(times)
        if is_unread and not inquiry.model.is_informed_at(times[times < inquiry.stretch.until]):
            return [hours.warning]
        return []

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return {UNREAD_COLUMN: bool(self._warnings)}

    def warnings(self) -> list[Remark]:
        return self._warnings


class OneWeekday(Finding):
    """A warning if a mean or a count of spells rests on readings that cannot see a weekly cycle."""

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return {}

    def warnings(self) -> list[Remark]:
        question, points = self.inquiry.question, self.inquiry.points
        is_asked = question.mean or question.weighted or question.running or question.lasting
        if not is_asked or NO_CYCLE in self.inquiry.model.options.cycle or len(points.t) < FEWEST_FOR_A_HABIT:
            return []
        calendar = points.in_own_zone().calendar
        if calendar is None or not calendar.dated:
            return []
        days = calendar.local_stamps(points.t[:MOST_LOOKED_AT] - points.ends_days)
        counts = np.bincount((days.astype("datetime64[D]") - A_MONDAY).astype(np.int64) % len(WEEKDAYS))
        if counts.max() < NEARLY_ALL * counts.sum():
            return []
        cause = f"the readings fall on {WEEKDAYS[counts.argmax()]}s, so the answer leaves out any weekly cycle"
        remedy = ("if there is one, add readings on other days; if not, say so with ", Setting("cycle", NO_CYCLE))
        return [Remark("one weekday", cause, remedy, points.origin)]
