"""The running mean of a series, as a model of its own, so that every question can be asked of it.

It is the difference of two running areas, divided by the window's length. A window belongs to the time of its end.
"""

from functools import cached_property
from typing import Any

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.scale import IDENTITY
from bridgemin.core.paths.steps import Paths
from bridgemin.errors import bad_value
from bridgemin.models.base import Derived, Model, Outline
from bridgemin.models.facts import NO_TIMES
from bridgemin.options import Question
from bridgemin.readings.advice import warn_of_one_weekday
from bridgemin.readings.paths.blocks import VALUES_IN_A_BLOCK, times_for_curved_scale, times_to_draw
from bridgemin.readings.period_means import PeriodMeans
from bridgemin.readings.rounding import without_rounding_errors
from bridgemin.readings.stretch import Stretch
from bridgemin.remarks import Remark
from bridgemin.series.lengths import Length

# A running mean is smooth. With this many steps to a window, what it does within a step is negligible.
STEPS_IN_A_WINDOW = 8
# A step's sd relative to its rise. With an sd of 0, the formulas for bridges could not tell where it crosses a level.
NEARLY_STRAIGHT = 1e-8
# The most windows that may fit side by side in a stretch with fewer readings. That many take about a minute to draw.
MOST_WINDOWS = 2**13


def asked_of(model: Model, question: Question) -> Model:
    """The model of what the question is about: the series, or its running mean. Raises Refusal."""
    if question.running is None:
        return model
    running = (
        model.running(question.running) if isinstance(model, PeriodMeans) else RunningMean(model, question.running)
    )
    heading = f"The answers are for the running mean over the last {question.running}, and not for the series itself."
    if running.facts.holds_values:
        heading += " A window is named by its last period."
    running.state(subject=f"the mean of {{}} over {question.running}", headings=(*model.facts.headings, heading))
    until = Stretch.from_since_to_until(model, question).until
    if until <= running.facts.span[0]:
        raise bad_value(f"no whole window ends before {model.points.label(until)}", "running")
    stretch = Stretch.of(running, question)
    windows = stretch.length / Length.read(question.running).on_axis(model.points.calendar, "running")
    if not running.facts.holds_values and windows > max(MOST_WINDOWS, len(model.points.t[stretch.readings])):
        cause = f"{windows:.3g} such windows fit into the stretch, far more than its readings, and too many to draw"
        raise bad_value(f"{cause}; give a longer window, or leave this out to ask about the series itself", "running")
    return running


class RunningMean(Derived):
    def __init__(self, series: Model, window: str) -> None:
        super().__init__(series)
        self.scale, self.length = IDENTITY, Length.read(window).on_axis(series.points.calendar, "running")
        # Only whole windows count.
        first, last = series.facts.span[0] + self.length, series.facts.span[1]
        self.state(span=(first, last), limits=(first, series.facts.limits[1]), has_readings=False)
        # The running mean of held values is straight, except where a window starts or ends on a reading.
        turns = series.points.t + self.length if series.facts.holds_values else NO_TIMES
        self.state(turns=turns, holds_values=False, is_fine=True)
        # A mean over a day or more has no time of day.
        self.state(may_repeat_daily=series.facts.may_repeat_daily and self.length < 1)

    def bounded(self, values: Any) -> Any:
        """The mean of held values stays within their range, though its nearly straight steps may stray by 1e-16."""
        if self.inner.facts.holds_values:
            return np.clip(values, self.points.x.min(), self.points.x.max())
        return super().bounded(values)

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        in_windows = np.ceil((end - start) / self.length * STEPS_IN_A_WINDOW).astype(np.int64)
        return np.maximum(self.inner.steps_in(start, end), in_windows)

    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        t, starts = self.points.t, times - self.length
        # Windows that overlap form one span. The series is drawn in all the gaps of those spans.
        is_first = np.append(True, starts[1:] > times[:-1])
        since, until = starts[is_first], times[np.roll(is_first, -1)]
        edges = np.unique(np.concatenate([since, until, t[self.points.between(since[0], until[-1])]]))
        gaps = np.flatnonzero(edges[:-1] < until[since.searchsorted(edges[:-1], "right") - 1])
        spans = edges[gaps], edges[gaps + 1]
        also_at = np.unique(np.concatenate([times, starts, times_for_curved_scale(self.inner, *spans)]))
        grid = times_to_draw(self.inner, *spans, also_at)
        width, means = max(1, VALUES_IN_A_BLOCK // len(grid)), []
        for first in range(0, len(parameters), width):
            steps = self.inner.draw(grid, parameters[first : first + width], rng).within(edges, gaps)
            drawn = steps.draw_means(self.bounded, rng)
            areas = np.zeros((len(drawn) + 1, drawn.shape[1]))
            np.cumsum(steps.lengths[:, None] * drawn, axis=0, out=areas[1:])
            means.append(areas[steps.end.searchsorted(times, "right")] - areas[steps.start.searchsorted(starts)])
        y = np.hstack(means) / self.length
        if self.inner.facts.holds_values:
            y = without_rounding_errors(y)
        return Paths(times, y, NEARLY_STRAIGHT * np.abs(np.diff(y, axis=0)), IDENTITY)

    @cached_property
    def _outline(self) -> Outline | None:
        """The running mean of the straight lines between readings, give or take that of the series' own outline."""
        t, x = self.points.t, self.points.x
        outline = self.inner.outline(slice(0, len(t)))
        if outline is None:
            return None
        spreads = outline.spreads(self.inner.scale)

        def running(of_gaps: Floats) -> Floats:
            areas = np.append(0, np.cumsum(np.diff(t) * of_gaps))
            return np.asarray((areas - np.interp(t - self.length, t, areas)) / self.length)

        sd = spreads * np.minimum(1, np.diff(t) / self.length)
        return Outline(x[0] + running((x[:-1] + x[1:]) / 2 - x[0]), sd, error=float(running(spreads).max()))

    def outline(self, rows: slice) -> Outline | None:
        return self._outline and self._outline.of_readings(rows)

    def is_known_in(self, start: Floats, end: Floats) -> bool:
        return self.inner.is_known_in(start - self.length, end)

    def warnings_in(self, start: Floats, end: Floats) -> list[Remark]:
        t = self.points.t
        earlier = np.union1d([start[0] - self.length, start[0]], t[(start[0] - self.length < t) & (t < start[0])])
        in_windows = self.inner.warnings_in(np.append(earlier[:-1], start), np.append(earlier[1:], end))
        return in_windows + warn_of_one_weekday(self.inner)
