"""The axis of a series that stands still on Saturdays and Sundays, as a market does. Those days count as no time."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Bools, Floats
from bridgemin.errors import bad_value, refusal
from bridgemin.remarks import Setting
from bridgemin.series.calendar import DAY, Calendar
from bridgemin.series.points import Points
from bridgemin.series.stamps import Stamps, split

DAYS_A_WEEK, OPEN_DAYS_A_WEEK = 7, 5


@dataclass(frozen=True)
class OpenClock(Calendar):
    """A calendar in which t counts weekdays, by the local clock. The end of a Friday is the start of Monday."""

    share_open = OPEN_DAYS_A_WEEK / DAYS_A_WEEK

    @property
    def plain(self) -> Calendar:
        """The calendar that counts every day."""
        return Calendar(**_fields_of(self))

    @property
    def _first(self) -> NDArray[np.datetime64]:
        return self.plain.local_stamps(np.zeros(1))

    def open_days(self, t: Floats) -> Floats:
        """Convert times from the plain axis, which counts every day, to this one."""
        first_day, first_clock = _day_and_clock(self._first)
        days, clocks = _day_and_clock(self.plain.local_stamps(t))
        clocks[~np.is_busday(days)] = 0
        # Counted in nanoseconds, equal times stay equal however they were reached.
        weekdays = np.busday_count(first_day, np.busday_offset(days, 0, roll="forward"))
        return np.asarray(weekdays + (clocks - first_clock) / DAY)

    def place(self, stamps: Stamps) -> Floats:
        return self.open_days(super().place(stamps))

    def _rounded(self, t: Floats, gap: float) -> NDArray[np.datetime64]:
        first_day, first_clock = _day_and_clock(self._first)
        known = np.isfinite(t)
        # A time that misses a midnight only by rounding belongs to the later day.
        weekdays, clocks = np.divmod(t[known] + first_clock / DAY + 1e-11, 1)
        days = np.busday_offset(first_day, weekdays.astype(np.int64))
        moments = days + np.rint(np.maximum(clocks - 1e-11, 0) * (DAY / 1000)).astype("timedelta64[us]")
        plain = np.full(t.shape, np.nan)
        if known.any():
            plain[known] = super().place(Stamps(*split(moments), np.full(len(moments), False), dated=True))
        return super()._rounded(plain, gap)


def _fields_of(calendar: Calendar) -> dict[str, Any]:
    return {own.name: getattr(calendar, own.name) for own in fields(Calendar)}


def _day_and_clock(stamps: NDArray[np.datetime64]) -> tuple[NDArray[np.datetime64], Floats]:
    """The date of each stamp, and its time of day in nanoseconds."""
    days = stamps.astype("datetime64[D]")
    return days, (stamps - days) / np.timedelta64(1, "ns")


def on_weekends(points: Points, t: Floats) -> Bools:
    calendar = points.in_own_zone().calendar
    assert calendar is not None
    return ~np.is_busday(calendar.local_stamps(t).astype("datetime64[D]"))


def without_weekends(points: Points) -> Points:
    """The same readings on an `OpenClock`. Raises Refusal."""
    calendar = points.in_own_zone().calendar
    if isinstance(calendar, OpenClock):
        return points
    if calendar is None or not calendar.dated:
        raise bad_value("weekends need a record with dates", "closed")
    if (closed := on_weekends(points, points.t)).any():
        cause = (
            f"{points.label(points.t[closed][0])} is on a weekend, when ",
            Setting("closed"),
            " says nothing moves",
        )
        remedy = ("leave such rows out, or give the market's own ", Setting("timezone"))
        raise refusal("read while closed", cause, points.place(int(closed.argmax())), remedy)
    clock = OpenClock(**_fields_of(calendar))
    t = clock.open_days(points.t)
    if (repeated := np.diff(t) <= 0).any():
        cause = ("the clocks go back here on a weekday, which ", Setting("closed"), " cannot follow")
        raise refusal("read while closed", cause, points.place(int(repeated.argmax()) + 1), "give the times in UTC")
    return replace(points, t=t, calendar=clock, unvalued=clock.open_days(points.unvalued))
