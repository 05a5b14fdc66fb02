"""What the series was at times without a reading: its median and interval there, or whole possible paths."""

from typing import NamedTuple

import numpy as np

from bridgemin import limits
from bridgemin.analysis.advice import advise_bound
from bridgemin.analysis.inquiry import PATHS, stream
from bridgemin.analysis.models.base import Model
from bridgemin.analysis.stretch import Stretch
from bridgemin.core.base import AccuracyError, Floats
from bridgemin.errors import bad_value
from bridgemin.options import Question
from bridgemin.remarks import Remark
from bridgemin.series.lengths import Length, round_length

# Unless a step is given, it is a round one that puts at least this many times into a usual gap, and in the stretch.
TIMES_A_GAP = 4
FEWEST_TIMES = 20
MOST_TIMES = 100_000
TIMES_DRAWN_AT_ONCE = 512
VALUES_DRAWN_AT_ONCE = 2**22


class Band(NamedTuple):
    low: Floats
    median: Floats
    high: Floats


def even_times(stretch: Stretch, question: Question, every: Length | None) -> Floats:
    if every is None:
        fine = min(float(np.median(np.diff(stretch.points.t))) / TIMES_A_GAP, stretch.length / FEWEST_TIMES)
        every = round_length(max(fine, stretch.length / MOST_TIMES), stretch.points.calendar)
    times = stretch.marks(every, question, "every")
    if not len(times):
        raise bad_value(f"no round time of a step of {every.text} lies within the stretch", "every")
    return times


def band_at(model: Model, times: Floats, question: Question) -> Band:
    """At sorted, distinct times, each taken alone."""
    band = model.exact_band(times, question.confidence)
    if band is None:
        band = np.empty((3, len(times)))
        for start in range(0, len(times), TIMES_DRAWN_AT_ONCE):
            part = slice(start, start + TIMES_DRAWN_AT_ONCE)
            drawn = model.draw(times[part], PATHS, stream(question, "band", times[start])).values_at(times[part])
            band[:, part] = np.quantile(drawn, question.shares, axis=1)
    if not np.isfinite(band := model.bounded(band)).all():
        raise AccuracyError("the interval is too wide for double precision; check sigma2 and the units")
    return Band(*band)


def paths_at(model: Model, times: Floats, count: int, rng: np.random.Generator) -> Floats:
    """A row for each of these sorted, distinct times, and a column for each path."""
    if count * len(times) > limits.PATH_CELLS:
        raise bad_value(
            f"{count:,} paths of {len(times):,} times are over the limit of {limits.PATH_CELLS:,} values", "paths"
        )
    at_once = max(1, VALUES_DRAWN_AT_ONCE // len(times))
    parts = [model.draw(times, min(at_once, count - done), rng).values_at(times) for done in range(0, count, at_once)]
    # A model may draw its paths in groups, and the first few must be a fair sample too.
    return np.asarray(model.bounded(np.hstack(parts)[:, rng.permutation(count)]))


class Filled:
    """A series at even times: its `band`, and so many `paths`, a column each."""

    def __init__(self, name: str, model: Model, question: Question, every: Length | None, count: int) -> None:
        self.name, self.model, self.question = name, model, question
        self.stretch = Stretch.of(model.points.in_own_zone(), question)
        self.times = even_times(self.stretch, question, every)
        self.paths = np.empty((len(self.times), 0))
        if count:
            self.paths = paths_at(model, self.times, count, np.random.default_rng(question.seed))
        self.band = band_at(model, self.times, question)
        self.warnings = doubts_about_band(model, question, self.stretch, self.band)


def doubts_about_band(model: Model, question: Question, stretch: Stretch, band: Band) -> list[Remark]:
    doubts = [*stretch.doubts_about_zone(), *model.doubts_about(stretch.since, stretch.until)]
    return doubts + advise_bound(model, question, float(band.low.min()), float(band.high.max()))
