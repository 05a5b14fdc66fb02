"""One window of a backtest: a model of its kept readings answers each question, and the other rows judge that."""

from typing import NamedTuple

import numpy as np

from bridgemin.analysis.filling import band_at
from bridgemin.analysis.inquiry import Inquiry
from bridgemin.analysis.models import fit_model
from bridgemin.analysis.models.base import Model
from bridgemin.analysis.questions.time_past import time_past
from bridgemin.analysis.stretch import Stretch
from bridgemin.core.backtesting.scoring import SHARES, Guess, Outcome, judge, time_below
from bridgemin.core.backtesting.windows import DenseRecord, Window
from bridgemin.core.base import Ints
from bridgemin.errors import Refusal, refusal
from bridgemin.options import ModelOptions, Question
from bridgemin.series.points import Points

# Filled values are judged at so many of the rows that were left out, evenly spread.
MOST_FILLED = 200


class Thinned(NamedTuple):
    """The rows of one window, those that are `kept` counted from its start, and those as `readings`."""

    dense: DenseRecord
    kept: Ints
    readings: Points


class Trial(NamedTuple):
    """`gap` is about the extreme within the longest gap, and `time` about the time past a level."""

    extreme: Outcome
    gap: Outcome
    time: Guess
    fill: Guess


def cut_out(points: Points, kept: Ints) -> Thinned:
    rows = slice(kept[0], kept[-1] + 1)
    lows, highs = (None if ends is None else ends[rows] for ends in (points.lows, points.highs))
    counts = None if points.counts is None else points.counts[kept]
    readings = Points(points.t[kept], points.x[kept], points.calendar, counts=counts)
    return Thinned(DenseRecord(points.t[rows], points.x[rows], lows, highs), kept - kept[0], readings)


def try_window(thinned: Thinned, options: ModelOptions, question: Question) -> Trial:
    try:
        model = fit_model(thinned.readings, options)
        inquiry = Inquiry(model, question)
        window = Window.cut(thinned.dense, thinned.kept, question.maximum)
        extreme = judge(inquiry.extreme_quantiles(SHARES), window, window.typical_step)
        gap = try_gap(model, thinned, question, window.typical_step)
        return Trial(extreme, gap, try_time(inquiry, thinned), try_fill(model, thinned, question))
    except Refusal as error:
        raise refusal(error.remark.kind, (f"the model {options.name} fails on a window: ", error.remark)) from None


def try_gap(model: Model, thinned: Thinned, question: Question, unit: float) -> Outcome:
    """The gap that leaves out the most rows, or the middle one of several such."""
    lengths = np.diff(thinned.kept)
    longest = np.flatnonzero(lengths == lengths.max())
    ends = thinned.kept[longest[len(longest) // 2] :][:2]
    inquiry = Inquiry(model, question, Stretch(model.points, *thinned.dense.t[ends].tolist()))
    return judge(inquiry.extreme_quantiles(SHARES), Window.cut(thinned.dense, ends, question.maximum), unit)


def try_time(inquiry: Inquiry, thinned: Thinned) -> Guess:
    """The time past the question's level, or else past the readings' own quartile."""
    question, (dense, kept, _) = inquiry.question, thinned
    (level,) = question.level or [float(np.quantile(dense.x[kept], 0.75 if question.maximum else 0.25))]
    heights = level - dense.x if question.maximum else dense.x - level
    mean, low, high = time_past(inquiry, level).duration
    # Sums of the same lengths of time can differ in their last digits.
    rounding = 1e-9 * inquiry.stretch.length
    truth, straight = time_below(dense.t, heights), time_below(dense.t[kept], heights[kept])
    return Guess.of(truth, low - rounding, mean, high + rounding, straight)


def try_fill(model: Model, thinned: Thinned, question: Question) -> Guess:
    dense, kept, _ = thinned
    hidden = np.setdiff1d(np.arange(len(dense.t)), kept)
    hidden = hidden[np.unique(np.linspace(0, len(hidden) - 1, MOST_FILLED).astype(np.int64))]
    straight = np.interp(dense.t[hidden], dense.t[kept], dense.x[kept])
    return Guess.of(dense.x[hidden], *band_at(model, dense.t[hidden], question), straight)
