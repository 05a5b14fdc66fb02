"""Lengths of time, and the evenly spaced times ("marks") that they give on a series' axis."""

import re
from datetime import timedelta
from math import ceil, floor, inf, log10
from typing import Any, NamedTuple

import numpy as np

from bridgemin import limits
from bridgemin.core.base import Floats
from bridgemin.errors import bad_value, quoted
from bridgemin.series.calendar import Calendar
from bridgemin.series.stamps import Stamps, lacks_a_length, split
from bridgemin.series.zones import DAY_IN_SECONDS

# The length of each unit in days. Days and longer units follow the calendar, so their lengths are averages.
DAYS = {"second": 1 / DAY_IN_SECONDS, "minute": 1 / 1440, "hour": 1 / 24, "day": 1, "week": 7}
DAYS |= {"month": 365.2425 / 12, "year": 365.2425}
_SHORT = {"s": "second", "sec": "second", "min": "minute", "h": "hour", "hr": "hour", "d": "day", "w": "week"}
_SHORT |= {"y": "year", "yr": "year"}
_WRITTEN = re.compile(r"(?P<count>(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)?\s*(?P<unit>[a-z]+)?")
# A mark within this fraction of a step from an end of the stretch is moved to that end.
ROUNDING = 1e-9
MICROSECONDS_A_DAY = DAY_IN_SECONDS * 10**6
LONGEST_IN_YEARS = 10_000
# The shortest step, in spacings of doubles at its times. A shorter one would give visibly uneven marks.
FINEST_IN_SPACINGS = 16
A_MONDAY = np.datetime64("1970-01-05")


class Length(NamedTuple):
    """A length of time: an `amount` of a calendar `unit`, or of the unit of t if `unit` is None."""

    amount: float
    unit: str | None = None

    @classmethod
    def read(cls, given: Any) -> "Length":
        """Parse a number, a timedelta, or text such as day, 2 weeks or 90min. Raises ValueError."""
        if isinstance(given, timedelta):
            given = f"{given / timedelta(seconds=1)}s"
        elif isinstance(given, np.timedelta64):
            # Months and years have no length in seconds, and NumPy writes them as they are read here.
            given = str(given) if lacks_a_length(given.dtype) else f"{given / np.timedelta64(1, 's')}s"
        written = _WRITTEN.fullmatch(str(given).strip().lower())
        if written and written[0]:
            amount, word = float(written["count"] or 1), written["unit"]
            unit = word and _SHORT.get(word, _SHORT.get(word.removesuffix("s"), word.removesuffix("s")))
            is_whole = unit not in ("month", "year") or amount.is_integer()
            if 0 < amount < inf and (unit is None or unit in DAYS) and is_whole:
                return cls(amount, unit)
        raise ValueError(
            f"must be a positive number, day, week, month, year or a duration such as 90min, not {quoted(given)}"
        )

    @property
    def text(self) -> str:
        if self.unit is None:
            return f"{self.amount:.15g}"
        return self.unit if self.amount == 1 else f"{self.amount:.15g} {self.unit}s"

    def on_axis(self, calendar: Calendar | None, name: str) -> float:
        """The length in units of t, which are days for a dated series. `name` is the option to blame in a refusal."""
        if self.unit and calendar is None:
            raise bad_value(f"t is a plain number here, so give a length in its units, not {self.text!r}", name)
        length = self.amount * DAYS.get(self.unit or "", 1)
        if calendar is not None and self.unit in ("week", "month", "year"):
            length *= calendar.share_open
        if calendar is not None and length > LONGEST_IN_YEARS * DAYS["year"]:
            raise bad_value(f"{self.text!r} is over the limit of {LONGEST_IN_YEARS:,} years", name)
        return length


def marks(
    length: Length,
    calendar: Calendar | None,
    since: float,
    until: float,
    anchored: bool,
    name: str,
    with_outer: bool = False,
) -> Floats:
    """Times `length` apart, from `since` to `until`. If `anchored` they start there, and otherwise at round times."""
    step = length.on_axis(calendar, name)
    if not (until - since) / step <= limits.ANSWERED_ROWS:
        cause = f"a step of {length.text} gives {(until - since) / step:.3g} rows"
        raise bad_value(f"{cause}, over the limit of {limits.ANSWERED_ROWS:,}", name)
    furthest = max(abs(since), abs(until))
    if step < FINEST_IN_SPACINGS * np.spacing(furthest) and not (float(step).is_integer() and furthest < 2**53):
        raise bad_value(f"a step of {length.text} is too short to tell such large times apart", name)
    if calendar is None:
        times = _plain_marks(step, since if anchored else 0.0, since, until)
    else:
        times = _dated_marks(length, calendar, since, until, anchored)
    for end in (since, until):
        times[np.abs(times - end) < ROUNDING * min(step, until - since)] = end
    return between_ends(np.unique(times), since, until, with_outer)


def between_ends(times: Floats, since: float, until: float, with_outer: bool) -> Floats:
    """The sorted times from `since` to `until`. `with_outer` adds the next beyond each end, unless that is one."""
    if with_outer:
        return times[max(0, int(times.searchsorted(since, "right")) - 1) : times.searchsorted(until) + 1]
    return times[(times >= since) & (times <= until)]


def _plain_marks(step: float, anchor: float, since: float, until: float) -> Floats:
    with np.errstate(over="ignore"):
        times = anchor + step * np.arange(floor((since - anchor) / step), ceil((until - anchor) / step) + 1)
    times = times[np.isfinite(times)]
    # Round, so that three steps of 0.1 make 0.3. Large times have too few decimals for that, and are left alone.
    decimals = min(300, 14 - floor(log10(max(abs(since), abs(until)))))
    is_near = np.abs(times) <= 2 * max(abs(since), abs(until))
    if 10.0**-decimals < step / 1000:
        times[is_near] = np.round(times[is_near], decimals)
    return np.asarray(times)


def _dated_marks(length: Length, calendar: Calendar, since: float, until: float, anchored: bool) -> Floats:
    """The marks on a dated axis.

    Whole days, weeks, months and years are counted on the wall clock. Any other length is elapsed time.
    """
    start, end = calendar.local_stamps(np.array([since, until])).astype("datetime64[us]")
    step = length.amount * DAYS.get(length.unit or "", 1)
    day = start.astype("datetime64[D]")
    clock = start - day if anchored else np.timedelta64(0, "us")
    # A round start lies less than one step before `since`, and a month may be shorter than the average.
    days = max(until - since, (end - start) / np.timedelta64(1, "D"))
    counts = np.arange(ceil(days / step) + 3)
    is_monthly = length.unit in ("month", "year") and calendar.dated
    if length.unit in ("hour", "minute", "second") or not (float(step).is_integer() or is_monthly):
        ticks = max(1, round(step * MICROSECONDS_A_DAY))
        (first,) = calendar.stamps(np.array([since])).astype("datetime64[us]")
        first -= (start - day - clock) % np.timedelta64(ticks, "us")
        moments, zoned = first + counts * np.timedelta64(ticks, "us"), calendar.utc
    elif calendar.share_open < 1 and length.unit in (None, "day") and step > 1:
        # Where weekends are left out, days are weekdays.
        moments, zoned = np.busday_offset(day, counts * int(step), roll="forward") + clock, False
    elif is_monthly:
        moments, zoned = _monthly(day, round(step / DAYS["month"]), counts, anchored) + clock, False
    else:
        if length.unit == "week" and not anchored:
            # Elapsed times have no Mondays, and count their weeks from day 0.
            day -= (day - (A_MONDAY if calendar.dated else np.datetime64(0, "D"))) % np.timedelta64(7, "D")
        moments, zoned = day + counts * np.timedelta64(int(step), "D") + clock, False
    return calendar.place(Stamps(*split(moments), np.full(len(counts), zoned), calendar.dated))


def _monthly(day: np.datetime64, months: int, counts: Any, anchored: bool) -> Any:
    """Dates `months` apart, on the 1st or, if `anchored`, on the same day as `day` (the last of a shorter month)."""
    month = day.astype("datetime64[M]")
    into_month = day - month if anchored else np.timedelta64(0, "D")
    if not anchored:
        month -= np.timedelta64(int(month.astype(int)) % months, "M")
    starts = month + counts * np.timedelta64(months, "M")
    return np.minimum(starts + into_month, starts + np.timedelta64(1, "M") - np.timedelta64(1, "D"))


def daily_windows(hours: str, calendar: Calendar | None, since: float, until: float) -> Floats:
    """The start and the end of these hours on each day, by the local clock, as far as they lie in the stretch."""
    if calendar is None or calendar.whole_days:
        raise bad_value("hours of the day need a record whose times have them", "hours")
    if until - since > limits.ANSWERED_ROWS:
        raise bad_value(f"the stretch is over the limit of {limits.ANSWERED_ROWS:,} days", "hours")
    start, end = (60 * int(clock[:2]) + int(clock[3:]) for clock in hours.split("-"))
    minutes = np.array([start, end if end > start else end + 24 * 60]).astype("timedelta64[m]")
    first, last = calendar.local_stamps(np.array([since, until])).astype("datetime64[D]")
    day = np.timedelta64(1, "D")
    moments = (np.arange(first - day, last + day)[:, None] + minutes).ravel()
    times = calendar.place(Stamps(*split(moments), np.full(len(moments), False), calendar.dated))
    windows = np.clip(times, since, until).reshape(-1, 2)
    windows = windows[windows[:, 0] < windows[:, 1]]
    if not len(windows):
        raise bad_value(f"none of the time from {hours.replace('-', ' to ')} lies within the stretch", "hours")
    return windows


def round_length(most: float, calendar: Calendar | None) -> Length:
    """The longest round length, such as 5, 15 minutes or a week, that is at most `most` in units of t."""
    if calendar is None:
        power = 10.0 ** floor(log10(most))
        return Length(next(digit * power for digit in (5, 2, 1) if digit * power <= most * (1 + ROUNDING)))
    if most < DAYS["second"]:
        return round_length(most / DAYS["second"], None)._replace(unit="second")
    usual = {
        "year": [1],
        "month": [1],
        "week": [1],
        "day": [1],
        "hour": [6, 3, 1],
        "minute": [15, 5, 1],
        "second": [15, 5, 1],
    }
    lengths = (Length(amount, unit) for unit, amounts in usual.items() for amount in amounts)
    return next(length for length in lengths if length.on_axis(calendar, "") <= most * (1 + ROUNDING))
