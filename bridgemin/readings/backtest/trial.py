"""One window of a backtest. A model is fitted to the kept readings, and its answers are checked against all rows."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import GUIDE_ELSEWHERE, Refusal, refusal
from bridgemin.models.base import Model
from bridgemin.names import NO_EXAMPLE
from bridgemin.options import ModelOptions, Question
from bridgemin.readings.backtest.scoring import (
    CONFIDENCE,
    CONFIDENCES,
    SHARES,
    Guess,
    Pair,
    Verdict,
    depths_and_passings,
    judge,
    time_below,
)
from bridgemin.readings.backtest.windows import DenseRecord, Window
from bridgemin.readings.filling import band_at, paths_at
from bridgemin.readings.fitting import fit_model
from bridgemin.readings.paths.blocks import stream
from bridgemin.readings.paths.extremes import shortest_of_draws
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.questions.mean import TimeAverage
from bridgemin.readings.questions.time_past import TimePast
from bridgemin.readings.stretch import Stretch
from bridgemin.series.points import Points
from bridgemin.series.same_axis import on_axis_of

# The most left-out rows at which filled values are checked. They are spread evenly over the window.
MOST_FILLED = 200
# The number of paths at a record's own rows. The tenth lowest and tenth highest of 399 bound exactly a 95% interval.
PATHS_AT_OWN_ROWS = 399


class Thinned(NamedTuple):
    """One window: all its rows, the indices of the `kept` rows counted from its start, and those rows as `readings`."""

    dense: DenseRecord
    kept: Ints
    readings: Points


class Trial(NamedTuple):
    """The results of one window. `gap` is for the extreme in the longest gap, and `time` for the time past a level.

    For `extreme` and `gap`, the truth may lie up to one mean step beyond the record's extreme. The `strict` outcomes
    make no such allowance. Those four are for central intervals, and `printed` is for the one that `estimate` prints.
    """

    extreme: Verdict
    gap: Verdict
    time: Guess
    fill: Guess
    strict: Verdict
    strict_gap: Verdict
    depths: Pair
    passings: Pair
    mean: Guess
    printed: Verdict


def cut_out(points: Points, kept: Ints) -> Thinned:
    rows = slice(kept[0], kept[-1] + 1)
    lows, highs = (None if ends is None else ends[rows] for ends in (points.lows, points.highs))
    counts = None if points.counts is None else points.counts[kept]
    readings = Points(points.t[kept], points.x[kept], points.calendar, counts=counts)
    return Thinned(DenseRecord(points.t[rows], points.x[rows], lows, highs), kept - kept[0], readings)


def try_window(thinned: Thinned, options: ModelOptions, question: Question) -> Trial:
    try:
        model = _fitted(thinned.readings, options)
        inquiry = Inquiry(model, question)
        window = Window.cut(thinned.dense, thinned.kept, question.maximum)
        extreme = judge(inquiry.extreme_quantiles(SHARES), window, window.typical_step)
        gap = try_gap(model, thinned, question, window.typical_step)
        paths, outwards = paths_at_own_rows(model, thinned, question), 1 if question.maximum else -1
        strict, printed = (extreme, gap), judge_printed(inquiry, paths, thinned, window)
        # Price bars give the true extremes, so with them the outcomes above are already strict.
        if thinned.dense.lows is None:
            of_rows = partial(judge_strictly, paths, thinned.dense, question.maximum, window.typical_step)
            strict = of_rows(thinned.kept), of_rows(longest_gap(thinned))
        others = try_time(inquiry, thinned), try_fill(model, thinned, question)
        ratios = depths_and_passings(outwards * thinned.dense.x, outwards * paths, thinned.kept)
        return Trial(extreme, gap, *others, *strict, *ratios, try_mean(inquiry, thinned), printed)
    except Refusal as error:
        raise refusal(error.remark.kind, (f"the model {options.name} fails on a window: ", error.remark)) from None


def _fitted(readings: Points, options: ModelOptions) -> Model:
    """Fit a window's model, without the guide if the guide does not cover the window.

    The window's own times are cut out of an example, which may be the very record that is being tested.
    """
    if isinstance(options.like, Points):
        example = on_axis_of(options.like, readings, "example")
        kept = (example.t < readings.t[0]) | (example.t > readings.t[-1])
        rest = Points(example.t[kept], example.x[kept], example.calendar)
        options = replace(options, like=rest if kept.any() else NO_EXAMPLE)
    try:
        return fit_model(readings, options)
    except Refusal as error:
        if error.remark.kind != GUIDE_ELSEWHERE:
            raise
        return fit_model(readings, replace(options, guide=None))


def paths_at_own_rows(model: Model, thinned: Thinned, question: Question) -> Floats:
    dense, kept, _ = thinned
    paths = paths_at(model, dense.t, PATHS_AT_OWN_ROWS, stream(question, "own rows"))
    if not model.options.noise:
        # The paths must equal the readings to the last digit, since a reading is often the extreme.
        paths[kept] = dense.x[kept, None]
    return paths


def judge_strictly(paths: Floats, dense: DenseRecord, maximum: bool, unit: float, kept: Ints) -> Verdict:
    """Judge the paths' extremes against the record's, over the rows from the first that is `kept` to the last."""
    window, within = Window.cut(dense, kept, maximum), paths[kept[0] : kept[-1] + 1]
    quantiles = np.quantile(within.max(axis=0) if maximum else within.min(axis=0), SHARES, method="weibull")
    return judge(quantiles, replace(window, truth_far=window.truth_near), unit)


def judge_printed(inquiry: Inquiry, paths: Floats, thinned: Thinned, window: Window) -> Verdict:
    """Judge the highest-density interval strictly. Without price bars, it is that of the paths at the record's rows."""
    maximum = inquiry.question.maximum
    if thinned.dense.lows is None:
        extremes = np.sort(paths.max(axis=0) if maximum else paths.min(axis=0))
        ends = shortest_of_draws(extremes, CONFIDENCE, inquiry.exact_best_reading, maximum)
    else:
        ends = inquiry.highest_density_interval
    return judge(np.repeat(ends, len(CONFIDENCES)), replace(window, truth_far=window.truth_near), window.typical_step)


def longest_gap(thinned: Thinned) -> Ints:
    """The ends of the gap that leaves out the most rows, or of the middle one of several such."""
    lengths = np.diff(thinned.kept)
    longest = np.flatnonzero(lengths == lengths.max())
    return thinned.kept[longest[len(longest) // 2] :][:2]


def try_gap(model: Model, thinned: Thinned, question: Question, unit: float) -> Verdict:
    ends = longest_gap(thinned)
    inquiry = Inquiry(model, question, Stretch(model.points, *thinned.dense.t[ends].tolist()))
    return judge(inquiry.extreme_quantiles(SHARES), Window.cut(thinned.dense, ends, question.maximum), unit)


def try_time(inquiry: Inquiry, thinned: Thinned) -> Guess:
    """Score the time past the question's level, or without one, past a quartile of the kept readings."""
    question, (dense, kept, _) = inquiry.question, thinned
    (level,) = question.level or [float(np.quantile(dense.x[kept], 0.75 if question.maximum else 0.25))]
    heights = level - dense.x if question.maximum else dense.x - level
    mean, low, high = TimePast(inquiry, level).spent.duration
    # Sums of the same lengths of time can differ in their last digits.
    rounding = 1e-9 * inquiry.stretch.length
    truth, straight = time_below(dense.t, heights), time_below(dense.t[kept], heights[kept])
    return Guess.of(truth, low - rounding, mean, high + rounding, straight)


def try_mean(inquiry: Inquiry, thinned: Thinned) -> Guess:
    (dense, kept, _), (mean, low, high) = thinned, TimeAverage(inquiry).mean_and_total[0]
    truth, straight = (np.trapezoid(dense.x[rows], dense.t[rows]) / np.ptp(dense.t) for rows in (slice(None), kept))
    return Guess.of(truth, low, mean, high, straight)


def try_fill(model: Model, thinned: Thinned, question: Question) -> Guess:
    dense, kept, _ = thinned
    hidden = np.setdiff1d(np.arange(len(dense.t)), kept)
    hidden = hidden[np.unique(np.linspace(0, len(hidden) - 1, MOST_FILLED).astype(np.int64))]
    straight = np.interp(dense.t[hidden], dense.t[kept], dense.x[kept])
    return Guess.of(dense.x[hidden], *band_at(model, dense.t[hidden], question), straight)
