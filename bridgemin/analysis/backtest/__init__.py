"""The backtest: keep a few readings of a dense record, and compare every kind of answer with what was left out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from bridgemin.analysis.backtest.thinning import Windows, plan_windows
from bridgemin.analysis.backtest.trial import Trial, cut_out, try_window
from bridgemin.analysis.models.base import check_values
from bridgemin.core.backtesting.scoring import Guess, Scorecard, error_bar
from bridgemin.errors import bad_value
from bridgemin.names import GIVEN, LEARNED
from bridgemin.options import ModelOptions, Question, Schedule
from bridgemin.remarks import Remark
from bridgemin.series.points import Points

# `learned` takes ten times as long as the others. Beside them it gets this many windows, and alone it gets all.
MOST_SLOW_WINDOWS = 40


class Marks(NamedTuple):
    """How one model did on each question, over all windows."""

    extreme: Scorecard
    gap: Scorecard
    time: Guess
    fill: Guess

    @classmethod
    def of(cls, trials: Sequence[Trial]) -> "Marks":
        extremes, gaps, times, fills = zip(*trials, strict=True)
        return cls(Scorecard(extremes), Scorecard(gaps), Guess.over(times), Guess.over(fills))


@dataclass(frozen=True)
class Trials:
    """A finished backtest."""

    points: Points
    question: Question
    windows: Windows
    marks: Mapping[str, Marks]
    warnings: list[Remark]

    def error_bar(self, model: str, coverage: float) -> tuple[float, float]:
        return error_bar(coverage, min(self.windows.independent, self.marks[model].extreme.windows))

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for name, (extreme, gap, time, fill) in self.marks.items():
            low, high = self.error_bar(name, extreme.coverage())
            row = {"model": name, "windows": extreme.windows, "coverage": extreme.coverage()}
            row |= {"coverage_low": low, "coverage_high": high, "beyond": extreme.beyond, "score": extreme.score}
            row |= {"width": extreme.width, "gap_coverage": gap.coverage(), "gap_width": gap.width}
            row |= {f"time_{column}": value for column, value in time._asdict().items()}
            rows.append(row | {f"fill_{column}": value for column, value in fill._asdict().items()})
        return rows


def run_trials(
    points: Points,
    schedule: Schedule,
    models: Sequence[ModelOptions],
    question: Question,
    for_each: Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]] = map,
) -> Trials:
    """`for_each` is like `map`, and may share the windows among processes. Raises Refusal."""
    if len(question.level) > 1:
        raise bad_value("a backtest takes one level", "level")
    check_values(points, models[0])
    windows = plan_windows(points, schedule)
    stretches = [cut_out(points, kept) for kept in windows.kept]
    marks = {}
    for options in models:
        name = f"{options.sigma2:g}" if options.name == GIVEN else options.name
        own = stretches
        if name == LEARNED and len(models) > 1 and len(own) > MOST_SLOW_WINDOWS:
            own = [own[index * len(own) // MOST_SLOW_WINDOWS] for index in range(MOST_SLOW_WINDOWS)]
        marks[name] = Marks.of(list(for_each(partial(try_window, options=options, question=question), own)))
    return Trials(points, question, windows, marks, [*points.warnings, *windows.warnings])
