"""The scope of an answer: its stretch, its model, how much of it was recorded, and any hours never read."""

from typing import Any

import numpy as np

from bridgemin.errors import quoted
from bridgemin.readings.advice import warn_of_idle_guide
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.questions.base import AsTime, Finding, RowMark
from bridgemin.readings.rounding import share_in_words
from bridgemin.readings.stretch import covered_share
from bridgemin.readings.unread_hours import UnreadHours
from bridgemin.remarks import Remark
from bridgemin.series.same_axis import snapped_to

# Evenly spaced probabilities, whose quantiles approximate a whole law.
EVENLY = (np.arange(100) + 0.5) / 100
# A period is marked as partial if less than this share of it is covered.
NEARLY_WHOLE = 0.995


class Scope(Finding):
    def columns(self, as_time: AsTime) -> dict[str, Any]:
        stretch = self.inquiry.stretch
        ends = snapped_to(stretch.points.t, np.array([stretch.since, stretch.until]))
        since, until = as_time(np.array([stretch.points.as_start(ends[0]), ends[1]]))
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
        of_options = warn_of_idle_guide(self.model, self.question) + self._levels_out_of_range()
        return stretch.warnings_about_zone() + odd_readings + of_options

    def _levels_out_of_range(self) -> list[Remark]:
        warnings = []
        for limit in self.inquiry.limits:
            outwards = 1 if limit.above else -1
            for level in self.question.levels_and_ends:
                if outwards * level >= outwards * limit.taken or outwards * level > outwards * limit.value:
                    cause = f"readings of {quoted(limit.written)} do not show when the series passed {level:.15g}"
                    remedy = f"the answers about that level only reflect the choice of {limit.taken:.15g} for them"
                    warnings.append(Remark("level out of range", cause, remedy, self.inquiry.points.origin))
        return warnings


class Covered(Finding):
    """The share of the whole period, or else of the stretch, that lies within the record and outside its outages."""

    topic = "covered"

    def __init__(self, inquiry: Inquiry) -> None:
        super().__init__(inquiry)
        self.share = covered_share(self.model, inquiry.stretch)
        self.is_partial = self.share < NEARLY_WHOLE

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return {"covered": self.share}

    def hidden(self) -> list[str]:
        return [] if self.is_partial else ["covered"]

    def about(self) -> list[str]:
        return ["covered is the share of the time within the record and outside its outages."] * self.is_partial

    def cells(self, usual_length: float) -> dict[str, str]:
        return {"covered": share_in_words(self.share) if self.is_partial else ""}

    def mark(self) -> RowMark | None:
        return RowMark("!", "has readings for only part of its period") if self.is_partial else None

    def attributes(self) -> dict[str, Any]:
        return self.columns(list)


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
