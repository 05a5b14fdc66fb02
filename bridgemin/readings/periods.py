"""Cuts a stretch into days, weeks or other periods, and puts the same question to one fitted model about each."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.paths.steps import Paths
from bridgemin.models.base import Model
from bridgemin.options import Question
from bridgemin.readings.paths.blocks import VALUES_KEPT, count_steps, paths_needed, stream, times_to_draw
from bridgemin.readings.paths.inquiry import MOST_GAPS, Inquiry
from bridgemin.readings.stretch import Stretch
from bridgemin.series.lengths import Length, daily_windows

# The most gaps in a batch of consecutive periods, which share one draw of paths.
GAPS_AT_ONCE = 128


def periods_of(whole: Stretch, question: Question, per: Length) -> list[Stretch]:
    """The periods of a stretch, or of the hours in it that are asked about. The first and the last may be cut short."""
    marks = whole.marks(per, question, "per", with_outer=True)
    periods = _cut(whole, marks[(whole.since <= marks) & (marks <= whole.until)], question, per)
    for end in (0, -1):
        # The whole period that this one starts in.
        spans = marks[None, max(0, int(marks.searchsorted(periods[end].since, "right")) - 1) :][:, :2]
        if question.hours is not None and spans.size == 2:
            spans = daily_windows(question.hours, whole.points.calendar, *spans[0])
        periods[end] = periods[end]._replace(whole_length=float(np.diff(spans).sum()))
    return periods


def _cut(whole: Stretch, marks: Floats, question: Question, per: Length) -> list[Stretch]:
    if question.hours is None:
        bounds = np.union1d(marks, [whole.since, whole.until]).tolist()
        return [whole._replace(since=since, until=until) for since, until in pairwise(bounds)]
    windows = daily_windows(question.hours, whole.points.calendar, whole.since, whole.until)
    days = per.on_axis(whole.points.calendar, "per")
    if days < 1:
        cuts = np.union1d(windows, marks[(windows[0, 0] < marks) & (marks < windows[-1, 1])])
        pieces = whole.only(windows).gaps(cuts)
        windows = np.column_stack([cuts[pieces], cuts[pieces + 1]])
    # A night stays whole, and belongs to the period in which it starts.
    period = np.arange(len(windows)) if days == 1 else marks.searchsorted(windows[:, 0], "right")
    return list(map(whole.only, np.split(windows, np.flatnonzero(np.diff(period)) + 1)))


def inquiries_into(periods: list[Stretch], whole: Inquiry) -> Iterator[Inquiry]:
    for batch in _batches(periods):
        paths = _shared_paths(whole.model, whole.question, batch)
        for period in batch:
            yield Inquiry(whole.model, whole.question, period, paths, whole)


def _shared_paths(model: Model, question: Question, batch: list[Stretch]) -> Paths | None:
    """Draw paths for a whole batch, or return None if they are too large to hold. Each period then draws its own."""
    own = [(edges := period.edges(), period.gaps(edges)) for period in batch]
    start, end = (np.concatenate([edges[gaps + side] for edges, gaps in own]) for side in (0, 1))
    if len(start) > MOST_GAPS or model.is_known_in(start, end):
        return None
    steps, count = count_steps(model, start, end), paths_needed(question)
    if steps.sum() * count > VALUES_KEPT:
        return None
    rng = stream(question, "periods", start[0])
    return model.draw(times_to_draw(model, start, end), model.parameters(count, rng), rng)


def _batches(periods: list[Stretch]) -> Iterator[list[Stretch]]:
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
