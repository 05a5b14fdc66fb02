"""The scope of an answer: its stretch, its model, and whether it rests on hours of the day that are never read."""

from functools import cached_property
from typing import Any

import numpy as np

from bridgemin.readings.questions.base import AsTime, Finding
from bridgemin.readings.unread_hours import UnreadHours
from bridgemin.remarks import Remark

UNREAD_COLUMN = "in_unread_hours"
# Evenly spaced probabilities, whose quantiles approximate a whole law.
EVENLY = (np.arange(100) + 0.5) / 100


class Scope(Finding):
    def columns(self, as_time: AsTime) -> dict[str, Any]:
        since, until = as_time(np.array([self.inquiry.stretch.since, self.inquiry.stretch.until]))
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
