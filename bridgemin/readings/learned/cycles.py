"""The candidate cycles of a record: those that the user names, those of the calendar, and periodogram peaks."""

from math import inf

import numpy as np

from bridgemin.core.paths.scale import Scale
from bridgemin.names import NO_CYCLE
from bridgemin.readings.learned.inference.periodogram import found_cycles, is_at_one_phase
from bridgemin.readings.learned.inference.prior import Candidate
from bridgemin.readings.learned.inference.readings import SAMPLE, Readings
from bridgemin.readings.learned.inference.spectrum import clear_cycles
from bridgemin.remarks import Remark, Setting, Words
from bridgemin.series.lengths import Length
from bridgemin.series.points import Points

# A day or a year is a candidate if the record spans this many periods of it. A week must show in the periodogram.
FEWEST_TURNS = 1.5
DAY, WEEK, YEAR = Length(1, "day"), Length(1, "week"), Length(1, "year")


class Cycles:
    """The cycles to consider, as `candidates` whose periods are in usual steps. `named` is the option `cycle`."""

    def __init__(self, points: Points, readings: Readings, scale: Scale, named: tuple[str, ...]) -> None:
        self._points, self._named, t, calendar = points, named, points.t, points.calendar
        wanted = [Length.read(name) for name in named if name != NO_CYCLE]
        if calendar and not named:
            wanted = [one for one in (DAY, YEAR) if t[-1] - t[0] >= FEWEST_TURNS * one.on_axis(calendar, "cycle")]
        periods = {one: one.on_axis(calendar, "cycle") for one in wanted}
        # Readings that all fall at one phase of a cycle say nothing about it, so it would come from the prior alone.
        self._hidden = [one for one, period in periods.items() if is_at_one_phase(t[readings.sample], period)]
        visible = list(dict.fromkeys(period for one, period in periods.items() if one not in self._hidden))
        self.may_be_daily = calendar is not None and 1 in visible
        self.candidates = [Candidate(period / readings.usual_step, inf if named else 0.0) for period in visible]
        if not named:
            self._add_found(readings, scale)

    def _add_found(self, readings: Readings, scale: Scale) -> None:
        """Add the peaks of a long record's spectrum, and then those of periodograms of its middle and of a sample."""
        calendar, count = self._points.calendar, len(readings.t)
        usual = [WEEK.on_axis(calendar, "cycle") / readings.usual_step] if calendar else []
        if count > SAMPLE:
            t, y = readings.steps_since_start(readings.t), readings.jumps.taken_out(scale, np.arange(count))
            by_period = {one.period: one for one in self.candidates}
            clear = clear_cycles(t, y, sorted([*by_period, *usual]))
            self.candidates = list((by_period | {one.period: one for one in clear}).values())
        middle = np.arange(min(count, SAMPLE)) + max(0, count - SAMPLE) // 2
        for rows in [middle] if count <= 2 * SAMPLE else [middle, readings.sample]:
            t, y = readings.steps_since_start(readings.t[rows]), readings.jumps.taken_out(scale, rows)
            if np.ptp(y):
                step = float((t[-1] - t[0]) / len(t)) if rows is readings.sample else 1.0
                known = [one.period / step for one in self.candidates if one.period < t[-1] - t[0]]
                standardised = (y - y.mean()) / np.ptp(y)
                found = found_cycles((t - t[0]) / step, standardised, known, np.divide(usual, step).tolist())
                self.candidates += [one._replace(period=one.period * step) for one in found]

    def warnings(self, is_guided: bool = False, has_daily_example: bool = False) -> list[Remark]:
        """Warn of a cycle that the readings cannot see, unless an example shows it."""
        calendar, place = self._points.calendar, self._points.origin
        if self._named and self._hidden:
            cycle = Setting("cycle", self._hidden[0].text)
            named = ("all readings fall at about one point of ", cycle, ", so it is left out")
            return [Remark("one phase", named, "readings at other points of the cycle would show it", place)]
        # Values with dates but no times are often daily means or closing prices, so they get no warning.
        if calendar is None or calendar.whole_days or DAY not in self._hidden or has_daily_example:
            return []
        remedy: Words
        if is_guided:
            consequence = "the series is taken to swing as its guide does"
            remedy = "readings at other hours would show whether it does"
        else:
            consequence = "the answer leaves out any daily cycle"
            remedy = ("if there is one, add readings at other hours; if not, say so with ", Setting("cycle", NO_CYCLE))
        cause = f"all readings are taken at about one time of day, so {consequence}"
        return [Remark("one time of day", cause, remedy, place)]
