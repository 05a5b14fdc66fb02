"""The running mean of a series, as a model of its own, so that every question can be asked of it.

It is the difference of two running areas, divided by the window's length. A window belongs to the time of its end.
"""

from functools import cached_property

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.scale import IDENTITY
from bridgemin.core.paths.steps import Paths
from bridgemin.models.base import Model, Outline
from bridgemin.models.traits import Traits
from bridgemin.options import Question
from bridgemin.readings.paths.blocks import VALUES_IN_A_BLOCK, times_for_curved_scale, times_to_draw
from bridgemin.remarks import Remark
from bridgemin.series.lengths import Length

# A running mean is smooth. With this many steps to a window, what it does within a step is negligible.
STEPS_IN_A_WINDOW = 8
# A step's sd relative to its rise. With an sd of 0, the formulas for bridges could not tell where it crosses a level.
NEARLY_STRAIGHT = 1e-4
# The outline allows for a mean that is off by this many sd of the series' own outline.
OUTLINE_SDS = 2


def asked_of(model: Model, question: Question) -> Model:
    """The model of what the question is about: the series, or its running mean."""
    if question.running is None:
        return model
    return RunningMean(model, Length.read(question.running).on_axis(model.points.calendar, "running"))


class RunningMean(Model):
    def __init__(self, series: Model, length: float) -> None:
        super().__init__(series.points, series.options)
        self._series, self._length = series, length
        self.scale, self.sigma2, self.is_guided = IDENTITY, series.sigma2, series.is_guided

    def parameters(self, count: int, rng: np.random.Generator) -> Floats:
        return self._series.parameters(count, rng)

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        in_windows = np.ceil((end - start) / self._length * STEPS_IN_A_WINDOW).astype(np.int64)
        return np.maximum(self._series.steps_in(start, end), in_windows)

    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        t, starts = self.points.t, times - self._length
        # Windows that overlap form one span. The series is drawn in all the gaps of those spans.
        is_first = np.append(True, starts[1:] > times[:-1])
        since, until = starts[is_first], times[np.roll(is_first, -1)]
        edges = np.unique(np.concatenate([since, until, t[self.points.between(since[0], until[-1])]]))
        gaps = np.flatnonzero(edges[:-1] < until[since.searchsorted(edges[:-1], "right") - 1])
        spans = edges[gaps], edges[gaps + 1]
        also_at = np.unique(np.concatenate([times, starts, times_for_curved_scale(self._series, *spans)]))
        grid = times_to_draw(self._series, *spans, also_at)
        width, means = max(1, VALUES_IN_A_BLOCK // len(grid)), []
        for first in range(0, len(parameters), width):
            steps = self._series.draw(grid, parameters[first : first + width], rng).within(edges, gaps)
            middles, sds = steps.mean_values(self.bounded)
            areas = np.zeros((len(middles) + 1, middles.shape[1]))
            drawn = middles + sds * rng.standard_normal(middles.shape)
            np.cumsum(steps.lengths[:, None] * drawn, axis=0, out=areas[1:])
            means.append(areas[steps.end.searchsorted(times, "right")] - areas[steps.start.searchsorted(starts)])
        y = np.hstack(means) / self._length
        return Paths(times, y, NEARLY_STRAIGHT * np.abs(np.diff(y, axis=0)), IDENTITY)

    @cached_property
    def _outline(self) -> Outline | None:
        """The running mean of the straight lines between readings, give or take that of the series' own outline."""
        t, x, scale = self.points.t, self.points.x, self._series.scale
        outline = self._series.outline(slice(0, len(t)))
        if outline is None:
            return None
        higher = np.maximum(outline.y[:-1], outline.y[1:])
        reach = OUTLINE_SDS * outline.sd + outline.sag + outline.bulge + outline.error
        spreads = scale.values(higher + reach) - scale.values(higher) + np.abs(np.diff(x)) / 2

        def running(of_gaps: Floats) -> Floats:
            areas = np.append(0, np.cumsum(np.diff(t) * of_gaps))
            return np.asarray((areas - np.interp(t - self._length, t, areas)) / self._length)

        sd = spreads * np.minimum(1, np.diff(t) / self._length)
        return Outline(x[0] + running((x[:-1] + x[1:]) / 2 - x[0]), sd, error=float(running(spreads).max()))

    def outline(self, rows: slice) -> Outline | None:
        whole = self._outline
        return whole and whole._replace(y=whole.y[rows], sd=whole.sd[rows.start : rows.stop - 1])

    def warnings_about_steps_in(self, start: Floats, end: Floats) -> list[Remark]:
        return self._series.warnings_about_steps_in(start, end)

    def warnings_about_times(self, start: Floats, end: Floats) -> list[Remark]:
        return self._series.warnings_about_times(np.append(start[0] - self._length, start[1:]), end)

    def is_informed_at(self, times: Floats) -> bool:
        return self._series.is_informed_at(times)

    @property
    def may_repeat_daily(self) -> bool:
        # A mean over a day or more has no time of day.
        return self._series.may_repeat_daily and self._length < 1

    @property
    def traits(self) -> Traits | None:
        return self._series.traits
