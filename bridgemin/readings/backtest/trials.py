"""The backtest: keep a few readings of a dense record, and compare every kind of answer with what was left out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from bridgemin.errors import bad_value
from bridgemin.logbook import Logbook
from bridgemin.models.base import check_values
from bridgemin.names import GIVEN, LEARNED, NO_EXAMPLE
from bridgemin.options import ModelOptions, Question
from bridgemin.readings.advice import advise_closing
from bridgemin.readings.backtest.options import Schedule
from bridgemin.readings.backtest.scoring import Guess, Ratio, Scorecard, error_bar
from bridgemin.readings.backtest.trial import Trial, cut_out, try_window
from bridgemin.readings.backtest.windows import Windows, plan_windows
from bridgemin.readings.fitting import fit_model
from bridgemin.remarks import Remark, Setting
from bridgemin.series.open_clock import without_weekends
from bridgemin.series.points import Points

# The most windows for `learned` when it is compared with other models, as it is ten times slower. Alone it gets all.
MOST_SLOW_WINDOWS = 40
# The name of the row of `learned` with each kind of second record.
ROW_NAMES = {"guide": "guided", "like": "like"}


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
