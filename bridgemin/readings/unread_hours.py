"""The hours of the day at which a record has no reading at all, such as the night in a diary."""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.models.base import Model
from bridgemin.names import NO_CYCLE
from bridgemin.options import Question
from bridgemin.remarks import Remark

KIND = "unread hours"
# They are told of if they are this share of the day or more, and have over this share of what is asked about.
SHORTEST = 1 / 6
MOSTLY = 0.55
# Fewer readings leave hours out by chance.
FEWEST_FOR_A_HABIT = 10


class UnreadHours(NamedTuple):
    """They begin at the time `start` on one day, and last so many days."""

    start: float
    length: float
    warning: Remark

    @classmethod
    def of(cls, model: Model, question: Question) -> "UnreadHours | None":
        """None unless there are such hours, and the model or the question is about the time of day."""
        asks_for_hours = question.hours is not None and NO_CYCLE not in model.options.cycle
        if not (model.may_repeat_daily or asks_for_hours) or len(model.points.t) < FEWEST_FOR_A_HABIT:
            return None
        (before, after), calendar = model.points.longest_daily_pause, model.points.in_own_zone().calendar
        length = (after - before) % 1 or 1.0
        if calendar is None or length < SHORTEST:
            return None
        stamps = calendar.local_stamps(np.array([before, after])) + np.timedelta64(30, "s")
        start, end = (text[-5:] for text in np.datetime_as_string(stamps, unit="m"))
        unknown = "how the series differs from its guide" if model.is_guided else "what the series does"
        cause = (
            f"no reading was ever taken between {start} and {end}, "
            f"so the answer rests on a guess at {unknown} every day in those hours"
        )
        return cls(before, length, Remark(KIND, cause, "a few readings then would show it", model.points.origin))

    def hold_most_of(self, spans: Floats) -> bool:
        """Of the time from the start to the end in each row."""
        days, within = np.divmod(spans - self.start, 1)
        unread = np.diff(days * self.length + np.minimum(within, self.length))
        return bool(unread.sum() > MOSTLY * np.diff(spans).sum())

    def hold_most(self, times: Floats) -> bool:
        # A time that is that of the last reading of a day, but for rounding, has been read.
        within = (times - self.start - 1e-9) % 1
        return bool(np.mean(within < self.length - 2e-9) > MOSTLY)
