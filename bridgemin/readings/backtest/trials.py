"""The backtest: keep a few readings of a dense record, and compare every kind of answer with what was left out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import GUIDE_ELSEWHERE, Refusal, bad_value, refusal
from bridgemin.logbook import Logbook
from bridgemin.models.base import Model, check_values
from bridgemin.names import GIVEN, LEARNED, NO_EXAMPLE
from bridgemin.options import ModelOptions, Question
from bridgemin.readings.advice import advise_closing
from bridgemin.readings.backtest.options import Schedule
from bridgemin.readings.backtest.scoring import (
    CONFIDENCE,
    CONFIDENCES,
    SHARES,
    Guess,
    Pair,
    Ratio,
    Scorecard,
    WindowScore,
    depths_and_passings,
    error_bar,
    judge,
    time_below,
)
from bridgemin.readings.backtest.windows import DenseRecord, Window, Windows, plan_windows
from bridgemin.readings.filling import band_at, paths_at
from bridgemin.readings.fitting import fit_model
from bridgemin.readings.paths.blocks import stream
from bridgemin.readings.paths.extremes import shortest_of_draws
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.questions.mean import TimeAverage
from bridgemin.readings.questions.time_past import TimePast
from bridgemin.readings.stretch import Stretch
from bridgemin.remarks import Remark, Setting
from bridgemin.series.open_clock import without_weekends
from bridgemin.series.points import Points
from bridgemin.series.same_axis import on_axis_of

# The most left-out rows at which filled values are checked. They are spread evenly over the window.
MOST_FILLED = 200
# The number of paths at a record's own rows. The tenth lowest and tenth highest of 399 bound exactly a 95% interval.
PATHS_AT_OWN_ROWS = 399
# The most windows for `learned` when it is compared with other models, as it is ten times slower. Alone it gets all.
MOST_SLOW_WINDOWS = 40
# The name of the row of `learned` with each kind of second record.
ROW_NAMES = {"guide": "guided", "like": "like"}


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

    extreme: WindowScore
    gap: WindowScore
    time: Guess
    fill: Guess
    strict: WindowScore
    strict_gap: WindowScore
    depths: Pair
    passings: Pair
    mean: Guess
    printed: WindowScore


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


def judge_strictly(paths: Floats, dense: DenseRecord, maximum: bool, unit: float, kept: Ints) -> WindowScore:
    """Judge the paths' extremes against the record's, over the rows from the first that is `kept` to the last."""
    window, within = Window.cut(dense, kept, maximum), paths[kept[0] : kept[-1] + 1]
    quantiles = np.quantile(within.max(axis=0) if maximum else within.min(axis=0), SHARES, method="weibull")
    return judge(quantiles, replace(window, truth_far=window.truth_near), unit)


def judge_printed(inquiry: Inquiry, paths: Floats, thinned: Thinned, window: Window) -> WindowScore:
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


def try_gap(model: Model, thinned: Thinned, question: Question, unit: float) -> WindowScore:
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


class Marks(NamedTuple):
    """One model's scores on each question, over all windows."""

    extreme: Scorecard
    gap: Scorecard
    time: Guess
    fill: Guess
    strict: Scorecard
    strict_gap: Scorecard
    depths: Ratio
    passings: Ratio
    mean: Guess
    printed: Scorecard

    @classmethod
    def of(cls, trials: Sequence[Trial], independent: float) -> "Marks":
        extremes, gaps, times, fills, strict, strict_gaps, depths, passings, means, printed = zip(*trials, strict=True)
        scores = Scorecard(extremes), Scorecard(gaps), Guess.over(times), Guess.over(fills)
        of_depths, of_passings = (Ratio.of(pairs, min(independent, len(trials))) for pairs in (depths, passings))
        strict_scores = Scorecard(strict), Scorecard(strict_gaps)
        return cls(*scores, *strict_scores, of_depths, of_passings, Guess.over(means), Scorecard(printed))


@dataclass(frozen=True)
class Trials:
    """A finished backtest."""

    points: Points
    question: Question
    windows: Windows
    marks: Mapping[str, Marks]
    logbook: Logbook

    def error_bar(self, model: str, coverage: float) -> tuple[float, float]:
        return error_bar(coverage, min(self.windows.independent, self.marks[model].extreme.windows))

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for name, (extreme, gap, time, fill, strict, strict_gap, depths, passings, mean, printed) in self.marks.items():
            row = {"model": name, "windows": extreme.windows} | self._columns(name, extreme, gap)
            row |= {f"time_{column}": value for column, value in time._asdict().items()}
            row |= {f"fill_{column}": value for column, value in fill._asdict().items()}
            row |= {f"strict_{column}": value for column, value in self._columns(name, strict, strict_gap).items()}
            row |= {"depth_ratio": depths.value, "passings_ratio": passings.value}
            row |= {f"mean_{column}": value for column, value in mean._asdict().items()}
            rows.append(row | {f"hdi_{column}": value for column, value in self._columns(name, printed).items()})
        return rows

    def _columns(self, model: str, extreme: Scorecard, gap: Scorecard | None = None) -> dict[str, Any]:
        low, high = self.error_bar(model, extreme.coverage())
        columns = {"coverage": extreme.coverage(), "coverage_low": low, "coverage_high": high, "beyond": extreme.beyond}
        columns |= {"score": extreme.score, "width": extreme.width}
        return columns | ({"gap_coverage": gap.coverage(), "gap_width": gap.width} if gap else {})


def run_trials(
    points: Points,
    schedule: Schedule,
    models: Sequence[ModelOptions],
    question: Question,
    records: Mapping[str, Any],
    for_each: Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]] = map,
) -> Trials:
    """Run a backtest of each model. Raises Refusal if the record or the options do not allow it.

    `for_each` is like `map`, and may use several processes. `records` has the options `guide` and `like` as they
    were read. `learned` is tried without such a record, and with it.
    """
    if len(question.level) > 1:
        raise bad_value("a backtest takes one level", "level")
    check_values(points, models[0])
    if models[0].closed:
        points = without_weekends(points)
    logbook = Logbook(notes=list(points.logbook.notes), warnings=[*points.warnings, *advise_closing(points)])
    windows = plan_windows(points, schedule, logbook)
    stretches = [cut_out(points, kept) for kept in windows.kept]
    marks = {}
    like = None if records["like"] is None else NO_EXAMPLE
    named = {
        f"{one.sigma2:g}" if one.name == GIVEN else one.name: replace(one, guide=None, like=like) for one in models
    }
    for option, name in ROW_NAMES.items():
        if isinstance(records[option], Points):
            if LEARNED not in named:
                raise bad_value(("only ", Setting("model", LEARNED), " can allow for this"), option)
            named[name] = replace(named[LEARNED], **{option: records[option]})
            without = _warnings_of_one_fit(points, windows, named[LEARNED])
            logbook.warnings += [
                one for one in _warnings_of_one_fit(points, windows, named[name]) if one not in without
            ]
    for name, options in named.items():
        own = stretches
        if options.name == LEARNED and len(models) > 1 and len(own) > MOST_SLOW_WINDOWS:
            own = [own[index * len(own) // MOST_SLOW_WINDOWS] for index in range(MOST_SLOW_WINDOWS)]
        trials = list(for_each(partial(try_window, options=options, question=question), own))
        marks[name] = Marks.of(trials, windows.independent)
    return Trials(points, question, windows, marks, logbook)


def _warnings_of_one_fit(points: Points, windows: Windows, options: ModelOptions) -> list[Remark]:
    """The warnings of a fit to the whole record, thinned as the windows are. They show what a guide or example adds."""
    every = max(2, int(np.median(np.diff(windows.kept[0]))))
    readings = cut_out(points, np.arange(0, len(points.t), every)).readings
    model = fit_model(readings, options)
    return [*model.warnings(), *model.warnings_in(readings.t[:-1], readings.t[1:])]
