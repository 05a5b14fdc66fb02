"""The scope of an answer: its stretch, its model, and whether it rests on hours of the day that are never read."""

from typing import Any

import numpy as np

from bridgemin.readings.advice import warn_of_idle_guide
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.questions.base import AsTime, Finding, RowMark
from bridgemin.readings.unread_hours import UnreadHours
from bridgemin.remarks import Remark

# Evenly spaced probabilities, whose quantiles approximate a whole law.
EVENLY = (np.arange(100) + 0.5) / 100


class Scope(Finding):
    def columns(self, as_time: AsTime) -> dict[str, Any]:
        stretch = self.inquiry.stretch
        since, until = as_time(np.array([stretch.points.as_start(stretch.since), stretch.until]))
        return {"since": since, "until": until, "model": self.model.options.name}

    def hidden(self) -> list[str]:
        if self.inquiry.is_a_period:
            return ["model", "until"]
        is_whole = self.question.since is None and self.question.until is None
        return ["model", "since", "until"] if is_whole else ["model"]

    def about(self) -> list[str]:
        return list(self.model.facts.headings)

    def warnings(self) -> list[Remark]:
        stretch, maximum = self.inquiry.stretch, self.question.maximum
        odd_readings = stretch.points.warnings_about_extreme(stretch.readings, stretch.since, stretch.until, maximum)
        return stretch.warnings_about_zone() + odd_readings + warn_of_idle_guide(self.model, self.question)


class Unread(Finding):
    """Whether the stretch, or its extreme, lies mostly in hours of the day that are never read."""

    COLUMN = "in_unread_hours"

    def __init__(self, inquiry: Inquiry) -> None:
        super().__init__(inquiry)
        self.warning: Remark | None = None
        if hours := UnreadHours.of(self.model, self.question):
            times = inquiry.extreme.time.ppf(EVENLY)
            is_unread = hours.hold_most_of(inquiry.stretch.spans) or hours.hold_most(times)
            if is_unread and not self.model.is_informed_at(times[times < inquiry.stretch.until]):
                self.warning = hours.warning

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return {self.COLUMN: self.warning is not None}

    def hidden(self) -> list[str]:
        return [] if self.warning else [self.COLUMN]

    def about(self) -> list[str]:
        meaning = f"{self.COLUMN} marks the answers that rest on hours of the day at which nothing was read."
        return [meaning] if self.warning else []

    def mark(self) -> RowMark | None:
        if self.warning is None:
            return None
        return RowMark("*", "rests on hours of the day at which nothing was ever read", self.warning.kind)

    def warnings(self) -> list[Remark]:
        return [self.warning] if self.warning else []
