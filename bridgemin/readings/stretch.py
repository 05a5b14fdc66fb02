"""The stretch of time that a question is about."""

from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import bad_value, refusal
from bridgemin.files.times import on_axis
from bridgemin.models.base import Model
from bridgemin.options import Question
from bridgemin.remarks import DEMAND, Place, Remark, Setting
from bridgemin.series.lengths import Length, between_ends, daily_windows, marks
from bridgemin.series.open_clock import OpenClock
from bridgemin.series.points import Points

CALENDAR_UNITS = ("week", "month", "year")
# In days.
A_WEEKEND = 2
# Shares are rounded, so that a whole period is covered by exactly 1.
SHARE_DECIMALS = 9
# A time may fall short of `lasting` by a share of it that is only rounding, or by a share of one calendar day or month.
ROUNDING_OF_A_LENGTH, MOST_SHORTENING = 2e-7, 0.1


def place_in_time(points: Points, given: Any, name: str, is_start: bool) -> Any:
    """The time on the axis for a time, or several, that the user gave as the option `name`."""
    calendar = points.calendar
    t = on_axis(given, calendar, name)
    if points.ends_days and np.any(t % 1):
        raise bad_value(("with ", Setting("dated", "end"), ", give a date without a time of day"), name)
    if is_start:
        return t
    if isinstance(calendar, OpenClock) and calendar.whole_days:
        # A day of a weekend is placed at the start of Monday, where Monday's reading lies. It should end with Friday's.
        days = calendar.plain.local_stamps(np.atleast_1d(on_axis(given, calendar.plain, name)).ravel())
        t = t - np.reshape(~np.is_busday(days.astype("datetime64[D]")), np.shape(t))
    return t + points.ends_days


class Stretch(NamedTuple):
    """The time from `since` to `until`. `points` is the whole series, in the time zone in which the stretch is meant.

    If there are `windows`, each a row with a start and an end, the stretch is only the time within them.
    A value that is held belongs to the time after it, so a stretch of such values `is_half_open`: it lacks its end.
    If it is a period that was cut short, `whole_length` is the length of the whole period.
    """

    points: Points
    since: float
    until: float
    windows: Floats | None = None
    is_half_open: bool = False
    whole_length: float = 0.0

    @classmethod
    def of(cls, model: Model, question: Question, in_own_zone: bool = False) -> "Stretch":
        whole = cls.from_since_to_until(model, question, in_own_zone)
        if question.hours is None:
            return whole
        return whole.only(daily_windows(question.hours, whole.points.calendar, whole.since, whole.until))

    @classmethod
    def from_since_to_until(cls, model: Model, question: Question, in_own_zone: bool = False) -> "Stretch":
        points, (since, until), (earliest, latest) = model.points, model.facts.span, model.facts.limits
        if in_own_zone or question.since is not None or question.hours is not None:
            points = points.in_own_zone()
        if question.since is not None:
            since = place_in_time(points, question.since, "since", is_start=True)
        if question.until is not None:
            until = place_in_time(points, question.until, "until", is_start=False)
        if np.ndim(since) or np.ndim(until):
            raise refusal(DEMAND, "must be one time", Place(key=("since" if np.ndim(since) else "until",)))
        if latest <= since or (since < until <= earliest):
            side = f"before {points.label(earliest)}" if until <= earliest else f"after {points.label(latest)}"
            cause = f"{model.facts.subject.format('the series')} is not defined {side}, so there is nothing to answer"
            raise refusal("outside the record", cause, points.origin)
        if since < until:
            since, until = float(max(since, earliest)), float(min(until, latest))
            return cls(points, since, until, is_half_open=model.facts.holds_values)
        if question.until is None:
            cause = f"must be before the last reading, {points.label(until)}"
            remedy = ("to ask about a later time, give ", Setting("until"), " too")
            raise refusal(DEMAND, cause, Place(key=("since",)), remedy)
        start = "the first reading" if question.since is None else "the start"
        raise refusal(DEMAND, f"must be after {start}, {points.label(since)}", Place(key=("until",)))

    def only(self, windows: Floats) -> "Stretch":
        return self._replace(since=float(windows[0, 0]), until=float(windows[-1, 1]), windows=windows)

    @property
    def spans(self) -> Floats:
        return np.array([[self.since, self.until]]) if self.windows is None else self.windows

    @property
    def length(self) -> float:
        return float(np.diff(self.spans).sum())

    @property
    def readings(self) -> slice | Ints:
        is_before = np.less if self.is_half_open else np.less_equal
        last = np.nextafter(self.until, -np.inf) if self.is_half_open else self.until
        rows = self.points.between(self.since, last)
        if self.windows is None:
            return rows
        t = self.points.t[rows]
        return np.asarray(rows.start + np.flatnonzero(is_before(t, self._end_of_window_at(t))))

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

    def marks(self, length: Length, question: Question, name: str, with_outer: bool = False) -> Floats:
        """Times `length` apart in the stretch. They start at the question's `since`, or without one at round times.

        `with_outer` adds those just before and after the stretch, unless it starts or ends on one.
        """
        calendar, is_anchored = self.points.calendar, question.since is not None
        if self.points.ends_days and length.on_axis(calendar, name) % 1 and length.unit not in CALENDAR_UNITS:
            raise bad_value(("with ", Setting("dated", "end"), ", this must be a whole number of days"), name)
        if isinstance(calendar, OpenClock) and length.unit in CALENDAR_UNITS:
            # These periods are cut on the calendar, and the weekends are then taken out of them.
            since, until = calendar.plain.days(calendar.dates(np.array([self.since, self.until])))
            start = on_axis(question.since, calendar.plain, "since") if is_anchored else since - A_WEEKEND
            on_calendar = marks(length, calendar.plain, start, until, is_anchored, name, with_outer)
            times = np.unique(calendar.open_days(on_calendar))
        else:
            start = on_axis(question.since, calendar, "since") if is_anchored else self.since
            times = marks(length, calendar, start, self.until, is_anchored, name, with_outer)
        return between_ends(times, self.since, self.until, with_outer)

    def warnings_about_zone(self) -> list[Remark]:
        calendar = self.points.calendar
        if calendar is None or calendar.zone is None or len(calendar.offsets) < 2:
            return []
        cause = f"the times have several offsets, and clock times are taken in the first, {calendar.zone}"
        remedy = ("to follow the clocks, name their zone with ", Setting("timezone"))
        return [Remark("several offsets", cause, remedy, self.points.origin)]


def least_lasting(model: Model, question: Question) -> float:
    """The shortest time that counts as `lasting`. Among means of periods, a February or a day of 23 hours is whole."""
    calendar, period = model.points.calendar, model.facts.period
    length = Length.read(question.lasting).on_axis(calendar, "lasting")
    if period and period.unit in ("day", "month"):
        return length - MOST_SHORTENING * Length(1, period.unit).on_axis(calendar, "lasting")
    return length * (1 - ROUNDING_OF_A_LENGTH)


def outages_of(model: Model) -> Floats:
    return model.points.outages if model.facts.outages is None else model.facts.outages


def covered_share(model: Model, stretch: Stretch) -> float:
    """The share of a stretch, or of its whole period, that lies within the record and outside its outages."""
    spans, outages = np.clip(stretch.spans, *model.facts.span), outages_of(model)
    covered = float(np.diff(spans).sum())
    if len(outages):
        lost_until = np.repeat(np.append(0, np.diff(outages).cumsum()), 2)[1:-1]
        covered -= float(np.diff(np.interp(spans, outages.ravel(), lost_until)).sum())
    return round(max(covered, 0.0) / max(stretch.length, stretch.whole_length), SHARE_DECIMALS)
