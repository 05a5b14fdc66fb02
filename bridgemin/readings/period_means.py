"""The model of a record whose values are the means of equal periods, as under the option `averaged`."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from math import inf, isclose
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.scale import IDENTITY
from bridgemin.core.paths.steps import Paths
from bridgemin.errors import bad_value, refusal
from bridgemin.models.base import Model, Outline
from bridgemin.names import ROLES
from bridgemin.options import ModelOptions
from bridgemin.readings.rounding import times_in_words, without_rounding_errors
from bridgemin.remarks import Remark, Setting
from bridgemin.series.lengths import DAYS, Length, marks
from bridgemin.series.points import Points
from bridgemin.series.same_axis import nearest_among, on_axis_of

# A time may miss the start of its period by this share of a period, as the clock of a logger does.
JITTER = 0.05
# A period is as long as the step at this quantile of the steps' lengths. Longer steps span missing periods.
SHORT_STEP = 0.05
SHORTEST_MONTH = 27.9


class Periods:
    """The equal periods of a record of means, from its first value to its last. Raises Refusal.

    Attributes:
        length: The length of a period.
        bounds: The start of each period, and the end of the last.
        starts: The readings, each at the start of its period.
        values: The mean of each period, or NaN if it is missing.
    """

    def __init__(self, points: Points, averaged: str | None) -> None:
        if points.of_periods not in (None, averaged):
            cause = f"each time is read as the {points.of_periods} of its period, so give "
            raise bad_value((cause, Setting("averaged", points.of_periods)), "averaged")
        local = points.in_own_zone()
        self.length = _period_of(local)
        t, step = points.t, self.length.on_axis(local.calendar, "averaged")
        is_monthly = self.length.unit == "month"
        if is_monthly and _are_ends_of_months(local):
            if averaged == "start":
                raise bad_value(
                    ("the dates are the last days of months, so give ", Setting("averaged", "end")), "averaged"
                )
            t = t + 1
        grid = marks(self.length, local.calendar, t[0], t[-1] + 1.5 * step, anchored=True, name="averaged")
        placed = nearest_among(grid, t)
        if (is_off := (np.abs(placed - t) > JITTER * step) | (np.diff(placed, prepend=-inf) == 0)).any():
            cause = f"{points.label(points.t[is_off][0])} is not a whole number of periods after the first time"
            remedy = (Setting("averaged"), f" needs equal periods, and most are {_counted_length(self.length)} long")
            raise refusal("uneven periods", cause, points.place(int(is_off.argmax())), remedy)
        if averaged == "end":
            grid = np.append(_start_before(local, t[0], self.length), grid)
        index = grid.searchsorted(placed) - (averaged == "end")
        self.bounds = grid[: index[-1] + 2]
        self.starts = replace(points, t=grid[index], of_periods=None)
        self.values = np.full(len(self.bounds) - 1, np.nan)
        self.values[index] = points.x

    @property
    def middles(self) -> Floats:
        return (self.bounds[:-1] + self.bounds[1:]) / 2


def _period_of(points: Points) -> Length:
    step, calendar = float(np.quantile(np.diff(points.t), SHORT_STEP, method="lower")), points.calendar
    if calendar is None:
        return Length(float(f"{np.ptp(points.t) / np.rint(np.diff(points.t) / step).sum():.12g}"))
    months = round(step / DAYS["month"])
    days_of_the_month = calendar.local_stamps(points.t).astype("datetime64[D]") - _months_of(points, 0)
    if step > SHORTEST_MONTH and (not np.ptp(days_of_the_month) or _are_ends_of_months(points)):
        return Length(months, "month")
    # The usual step is the median of those near the shortest, which is free of a logger's jitter and of clock changes.
    steps = np.diff(points.t)
    step = float(np.median(steps[steps < 1.5 * step]))
    for unit in ("day", "hour", "minute", "second"):
        if isclose(step / DAYS[unit], round(step / DAYS[unit]), rel_tol=JITTER / 10):
            return Length(round(step / DAYS[unit]), unit)
    return Length(step / DAYS["second"], "second")


def _months_of(points: Points, days_later: int) -> NDArray[np.datetime64]:
    assert points.calendar is not None
    return points.calendar.local_stamps(points.t + days_later).astype("datetime64[M]")


def _are_ends_of_months(points: Points) -> bool:
    return bool(np.all(_months_of(points, 1) > _months_of(points, 0)))


def _start_before(points: Points, end: float, length: Length) -> float:
    """The start of the period that ends at this time. Months and days follow the calendar, as they do in `marks`."""
    calendar = points.calendar
    if calendar is None or length.unit not in ("month", "day") or calendar.share_open < 1:
        return end - length.on_axis(calendar, "averaged")
    import pandas as pd

    offset = (
        pd.DateOffset(months=int(length.amount)) if length.unit == "month" else pd.DateOffset(days=int(length.amount))
    )
    return float(calendar.days([calendar.dates(end) - offset])[0])


def _counted_length(length: Length) -> str:
    if length.unit is None:
        return f"{length.text} in t"
    return f"1 {length.text}" if length.text.isalpha() else length.text


def fit_averaged(points: Points, options: ModelOptions, fit: Callable[[Points, ModelOptions], Model]) -> Model:
    """The model of a record of means. `fit` is used only if periods are missing, on the means at their midpoints."""
    periods = Periods(points, options.averaged)
    is_read = ~np.isnan(periods.values)
    if is_read.all():
        return PeriodMeans(periods, options, None)
    # A guide or an example is taken to be a record of means too.
    records: dict[str, Any] = {}
    for option, role in ROLES.items():
        if isinstance(record := getattr(options, option), Points):
            record = on_axis_of(record, points, role)
            half_a_period = record.usual_step / (2 if options.averaged == "start" else -2)
            records[option] = replace(record, t=record.t + half_a_period)
    of_missing = fit(replace(points, t=periods.middles[is_read]), replace(options, averaged=None, **records))
    return PeriodMeans(periods, options, of_missing)


class PeriodMeans(Model):
    """The means of periods, each held over its period. With a `window`, a period has the mean of so many up to itself.

    `of_missing` draws the missing periods, and is None if there are none.
    """

    def __init__(self, periods: Periods, options: ModelOptions, of_missing: Model | None, window: int = 1) -> None:
        super().__init__(periods.starts, options)
        self.scale, self.y = IDENTITY, self.points.x
        self._periods, self._of_missing, self._window = periods, of_missing, window
        bounds, is_missing = periods.bounds, np.isnan(periods.values)
        self._missing = np.flatnonzero(is_missing)
        # The part of each period's value that comes from the periods that were read.
        self._known = self._over_windows(np.nan_to_num(periods.values))
        if window > 1:
            self._known = without_rounding_errors(self._known)
        heading = f"Each value is the mean over {_counted_length(periods.length)}, and is named by its start."
        if options.averaged == "end":
            start, end = times_in_words(self.points.in_own_zone(), bounds[:2])
            heading += f" The first is from {start} until {end}."
        if of_missing is not None:
            self.logbook, of = of_missing.logbook, of_missing.facts
            self.state(sigma2=of.sigma2, origin=of.origin, traits=of.traits, guide=of.guide)
            self.state(may_repeat_daily=of.may_repeat_daily)
            heading += f" Only those that are missing are estimated: {len(self._missing):,} of {len(is_missing):,}."
        span = float(bounds[window - 1]), float(bounds[-1])
        outages = bounds[np.flatnonzero(np.diff(is_missing, prepend=False, append=False))].reshape(-1, 2)
        self.state(span=span, limits=span, turns=bounds[self._missing], outages=outages, headings=(heading,))
        self.state(holds_values=True, is_fine=True, has_readings=window == 1, period=periods.length)

    def running(self, window: str) -> "PeriodMeans":
        """The running mean over a whole number of periods. Raises Refusal."""
        calendar, period = self.points.calendar, self._periods.length
        count = Length.read(window).on_axis(calendar, "running") / period.on_axis(calendar, "running")
        if not (isclose(count, round(count)) and count <= len(self._known)):
            cause = f"the record has {len(self._known):,} periods of {_counted_length(period)}"
            raise bad_value(f"{cause}, so a window must be a whole number of them, and no more", "running")
        return PeriodMeans(self._periods, self.options, self._of_missing, round(count))

    def _over_windows(self, values: Floats) -> Floats:
        return np.convolve(values, np.ones(self._window))[: len(values)] / self._window

    def _period_at(self, times: Floats) -> Ints:
        return np.clip(self._periods.bounds.searchsorted(times, "right") - 1, 0, len(self._known) - 1)

    def _missing_in(self, first: Ints, last: Ints) -> tuple[Ints, Ints]:
        """The range of positions in `_missing` on which the periods from each `first` to each `last` depend."""
        return self._missing.searchsorted(first - self._window, "right"), self._missing.searchsorted(last, "right")

    def parameters(self, count: int, rng: np.random.Generator) -> Floats:
        return self._of_missing.parameters(count, rng) if self._of_missing else super().parameters(count, rng)

    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        period = self._period_at(times)
        y = np.repeat(self._known[period, None], len(parameters), axis=1)
        start, stop = self._missing_in(period, period)
        # The missing periods that lie in any window, found from the number of windows that have begun and not ended.
        begun, ended = (np.bincount(ends, minlength=len(self._missing) + 1).cumsum() for ends in (start, stop))
        if self._of_missing is not None and len(needed := np.flatnonzero(begun > ended)):
            middles = self._periods.middles[self._missing[needed]]
            drawn = self.bounded(self._of_missing.draw(middles, parameters, rng).values_at(middles))
            sums = np.vstack([np.zeros(len(parameters)), drawn.cumsum(axis=0)])
            y += (sums[needed.searchsorted(stop)] - sums[needed.searchsorted(start)]) / self._window
        return Paths.holding(times, y)

    def is_known_in(self, start: Floats, end: Floats) -> bool:
        last = self._period_at(np.maximum(start, np.nextafter(end, -inf)))
        return np.array_equal(*self._missing_in(self._period_at(start), last))

    @cached_property
    def _outline(self) -> Outline | None:
        """Missing periods lie on the straight line between their neighbours, give or take their model's outline."""
        values, middles = self._periods.values, self._periods.middles
        read = np.flatnonzero(~np.isnan(values))
        inner = self._of_missing and self._of_missing.outline(slice(0, len(read)))
        if self._of_missing is None or not inner:
            return None
        spreads = np.zeros(len(values))
        spreads[self._missing] = inner.spreads(self._of_missing.scale)[read.searchsorted(self._missing) - 1]
        course, spreads = self._over_windows(np.interp(middles, middles[read], self.y)), self._over_windows(spreads)
        y = course[read]
        lowest, highest, sd = (
            extreme.reduceat(of_periods, read)[:-1]
            for extreme, of_periods in ((np.minimum, course), (np.maximum, course), (np.maximum, spreads))
        )
        return Outline(y, sd, y[:-1] - lowest, highest - y[:-1], error=float(spreads[read].max()))

    def outline(self, rows: slice) -> Outline | None:
        return self._outline and self._outline.of_readings(rows)

    def warnings(self) -> list[Remark]:
        return self._of_missing.warnings() if self._of_missing else super().warnings()

    def warnings_in(self, start: Floats, end: Floats) -> list[Remark]:
        (first,), (last,) = self._missing_in(self._period_at(start[:1]), self._period_at(end[-1:]))
        middles = self._periods.middles[self._missing[first:last]]
        return self._of_missing.warnings_in(middles, middles) if self._of_missing and len(middles) else []
