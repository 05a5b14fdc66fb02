"""A series in order of time. Whatever a user gives becomes one through `Rows.as_points`."""

from dataclasses import dataclass, field, replace
from datetime import timedelta, timezone
from functools import cached_property
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.core.fitting.steps import LONG_GAP, usual_length
from bridgemin.errors import bad_value, refusal
from bridgemin.logbook import Logbook
from bridgemin.names import Dated
from bridgemin.remarks import Place, Remark, Setting, Words, some_of
from bridgemin.series.calendar import Calendar
from bridgemin.series.odd_labels import OddLabels
from bridgemin.series.unsuited import resting_value, why_unsuited
from bridgemin.series.wild import LONGEST_RUN, wild_run_at, wild_values

# The number of steps on each side of a gap that show the pace of the readings there.
STEPS_BESIDE = 5


class Limit(NamedTuple):
    """What a censored reading says: that the truth is `above` or else below a `value`, which is NaN for a mere word.

    It was `written` so in the file, and is `taken` as this value.
    """

    above: bool
    value: float
    written: str
    taken: float


@dataclass
class Points:
    """Sorted, distinct times and their values. Times are numbers here; dates count in days.

    Attributes:
        logbook: Where the points came from, and the notes and warnings from reading them.
        lines: The line of the file that each point is on.
        unvalued: The times of rows whose value is missing.
        lows: Each bar's own low, for a table of open, high, low and close. The close stands in for a missing one.
        highs: Each bar's own high.
        made_up: Whether this is an exercise like the paper's, and not data that a given variance should fit.
        already_warned_of: Wild values that the user was warned of when the file was read into a Series.
        counts: How many readings each point is the mean of, or None if no readings were averaged.
        averaged: The single readings behind those means, in order of time.
        odd_labels: The few rows with an unusual label, for each column that has any.
        columns_of_extremes: The names of the file's own columns of the lows and of the highs, under "low" and "high".
        ends_days: Whether each reading lies at the end of its day. A time is then named by its day, and a midnight by
            the day that it ends.
        of_periods: Whether the times are the "start" or the "end" of periods, if the file shows it.
        censored: What is known of each reading that lies beyond the measurable range, by its index.
    """

    t: Floats
    x: Floats
    calendar: Calendar | None = None
    names: tuple[str, str] = ("t", "x")
    logbook: Logbook = field(default_factory=Logbook)
    lines: Ints | None = None
    unvalued: Floats = field(default_factory=lambda: np.empty(0))
    lows: Floats | None = None
    highs: Floats | None = None
    made_up: bool = False
    already_warned_of: tuple[float, ...] = ()
    counts: Ints | None = None
    averaged: Floats | None = None
    odd_labels: list[OddLabels] = field(default_factory=list)
    columns_of_extremes: dict[str, str] = field(default_factory=dict)
    ends_days: bool = False
    of_periods: Dated | None = None
    censored: dict[int, Limit] = field(default_factory=dict)

    @property
    def origin(self) -> Place:
        return self.logbook.origin

    @property
    def each_reading(self) -> tuple[Floats, Floats]:
        """The times and values of the single readings, before those at the same time were averaged."""
        if self.counts is None or self.averaged is None:
            return self.t, self.x
        return self.t.repeat(self.counts), self.averaged

    def place(self, index: int) -> Place:
        """Where a point came from."""
        if self.lines is None:
            return self.origin._replace(time=self.label(self.t[index]))
        return self.logbook.at(int(self.lines[index]))

    def written(self, index: int) -> str:
        """A reading as it was written."""
        return self.censored[index].written if index in self.censored else f"{self.x[index]:.15g}"

    def between(self, since: float, until: float) -> slice:
        """The readings from one time to another, both included."""
        return slice(int(self.t.searchsorted(since)), int(self.t.searchsorted(until, "right")))

    def in_own_zone(self) -> "Points":
        """The points in the zone of their first offset from UTC, in which days and times without an offset are meant.

        Otherwise, times that were written with an offset are reported in UTC.
        """
        calendar = self.calendar
        if calendar is None or calendar.zone is not None or not any(calendar.offsets):
            return self
        return replace(self, calendar=replace(calendar, zone=timezone(timedelta(seconds=calendar.offsets[0]))))

    def require_logarithms(self) -> None:
        self.refuse_any(self.x <= 0, "no logarithm", (Setting("log"), " needs values above 0"))

    def refuse_any(self, faulty: Bools, kind: str, demand: tuple[str | Setting, ...]) -> None:
        if faulty.any():
            index = int(faulty.argmax())
            raise refusal(kind, (*demand, f", not {self.x[index]:.15g}"), self.place(index))

    @cached_property
    def usual_step(self) -> float:
        return usual_length(np.diff(self.t)) if len(self.t) > 1 else 0.0

    @cached_property
    def outages(self) -> Floats:
        """A row (start, end) for each gap that is long beside the usual step, and beside the steps on either side."""
        lengths = np.diff(self.t)
        gaps = np.flatnonzero(lengths > LONG_GAP * self.usual_step)
        # A sensor may change its pace, and the gaps of a slower pace are no outages.
        padded, beside = np.pad(lengths, STEPS_BESIDE + 1), np.arange(1, STEPS_BESIDE + 1)
        paces = [np.median(padded[gaps[:, None] + STEPS_BESIDE + 1 + side * beside], axis=1) for side in (-1, 1)]
        gaps = gaps[lengths[gaps] > LONG_GAP * np.maximum(*paces)]
        return np.column_stack([self.t[gaps], self.t[gaps + 1]])

    @cached_property
    def longest_daily_pause(self) -> tuple[float, float]:
        """For a dated series, the times of the two readings that bound the longest unread part of the day."""
        day_parts = self.t % 1
        in_order = np.sort(day_parts)
        last = int(np.diff(in_order, append=in_order[0] + 1).argmax())
        before, after = (self.t[day_parts == part][0] for part in in_order[[last, (last + 1) % len(in_order)]])
        return float(before), float(after)

    @cached_property
    def wild(self) -> dict[str, list[int]]:
        found = wild_values(self.t, self.x)
        return {side: run for side, run in found.items() if self._may_be_a_fault(run[0])}

    def _may_be_a_fault(self, index: int) -> bool:
        return index not in self.censored and self.resting_value is None

    @cached_property
    def resting_value(self) -> float | None:
        return resting_value(self.t, self.x) if len(self.t) > 2 else None

    @cached_property
    def unsuited(self) -> Remark | None:
        """A warning if the series is a direction or a counter. Its jumps are then no wild values."""
        if self.made_up or len(self.x) < 2:
            return None
        return why_unsuited(self.x, self.names[1], list(self.wild.values()))

    @property
    def warnings(self) -> list[Remark]:
        """The warnings from reading these points, and those about wild values that the user has not yet seen."""
        if self.unsuited:
            return [*self.logbook.warnings, self.unsuited.at(self.origin)]
        new = {side: run for side, run in self.wild.items() if self.x[run[0]] not in self.already_warned_of}
        return [*self.logbook.warnings, *(self._wild_warning(side, run) for side, run in new.items())]

    def warnings_about_extreme(self, readings: slice | Ints, since: float, until: float, maximum: bool) -> list[Remark]:
        """Warnings if a wild or oddly labelled reading is a stretch's extreme. `warnings` covers the whole record."""
        x = self.x[readings]
        if len(x) in (0, len(self.x)):
            return []
        index = int(self.t.searchsorted(self.t[readings][x.argmax() if maximum else x.argmin()]))
        run = wild_run_at(self.t, self.x, index, maximum) if self._may_be_a_fault(index) and not self.unsuited else []
        if not run and not self.odd_labels:
            return []
        stretch = f" from {self.label(since)} to {self.label(until)}"
        found = []
        side = "above" if maximum else "below"
        if run and not set(self.x[run]) <= set(self.x[self.wild.get(side, [])]):
            found.append(self._wild_warning(side, run, stretch))
        for odd in self.odd_labels:
            assert self.lines is not None
            found += odd.warnings(x, self.lines[readings], maximum, self.origin, stretch)
        told = {(warning.kind, warning.place) for warning in self.logbook.warnings}
        return [warning for warning in found if (warning.kind, warning.place) not in told]

    def _wild_warning(self, side: str, run: list[int], stretch: str = "") -> Remark:
        values = list(dict.fromkeys(repr(float(value)).removesuffix(".0") for value in self.x[run]))
        extreme = "minimum" if side == "below" else "maximum"
        what = f"{values[0]} lies far {side} its neighbours"
        if len(run) > 1:
            what = f"a run of {len(run)} readings ({some_of(values, LONGEST_RUN)}) lies far {side} its neighbours"
        remedy: Words = "if it is a fault, leave it out"
        if len(values) > LONGEST_RUN:
            remedy = (
                f"if it is in another unit or a fault, mend it or leave it out, up to {self.label(self.t[max(run)])}"
            )
        elif self.origin.file:
            remedy = ("if it is a fault, give ", Setting("missing", values if len(values) > 1 else values[0]))
        cause = f"{what}, so it decides the {extreme}{stretch} and inflates the variance"
        return Remark(f"wild {extreme}", cause, remedy, self.place(run[0]))

    def labels(self, t: Floats) -> NDArray[Any]:
        """Times as the user wrote them: numbers, or dates as text. NaN stays NaN."""
        if self.calendar is None:
            return t
        t = np.asarray(self._named(t))
        known = ~np.isnan(t)
        if known.all():
            return self.calendar.labels(t)
        labels = t.astype(object)
        labels[known] = self.calendar.labels(t[known])
        return labels

    def label(self, time: float) -> str:
        if self.calendar is not None:
            return str(self.labels(np.array([time]))[0])
        # A count of microseconds since 1970 has sixteen digits.
        return f"{time:.0f}" if 1e15 <= abs(time) < 1e19 else f"{time:.15g}"

    def as_given(self, t: Any) -> Any:
        """Times as Python's objects: numbers, or dates."""
        return t if self.calendar is None else self.calendar.dates(self._named(t))

    def as_start(self, time: float) -> float:
        """The time whose label names the start of a stretch, which belongs to the day that it begins."""
        return float(np.floor(time) + 1) if self.ends_days else time

    def _named(self, t: Any) -> Any:
        return np.ceil(t) - 1 if self.ends_days else t

    def at_ends_of_days(self) -> "Points":
        if self.calendar is None or not self.calendar.whole_days:
            raise bad_value("this is for bare dates, without a time of day or a zone", "dated")
        return replace(self, t=self.t + 1, unvalued=self.unvalued + 1, ends_days=True)

    def digest(self) -> str:
        return sha256(self.t.tobytes() + self.x.tobytes()).hexdigest()
