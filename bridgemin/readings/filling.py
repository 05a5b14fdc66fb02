"""The series at times without a reading: its median and interval at each time, or whole sample paths."""

from typing import NamedTuple

import numpy as np

from bridgemin import limits
from bridgemin.core.base import AccuracyError, Bools, Floats
from bridgemin.errors import bad_value
from bridgemin.models.base import ExactModel, Model
from bridgemin.options import Question
from bridgemin.progress import tracked
from bridgemin.readings.advice import advise_bound, warn_of_idle_guide
from bridgemin.readings.paths.blocks import paths_needed, stream
from bridgemin.readings.stretch import Stretch
from bridgemin.readings.unread_hours import UnreadHours
from bridgemin.remarks import Remark
from bridgemin.series.lengths import Length, round_length
from bridgemin.series.same_axis import snapped_to

# The default step puts TIMES_A_GAP times into a median gap or FEWEST_TIMES into the stretch, whichever is finer, but at
# most MOST_TIMES in all. It is then rounded down to a round length.
TIMES_A_GAP = 4
FEWEST_TIMES = 20
MOST_TIMES = 100_000
VALUES_DRAWN_AT_ONCE = 2**22


class Band(NamedTuple):
    low: Floats
    median: Floats
    high: Floats


def even_times(stretch: Stretch, question: Question, every: Length | None) -> Floats:
    if every is None:
        fine = min(float(np.median(np.diff(stretch.points.t))) / TIMES_A_GAP, stretch.length / FEWEST_TIMES)
        every = round_length(max(fine, stretch.length / MOST_TIMES, stretch.points.ends_days), stretch.points.calendar)
    times = stretch.marks(every, question, "every")
    if stretch.is_half_open:
        times = snapped_to(stretch.points.t, times)
        times = times[times < stretch.until]
    if stretch.points.ends_days and question.since is not None:
        # A row is the close of the day that it names.
        times = times[times < stretch.until] + 1
    if not len(times):
        raise bad_value(f"with a step of {every.text}, no round time lies within the stretch", "every")
    return times


def can_be_filled(model: Model, times: Floats, max_gap: Length | None) -> Bools:
    """Whether the model has each time, and it is that of a reading or lies in a gap of at most `max_gap`.

    For a time outside the record, the distance to the nearest reading counts as the gap.
    """
    (earliest, latest), points = model.facts.limits, model.points
    is_defined = (earliest <= times) & (times < latest)
    if max_gap is None:
        return is_defined
    t = points.t
    before = np.where(times < t[0], times, t[np.maximum(t.searchsorted(times, "right") - 1, 0)])
    after = np.where(times > t[-1], times, t[np.minimum(t.searchsorted(times), len(t) - 1)])
    # Rounding error can make a gap of exactly `max_gap` seem slightly longer.
    rounding = 4 * np.spacing(np.maximum(np.abs(before), np.abs(after)))
    return np.asarray(is_defined & (after - before <= max_gap.on_axis(points.calendar, "max_gap") + rounding))


def band_at(model: Model, times: Floats, question: Question, max_gap: Length | None = None) -> Band:
    """The median and pointwise interval at sorted, distinct times. They are NaN in a gap longer than `max_gap`."""
    wanted, band = can_be_filled(model, times, max_gap), np.full((3, len(times)), np.nan)
    if wanted.any():
        band[:, wanted] = model.bounded(_band(model, times[wanted], question))
    if not np.isfinite(band[:, wanted]).all():
        raise AccuracyError("the interval is too wide for double precision; check sigma2 and the units")
    return Band(*band)


def _band(model: Model, times: Floats, question: Question) -> Floats:
    if isinstance(model, ExactModel):
        return model.exact_band(times, question.confidence)
    count, band = 1 if model.is_known_in(times, times) else paths_needed(question), []
    at_once = VALUES_DRAWN_AT_ONCE // count
    starts = range(0, len(times), at_once)
    for start in tracked(starts, len(starts)):
        drawn = _drawn_values(model, times[start : start + at_once], count, stream(question, "band", times[start]))
        band.append(np.quantile(drawn, question.shares, axis=1))
    return np.hstack(band)


def _drawn_values(model: Model, times: Floats, count: int, rng: np.random.Generator) -> Floats:
    at_once = max(1, VALUES_DRAWN_AT_ONCE // len(times))
    parameters, starts = model.parameters(count, rng), range(0, count, at_once)
    groups = (parameters[start : start + at_once] for start in tracked(starts, len(starts)))
    return np.hstack([model.draw(times, group, rng).values_at(times) for group in groups])


def paths_at(
    model: Model, times: Floats, count: int, rng: np.random.Generator, max_gap: Length | None = None
) -> Floats:
    """Draw `count` paths, one in each column, at sorted, distinct times. They are NaN in gaps over `max_gap`."""
    if count * len(times) > limits.PATH_CELLS:
        raise bad_value(
            f"{count:,} paths of {len(times):,} times are over the limit of {limits.PATH_CELLS:,} values", "paths"
        )
    # A model may return similar paths in groups, so they are shuffled to make the first few a fair sample too.
    paths: Floats = model.bounded(_drawn_values(model, times, count, rng)[:, rng.permutation(count)])
    paths[~can_be_filled(model, times, max_gap)] = np.nan
    return paths


class Filling(NamedTuple):
    """The options of `fill`: the step between the times, the number of whole paths, and the longest gap to fill."""

    every: Length | None = None
    paths: int = 0
    max_gap: Length | None = None


class Filled:
    """A series filled in at evenly spaced times: its `band`, and some `paths`, one in each column."""

    def __init__(self, name: str, model: Model, question: Question, filling: Filling) -> None:
        self.name, self.model, self.question = name, model, question
        self.stretch = Stretch.of(model, question, in_own_zone=True)
        self.times = even_times(self.stretch, question, filling.every or model.facts.period)
        self.paths = np.empty((len(self.times), 0))
        if filling.paths:
            rng = np.random.default_rng(question.seed)
            self.paths = paths_at(model, self.times, filling.paths, rng, filling.max_gap)
        self.band = band_at(model, self.times, question, filling.max_gap)


def warnings_about_values(
    model: Model, question: Question, stretch: Stretch, times: Floats, values: Floats
) -> list[Remark]:
    """The warnings about filled values. `values` has a row for each time, which holds quantiles of the series there."""
    warnings, given = stretch.warnings_about_zone(), ~np.isnan(values[:, 0])
    if not given.any():
        return warnings
    warnings += model.warnings_in(times[given], times[given]) + warn_of_idle_guide(model, question)
    hours = UnreadHours.of(model, question)
    between = np.setdiff1d(times[given], model.points.t)
    if hours and hours.hold_most(times[given]) and not model.is_informed_at(between):
        warnings.append(hours.warning)
    return warnings + advise_bound(model, question, float(np.nanmin(values)), float(np.nanmax(values)))
