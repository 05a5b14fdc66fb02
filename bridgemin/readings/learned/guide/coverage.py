"""The times at which a guide covers a series, and a check that the two are on the same clock."""

from dataclasses import replace

import numpy as np

from bridgemin.core.base import Bools, Floats
from bridgemin.core.fitting.local import LONG_GAP, USUAL_STEP_QUANTILE
from bridgemin.core.gaussian.process import fits_of_batch
from bridgemin.errors import GUIDE_ELSEWHERE, refusal
from bridgemin.readings.learned.inference.mean import Guide
from bridgemin.readings.learned.inference.posterior import Posterior
from bridgemin.remarks import Remark, Setting, counted
from bridgemin.series.points import Points
from bridgemin.series.same_axis import on_axis_of

# A reading in a hole still counts as covered if the guide has a value within this fraction of the series' usual step.
NEAR_ENOUGH = 1 / 8
# The guide is interpolated across a hole unless the hole takes up more than this fraction of a gap between readings.
LONGEST_BRIDGED = 0.5
# The shifts of the guide's clock that are tried, in hours. The first is no shift.
SHIFTS = np.array([0, *range(-24, 0), *range(1, 25)])
HOURS_A_DAY = 24
# The clock is not checked if the guide's usual step is at least this many days, since it cannot resolve hours.
COARSEST_CLOCK = 0.5
# A shift is reported if it lowers the deviance by at least LEAST_GAIN and by at least GAIN_BY_LUCK sqrt(n), since gains
# by chance grow as the square root of the number n of readings.
LEAST_GAIN, GAIN_BY_LUCK = 16, 1.5


class Coverage:
    """Where the guide is known. A *hole* is a gap in the guide that is far longer than usual for it. Raises Refusal.

    Attributes:
        guide: The guide, on the series' time axis.
        usual_step: The usual time between the guide's readings.
        holes: A row (start, end) for each hole. The first starts at -inf, and the last ends at inf.
        readings: Whether the guide is known at each reading of the series.
        gaps: Whether the guide has values of its own in the gap before each reading, and after the last.
    """

    def __init__(self, series: Points, guide: Points) -> None:
        self._series, self.guide = series, on_axis_of(guide, series)
        t, edges = series.t, np.concatenate([[-np.inf], self.guide.t, [np.inf]])
        lengths = np.diff(edges)
        self.usual_step = float(np.quantile(lengths[1:-1], USUAL_STEP_QUANTILE) if len(lengths) > 2 else 0.0)
        self.holes = np.column_stack([edges[:-1], edges[1:]])[lengths > LONG_GAP * self.usual_step]
        starts, ends = self.holes.T
        hole, reach = starts.searchsorted(t) - 1, NEAR_ENOUGH * np.quantile(np.diff(t), USUAL_STEP_QUANTILE)
        self.readings = np.minimum(t - starts[hole], ends[hole] - t) <= reach
        if not self.readings.any():
            spans = [f"from {one.label(one.t[0])} to {one.label(one.t[-1])}" for one in (guide, series)]
            cause = f"the guide covers none of the readings: it runs {spans[0]}, and the series {spans[1]}"
            raise refusal(GUIDE_ELSEWHERE, cause, guide.origin)
        # Outside the series, a hole is compared with the time from the nearest reading to the end of the guide.
        padded = np.concatenate([[min(t[0], edges[1])], t, [max(t[-1], edges[-2])]])
        around = np.diff(padded)[t.searchsorted(starts, "right")]
        is_given_up = ends - starts > LONGEST_BRIDGED * around
        is_given_up[hole[~self.readings]] = True
        self._given_up = self.holes[is_given_up]
        # Without a reading of its own in a gap, the guide adds no information about that gap.
        own = self.guide.t
        self.gaps = np.append(own.searchsorted(t), len(own)) > np.append(0, own.searchsorted(t, "right"))

    def leads(self, start: Floats, end: Floats) -> Bools:
        """Whether the guide is used throughout each interval, which must lie within one gap or be a single time.

        A reading belongs to the gap after it.
        """
        starts, ends = self._given_up.T
        is_clear = ends[starts.searchsorted(end) - 1] <= start
        return np.asarray(is_clear & self.gaps[self._series.t.searchsorted(start, "right")])

    def covered(self) -> Points:
        """The series, with only the readings that the guide covers."""
        series, kept = self._series, self.readings
        counts = None if series.counts is None else series.counts[kept]
        return replace(series, t=series.t[kept], x=series.x[kept], counts=counts, lines=None)

    def warnings(self, start: Floats, end: Floats) -> list[Remark]:
        """Warn of the holes that overlap these intervals, which are sorted."""
        meeting = np.minimum(end.searchsorted(self.holes[:, 0], "right"), len(end) - 1)
        met = self.holes[(self.holes[:, 0] < end[meeting]) & (start[meeting] < self.holes[:, 1])]
        if not len(met):
            return []
        met = np.clip(met, start[0], end[-1])
        since, until = map(self._series.label, met[np.diff(met).argmax()])
        others = f" or in {counted(len(met) - 1, 'shorter gap')}" if len(met) > 1 else ""
        cause = f"the guide has no values from {since} to {until}{others}, so it is of little or no help there"
        return [Remark("holes in the guide", cause, place=self.guide.origin)]

    def warnings_about_clock(self, guide: Guide, led: Posterior, alone: Posterior) -> list[Remark]:
        """Warn if a shifted guide fits far better. Each shift gets its best fit, raw or averaged, by either kernel."""
        calendar = self._series.calendar
        if calendar is None or self.usual_step >= COARSEST_CLOCK:
            return []
        trials = [(alone, guide), (led, guide), (led, led.readings.guide or guide)]
        deviances = np.min([_deviances_of_shifts(*trial) for trial in trials], axis=0)
        best, count = int(deviances.argmin()), len(led.readings.sample)
        if deviances[0] - deviances[best] < max(LEAST_GAIN, GAIN_BY_LUCK * np.sqrt(count)):
            return []
        hours = int(SHIFTS[best])
        cause = (
            f"the guide would fit far better if its times were {counted(abs(hours), 'hour')} "
            f"{'later' if hours > 0 else 'earlier'}, as it would if the two records were in different time zones"
        )
        remedy = ("write both on one clock, or give one an offset and the other its ", Setting("timezone"))
        return [Remark("guide's clock", cause, remedy, self.guide.origin)]


def _deviances_of_shifts(posterior: Posterior, guide: Guide) -> Floats:
    """The deviance of the untransformed values for each of the SHIFTS, minimised over the guide's coefficient."""
    kernel, _, _, fit = posterior.hypotheses[int(posterior.weights.argmax())]
    t, x = posterior.readings.t[posterior.readings.sample], posterior.readings.x[posterior.readings.sample]
    shifted = np.array([guide.at(t - hours / HOURS_A_DAY) for hours in SHIFTS]).T
    y, guides = ((values - x.mean()) / np.ptp(x) for values in (np.tile(x[:, None], len(SHIFTS)), shifted))
    fits = fits_of_batch(kernel, fit.t, y, fit.errors, guides)
    return np.asarray((fits.log_volume + len(t) * np.log(fits.misfit))[0])
