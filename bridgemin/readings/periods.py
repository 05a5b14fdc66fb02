"""Answers the same question for each day, week or other period, from one fitted model."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from bridgemin.core.paths.steps import Paths
from bridgemin.models.base import Model
from bridgemin.options import Question
from bridgemin.progress import tracked
from bridgemin.readings import unread_hours
from bridgemin.readings.paths.blocks import VALUES_KEPT, count_steps, paths_needed, stream, times_to_draw
from bridgemin.readings.paths.inquiry import MOST_GAPS, Inquiry
from bridgemin.readings.questions import Answer
from bridgemin.readings.questions.base import AsTime
from bridgemin.readings.questions.scope import UNREAD_COLUMN
from bridgemin.readings.running_mean import asked_of
from bridgemin.readings.stretch import Stretch
from bridgemin.remarks import Place, Remark, counted
from bridgemin.series.lengths import Length, daily_windows

# The most gaps in a batch of consecutive periods, which share one draw of paths.
GAPS_AT_ONCE = 128


class _Time(float):
    """Marks a cell as a time, so that its column can be turned into dates all at once."""


class Periods:
    """The `columns` of the table of `estimate`, with a row for each period. The first and the last may be cut short."""

    def __init__(self, name: str, model: Model, question: Question, per: Length) -> None:
        model = asked_of(model, question)
        self.name, self.model, self.question, self.per = name, model, question, per
        self.stretch = Stretch.from_since_to_until(model.points.in_own_zone(), question)
        self.columns: dict[str, list[Any]] = {}
        # The length of time that each row covers.
        self.lengths: list[float] = []
        # Only the first warning of each kind and place is kept, so those about the whole stretch are added first.
        of_the_whole = model.warnings_about_times(*self.stretch.spans.T)
        warnings: dict[tuple[str, Place], Remark] = {(one.kind, one.place): one for one in of_the_whole}
        count, periods = self._periods()
        for inquiry in tracked(_inquiries(model, question, periods), count):
            answer = Answer(name, inquiry)
            self.lengths.append(inquiry.stretch.length)
            for column, value in answer.row(lambda times: map(_Time, times)).items():
                self.columns.setdefault(column, []).append(value)
            for warning in answer.warnings:
                warnings.setdefault((warning.kind, warning.place), warning)
        self.warnings = list(map(self._with_row_count, warnings.values()))

    def _periods(self) -> tuple[int, Iterator[Stretch]]:
        """The number of periods, and an iterator over their stretches."""
        whole, hours = self.stretch, self.question.hours
        marks = whole.marks(self.per, self.question, "per")
        if hours is None:
            bounds = np.union1d(marks, [whole.since, whole.until])
            return len(bounds) - 1, (Stretch(whole.points, *ends) for ends in pairwise(map(float, bounds)))
        windows = daily_windows(hours, whole.points.calendar, whole.since, whole.until)
        days = self.per.on_axis(whole.points.calendar, "per")
        if days < 1:
            cuts = np.union1d(windows, marks[(windows[0, 0] < marks) & (marks < windows[-1, 1])])
            pieces = whole.only(windows).gaps(cuts)
            windows = np.column_stack([cuts[pieces], cuts[pieces + 1]])
        # A night stays whole, and belongs to the period in which it starts.
        period = np.arange(len(windows)) if days == 1 else marks.searchsorted(windows[:, 0], "right")
        groups = np.split(windows, np.flatnonzero(np.diff(period)) + 1)
        return len(groups), map(whole.only, groups)

    def _with_row_count(self, warning: Remark) -> Remark:
        if warning.kind != unread_hours.KIND:
            return warning
        marked = self.columns[UNREAD_COLUMN]
        where = "every row" if all(marked) else f"{counted(sum(marked), 'marked row')} of {len(marked):,}"
        return replace(warning, cause=f"in {where}: {warning.cause}")

    def columns_with(self, as_time: AsTime) -> dict[str, Any]:
        times = {name: np.array(cells) for name, cells in self.columns.items() if isinstance(cells[0], _Time)}
        return self.columns | {name: list(as_time(cells)) for name, cells in times.items()}


def _inquiries(model: Model, question: Question, periods: Iterator[Stretch]) -> Iterator[Inquiry]:
    whole = Inquiry(model, question, Stretch.of(model.points.in_own_zone(), question))
    for batch in _batches(periods):
        paths = _shared_paths(model, question, batch)
        for period in batch:
            yield Inquiry(model, question, period, paths, whole)


def _shared_paths(model: Model, question: Question, batch: list[Stretch]) -> Paths | None:
    """Draw paths for a whole batch, or return None if they are too large to hold. Each period then draws its own."""
    own = [(edges := period.edges(), period.gaps(edges)) for period in batch]
    start, end = (np.concatenate([edges[gaps + side] for edges, gaps in own]) for side in (0, 1))
    if len(start) > MOST_GAPS:
        return None
    steps, count = count_steps(model, start, end), paths_needed(question)
    if steps.sum() * count > VALUES_KEPT:
        return None
    rng = stream(question, "periods", start[0])
    return model.draw(times_to_draw(model, start, end), model.parameters(count, rng), rng)


def _batches(periods: Iterator[Stretch]) -> Iterator[list[Stretch]]:
    """Group periods into batches. One outside the record stays alone, as a model may depend on how far it looks."""
    batch: list[Stretch] = []
    gaps = 0
    for period in periods:
        t = period.points.t
        own = len(t[period.readings]) + len(period.spans)
        if period.since < t[0] or period.until > t[-1]:
            own += GAPS_AT_ONCE
        if batch and gaps + own > GAPS_AT_ONCE:
            yield batch
            batch, gaps = [], 0
        batch.append(period)
        gaps += own
    yield batch
