"""The example on the series' axis, and the places in it that may stand for a gap."""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bridgemin.core.base import Bools, Floats
from bridgemin.core.fitting.steps import LONG_GAP, usual_length
from bridgemin.series.calendar import Calendar
from bridgemin.series.lengths import DAYS
from bridgemin.series.wild import LARGE_STEP, WILD_IN_STEPS

MOST_PLACES = 1000
# Under a daily cycle, places lie at these distances from the gap's own time of day, in days.
HOURS_OFF = np.array([0, -0.5, 0.5]) * DAYS["hour"]
# They also lie within this many days of its date, if the example has at least FEWEST_IN_SEASON such days.
SEASON = 40
FEWEST_IN_SEASON = 20
# A cycle is daily if the time of day explains this share of the variance of steps of DAILY_STEP days, beyond chance.
DAILY_SHARE = 0.03
DAILY_STEP = 1 / 8
# A spike is found by its distance from the median of this many rows on each side of it.
ROWS_BESIDE_A_SPIKE = 3


def without_spikes(y: Floats) -> Floats:
    """The values, with the local median in place of each that lies wildly far from it.

    Analogues reuse each row in many ways, also with its sign reversed, so one faulty row would widen every interval.
    """
    steps = np.abs(np.diff(y))
    if not steps.any():
        return y
    around = sliding_window_view(np.pad(y, ROWS_BESIDE_A_SPIKE, "reflect"), 2 * ROWS_BESIDE_A_SPIKE + 1)
    medians, large_step = np.median(around, axis=1), np.quantile(steps[steps > 0], LARGE_STEP)
    return np.where(np.abs(y - medians) > WILD_IN_STEPS * large_step, medians, y)


class Example:
    """The values y of the example at the times t. A *hole* is a gap that is far longer than its `step`."""

    def __init__(self, t: Floats, y: Floats, calendar: Calendar | None) -> None:
        self.t, self._calendar, y = t, calendar, without_spikes(y)
        lengths = np.diff(t)
        self.step = usual_length(lengths)
        is_hole = lengths > LONG_GAP * self.step
        self._hole_middles = t[:-1][is_hole] + lengths[is_hole] / 2
        after = np.flatnonzero(is_hole) + 1
        self._with_holes = np.insert(t, after, self._hole_middles), np.insert(y, after, np.nan)
        # What a Brownian bridge between two rows needs, in the sense of `bridge_variances`: 4 E(middle - chord)^2.
        is_even = ~(is_hole[1:] | is_hole[:-1])
        bends = np.abs(np.diff(y, 2))[is_even]
        self.fine_rate = float(np.pi / 2 * bends.mean() ** 2 / (2 * self.step)) if len(bends) else 0.0

    def at(self, times: Floats) -> Floats:
        """The values, by linear interpolation. They are NaN in a hole and outside the example."""
        return np.asarray(np.interp(times, *self._with_holes, left=np.nan, right=np.nan))

    @cached_property
    def is_daily(self) -> bool:
        if self._calendar is None or not self._calendar.dated or self.step > DAILY_STEP:
            return False
        times = self.t[:: max(1, len(self.t) // 20_000) | 1]
        steps = self.at(times + DAILY_STEP) - self.at(times)
        times, steps = times[~np.isnan(steps)], steps[~np.isnan(steps)]
        if not len(steps) or not np.ptp(steps):
            return False
        _, part = np.unique(times % 1 // (DAILY_STEP / 2), return_inverse=True)
        explained = (np.bincount(part, steps) / np.bincount(part))[part].var() / steps.var()
        return bool(explained > DAILY_SHARE + 2 / len(np.unique(times // 1)))

    def places(self, start: float, end: float) -> Floats:
        """The times from which the example is without a hole for as long as the gap from `start` to `end`."""
        if self.is_daily:
            days = self._same_time_of_day(start)
            days = days[self._is_whole(days, end - start)]
            if (in_season := self._in_season(days, start)).sum() >= FEWEST_IN_SEASON:
                days = days[in_season]
            # A shift by less than a step would interpolate across the example's peaks, and flatten them.
            shifts = HOURS_OFF if self.step <= HOURS_OFF.max() * (1 + 1e-6) else np.zeros(1)
            days = days[:: 1 + len(days) * len(shifts) // MOST_PLACES]
            places = np.sort(np.add.outer(days, shifts).ravel(), kind="stable")
        else:
            places = self.t[np.unique(np.linspace(0, len(self.t) - 1, MOST_PLACES).astype(int))]
        return places[self._is_whole(places, end - start)]

    def has_season_of(self, time: float) -> bool:
        return not self.is_daily or bool(self._in_season(self._same_time_of_day(time), time).any())

    def _same_time_of_day(self, time: float) -> Floats:
        return time + np.arange(np.ceil(self.t[0] - time), self.t[-1] - time)

    def _in_season(self, days: Floats, time: float) -> Bools:
        assert self._calendar is not None
        year = DAYS["year"] * self._calendar.share_open
        return np.abs((days - time + year / 2) % year - year / 2) <= SEASON

    def _is_whole(self, starts: Floats, length: float) -> Bools:
        is_known = ~np.isnan(self.at(starts) + self.at(starts + length))
        return np.asarray(is_known & np.equal(*self._hole_middles.searchsorted([starts, starts + length])))
