"""The backtest: how often the intervals hold on a dense record."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from bridgemin.analysis.inquiry import Inquiry
from bridgemin.analysis.models import fit_model
from bridgemin.analysis.models.base import Model
from bridgemin.core.backtesting.scoring import Outcome, Scorecard, error_bar, judge
from bridgemin.core.backtesting.windows import (
    ENOUGH_WINDOWS,
    FEWEST_WINDOWS,
    DenseRecord,
    Thinning,
    Window,
    spread_starts,
    suitable_thinning,
)
from bridgemin.errors import Refusal, refusal
from bridgemin.options import ModelOptions, Question, Schedule
from bridgemin.remarks import Remark
from bridgemin.series.points import Points

# More would add little to the error bar, and take more than a few seconds.
MOST_WINDOWS = 500
# Windows that start closer than this share of their length nearly repeat each other.
CLOSEST_STARTS = 0.1


def score_windows(windows: Iterable[Window], fit: Callable[[Points], Model]) -> list[Outcome]:
    """Fit a model to each window's readings alone, and judge its law of the extreme."""
    outcomes = []
    for window in windows:
        inquiry = Inquiry(fit(Points(window.t, window.x)), Question(window.maximum, until=window.until))
        outcomes.append(judge(inquiry.extreme.value, window))
    return outcomes


@dataclass(frozen=True)
class Trials:
    """A finished backtest. `independent` is how many of its windows would fit side by side."""

    points: Points
    question: Question
    thinning: Thinning
    independent: float
    cards: Mapping[str, Scorecard]
    warnings: list[Remark]

    def columns(self) -> dict[str, list[Any]]:
        cards = self.cards.values()
        bars = [error_bar(card.coverage(), self.independent) for card in cards]
        return {
            "model": list(self.cards),
            "windows": [card.windows for card in cards],
            "coverage": [card.coverage() for card in cards],
            "coverage_low": [low for low, _ in bars],
            "coverage_high": [high for _, high in bars],
            "beyond": [card.beyond for card in cards],
            "score": [card.score for card in cards],
        }


def run_trials(
    points: Points,
    schedule: Schedule,
    models: Sequence[ModelOptions],
    question: Question,
    watch: Callable[[list[Window], str], Iterable[Window]] = lambda windows, name: windows,
) -> Trials:
    """`watch` may wrap each model's windows in a progress bar. Raises Refusal if the record does not serve."""
    rows, thinning = len(points.t), suitable_thinning(len(points.t), schedule.readings, schedule.every)
    if rows < thinning.rows_for(FEWEST_WINDOWS):
        cause = (
            f"a backtest that keeps {thinning.readings} readings {thinning.every} rows apart needs at least "
            f"{thinning.rows_for(FEWEST_WINDOWS):,} rows, and {thinning.rows_for(ENOUGH_WINDOWS):,} to say much; "
            f"this record has {rows:,}"
        )
        raise refusal("too few points", cause, points.origin)
    if any(options.log for options in models):
        points.require_logarithms()
    cut = _windows(points, thinning, question.maximum)
    windows = [window for window in cut if window.typical_step > 0]
    if not windows:
        cause = "the kept readings are all equal in every window, so there is nothing to test"
        raise refusal("equal windows", cause, points.origin)

    independent = min(len(windows), (rows - 1) / thinning.span * len(windows) / len(cut))
    warnings = points.warnings
    if len(windows) < len(cut):
        cause = f"left out {len(cut) - len(windows):,} of {len(cut):,} windows, whose readings are all equal"
        warnings.append(Remark("equal windows", cause))
    if independent < ENOUGH_WINDOWS:
        cause = f"only {independent:.0f} windows fit side by side in this record, so the figures are rough"
        warnings.append(Remark("few windows", cause))
    cards = {}
    for options in models:
        name = options.sigma2 if isinstance(options.sigma2, str) else f"{options.sigma2:g}"
        try:
            cards[name] = Scorecard(score_windows(watch(windows, name), partial(fit_model, options=options)))
        except Refusal as error:
            cause_of_failure = (f"sigma2 {name} fails on one of the windows: ", error.remark)
            raise refusal(error.remark.kind, cause_of_failure, points.origin) from None
    return Trials(points, question, thinning, independent, cards, warnings)


def _windows(points: Points, thinning: Thinning, maximum: bool) -> list[Window]:
    record, rows = DenseRecord(points.t, points.x, points.lows, points.highs), len(points.t)
    count = min(MOST_WINDOWS, 1 + int((rows - thinning.span - 1) / (CLOSEST_STARTS * thinning.span)))
    kept = thinning.every * np.arange(thinning.readings)
    return [Window.cut(record, start + kept, maximum) for start in spread_starts(rows, thinning.span, count)]
