"""The hours of the day at which a record has no reading at all, such as the night in a diary."""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.models.base import Model
from bridgemin.names import NO_CYCLE
from bridgemin.options import Question
from bridgemin.remarks import Remark, Setting, Words

MORE_READINGS = "a few readings then would show it"
# A warning needs unread hours of at least SHORTEST of a day, which hold over the share MOSTLY of the times asked about.
SHORTEST = 1 / 6
MOSTLY = 0.55
# The fewest readings that show a habit. Fewer would leave some hours unread by chance.
FEWEST_FOR_A_HABIT = 10


class UnreadHours(NamedTuple):
    """The unread hours recur daily. `start` is a time at which they begin, and `length` is their duration in days."""

    start: float
    length: float
    warning: Remark

    @classmethod
    def of(cls, model: Model, question: Question) -> "UnreadHours | None":
        """The unread hours, or None if there are none or if neither model nor question depends on the time of day."""
        asks_for_hours = question.hours is not None and NO_CYCLE not in model.options.cycle
        asks_for_hours &= not model.facts.holds_values
        if not (model.facts.may_repeat_daily or asks_for_hours) or len(model.points.t) < FEWEST_FOR_A_HABIT:
            return None
        (before, after), calendar = model.points.longest_daily_pause, model.points.in_own_zone().calendar
        length = (after - before) % 1 or 1.0
        if calendar is None or length < SHORTEST:
            return None
        stamps = calendar.local_stamps(np.array([before, after])) + np.timedelta64(30, "s")
        start, end = (text[-5:] for text in np.datetime_as_string(stamps, unit="m"))
        unknown = "how the series differs from its guide" if model.facts.guide else "what the series does"
        unread = f"at any time but {start}" if start == end else f"between {start} and {end}"
        cause = (
            f"no reading was ever taken {unread}, so the answer rests on a guess at {unknown} every day in those hours"
        )
        remedy: Words = (MORE_READINGS,)
        if not model.facts.guide and model.options.like is None:
            remedy = (MORE_READINGS, ", and so would a dense record from another time, given with ", Setting("like"))
        return cls(before, length, Remark("unread hours", cause, remedy, model.points.origin))

    def hold_most_of(self, spans: Floats) -> bool:
        """Whether most of the time in `spans`, each a row with a start and an end, lies in the unread hours."""
        days, within = np.divmod(spans - self.start, 1)
        unread = np.diff(days * self.length + np.minimum(within, self.length))
        return bool(unread.sum() > MOSTLY * np.diff(spans).sum())

    def hold_most(self, times: Floats) -> bool:
        # A time within rounding error of either end of the unread hours counts as read.
        within = (times - self.start - 1e-9) % 1
        return bool(np.mean(within < self.length - 2e-9) > MOSTLY)
