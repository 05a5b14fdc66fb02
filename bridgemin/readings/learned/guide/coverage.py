"""The times at which a guide covers a series."""

from dataclasses import replace

import numpy as np

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.core.fitting.steps import LONG_GAP
from bridgemin.errors import GUIDE_ELSEWHERE, refusal
from bridgemin.remarks import Remark, counted
from bridgemin.series.points import Points
from bridgemin.series.same_axis import on_axis_of

# A reading in a hole still counts as covered if the guide has a value within this fraction of the series' usual step.
NEAR_ENOUGH = 1 / 8
# The guide is interpolated across a hole unless the hole takes up more than this fraction of a gap between readings.
LONGEST_BRIDGED = 0.5
# A run of equal values is taken for a stuck instrument if so long a run has less than this chance in the whole guide.
STUCK_CHANCE = 1e-3
# The number of steps on each side of a run that show how briskly the guide moves there.
STEPS_BESIDE = 8


class Coverage:
    """Where the guide is known. A *hole* is a gap in the guide that is far longer than usual for it. Raises Refusal.

    A run of values that a stuck instrument has repeated is dropped, and so becomes a hole.

    Attributes:
        guide: The guide, on the series' time axis.
        usual_step: The usual time between the guide's readings.
        holes: A row (start, end) for each hole. The first starts at -inf, and the last ends at inf.
        readings: Whether the guide is known at each reading of the series.
        gaps: Whether the guide has values of its own in the gap before each reading, and after the last.
    """

    def __init__(self, series: Points, guide: Points) -> None:
        self._series, self.guide = series, on_axis_of(guide, series, "guide")
        self.warnings_about_runs = self._drop_stuck_runs()
        t, edges = series.t, np.concatenate([[-np.inf], self.guide.t, [np.inf]])
        lengths = np.diff(edges)
        self.usual_step = self.guide.usual_step
        self.holes = np.column_stack([edges[:-1], edges[1:]])[lengths > LONG_GAP * self.usual_step]
        starts, ends = self.holes.T
        hole, reach = starts.searchsorted(t) - 1, NEAR_ENOUGH * series.usual_step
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

    def _drop_stuck_runs(self) -> list[Remark]:
        guide, runs = self.guide, stuck_runs(self.guide.x)
        if not len(runs):
            return []
        kept = np.full(len(guide.t), True)
        for first, last in runs:
            kept[first + 1 : last + 1] = False
        self.guide = _only(guide, kept)
        first, last = runs[np.diff(runs).argmax()]
        others = f", and repeats itself in {counted(len(runs) - 1, 'other run')}" if len(runs) > 1 else ""
        since, until = map(self._series.label, guide.t[[first, last]])
        cause = f"the guide stays at {guide.x[first]:.15g} from {since} to {until}{others}, as an offline station does"
        return [Remark("stuck guide", f"{cause}; the repeats are taken as missing", place=guide.origin)]

    def leads(self, start: Floats, end: Floats) -> Bools:
        """Whether the guide is used throughout each interval, which must lie within one gap or be a single time.

        A reading belongs to the gap after it.
        """
        starts, ends = self._given_up.T
        is_clear = ends[starts.searchsorted(end) - 1] <= start
        return np.asarray(is_clear & self.gaps[self._series.t.searchsorted(start, "right")])

    def covered(self) -> Points:
        """The series, with only the readings that the guide covers."""
        return _only(self._series, self.readings)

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


def _only(points: Points, kept: Bools) -> Points:
    counts = None if points.counts is None else points.counts[kept]
    return replace(points, t=points.t[kept], x=points.x[kept], counts=counts, lines=None)


def stuck_runs(x: Floats) -> Ints:
    """The first and the last row of each run of equal values that is too long to be chance.

    If the median step nearby is k times the data's resolution, a value repeats by rounding with a chance of about
    1/k. A run at the lowest or the highest value is natural, as a dry spell is.
    """
    steps = np.abs(np.diff(x))
    runs = np.flatnonzero(np.diff(steps == 0, prepend=False, append=False)).reshape(-1, 2)
    values = x[runs[:, 0]]
    runs = runs[(np.diff(runs)[:, 0] >= LONG_GAP) & (x.min() < values) & (values < x.max())]
    if not len(runs):
        return np.empty((0, 2), dtype=np.int64)
    # The step that ends a run is left out, since a stuck instrument then catches up at once.
    beside = np.hstack([runs[:, :1] - 1 - np.arange(STEPS_BESIDE), runs[:, 1:] + 1 + np.arange(STEPS_BESIDE)])
    briskness = np.median(steps[np.clip(beside, 0, len(steps) - 1)], axis=1) / steps[steps > 0].min()
    return np.asarray(runs[np.diff(runs)[:, 0] * np.log(np.maximum(briskness, 1)) > np.log(len(x) / STUCK_CHANCE)])
