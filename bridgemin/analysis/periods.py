"""The same question about each day, week or other period, from one model."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from bridgemin.analysis.inquiry import MOST_GAPS, PATHS, Inquiry, stream
from bridgemin.analysis.models.base import Model
from bridgemin.analysis.questions import Answer
from bridgemin.analysis.questions.base import AsTime
from bridgemin.analysis.stretch import Stretch
from bridgemin.core.base import Floats
from bridgemin.options import Question
from bridgemin.remarks import Place, Remark
from bridgemin.series.lengths import Length

# Periods share one draw of paths until they have this many gaps together.
GAPS_AT_ONCE = 128


class _Time(float):
    """Marks a cell as a time, so that its column can be turned into dates all at once."""


class Periods:
    """The `columns` of the table of `estimate`, with a row for each period. The first and the last may be cut short."""

    def __init__(self, name: str, model: Model, question: Question, per: Length) -> None:
        self.name, self.model, self.question, self.per = name, model, question, per
        self.stretch = stretch = Stretch.of(model.points.in_own_zone(), question)
        bounds = np.union1d(stretch.marks(per, question, "per"), [stretch.since, stretch.until])
        self.columns: dict[str, list[Any]] = {}
        warnings: dict[tuple[str, Place], Remark] = {}
        for inquiry in _each_period(model, question, stretch, bounds):
            answer = Answer(name, inquiry)
            for column, value in answer.row(lambda times: map(_Time, times)).items():
                self.columns.setdefault(column, []).append(value)
            for warning in answer.warnings:
                warnings.setdefault((warning.kind, warning.place), warning)
        self.warnings = list(warnings.values())

    def columns_with(self, as_time: AsTime) -> dict[str, Any]:
        times = {name: np.array(cells) for name, cells in self.columns.items() if isinstance(cells[0], _Time)}
        return self.columns | {name: list(as_time(cells)) for name, cells in times.items()}


def _each_period(model: Model, question: Question, whole: Stretch, bounds: Floats) -> Iterator[Inquiry]:
    periods = (whole._replace(since=since, until=until) for since, until in pairwise(map(float, bounds)))
    for batch in _batches(periods):
        edges = np.unique(np.concatenate([period.edges() for period in batch]))
        paths = model.draw(edges, PATHS, stream(question, "periods", edges[0])) if len(edges) <= MOST_GAPS + 1 else None
        for period in batch:
            yield Inquiry(model, question, period, paths)


def _batches(periods: Iterator[Stretch]) -> Iterator[list[Stretch]]:
    """A period outside the record stands alone, since a model may depend on how far it is asked to look."""
    batch: list[Stretch] = []
    gaps = 0
    for period in periods:
        t, readings = period.points.t, period.readings
        own = readings.stop - readings.start + 1
        if period.since < t[0] or period.until > t[-1]:
            own += GAPS_AT_ONCE
        if batch and gaps + own > GAPS_AT_ONCE:
            yield batch
            batch, gaps = [], 0
        batch.append(period)
        gaps += own
    yield batch
