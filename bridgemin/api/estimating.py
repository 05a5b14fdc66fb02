"""`fit` and `estimate`: a model of a series, and how low the series went between its readings."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.analysis.models import fit_model
from bridgemin.analysis.models.base import Model
from bridgemin.analysis.questions import Answer
from bridgemin.analysis.questions.how_far import HowFar
from bridgemin.analysis.questions.passing import Passing
from bridgemin.api.results import Result, warn_of
from bridgemin.experiments.estimate import report_answers
from bridgemin.options import ModelOptions, Question
from bridgemin.reading.arrays import read_arrays


class EstimateResult(Result):
    """What `estimate` found: a `Result` with these attributes. Times are dates if the series had dates.

    Attributes:
        observed: The lowest reading, or the highest for a maximum.
        median: The median of the true extreme.
        low: The lower end of its interval.
        high: The upper end.
        t_low: The start of the interval for its time.
        t_high: The end of that interval.
        chances: For each level, the chance of having passed it.
    """

    def __init__(self, answer: Answer) -> None:
        super().__init__(report_answers({answer.name: answer}, as_dates=True))
        found, points = answer[HowFar], answer.inquiry.points
        self.observed = float(points.x[found.best_reading])
        self.low, self.median, self.high = found.value
        self.t_low, self.t_high = points.as_given(np.array([found.time.low, found.time.high]))
        self.chances = dict(answer[Passing].chances)


class FittedModel:
    """What a series may have done between its readings. `fit` makes one, and it answers any number of questions."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def __repr__(self) -> str:
        return f"<FittedModel of {self.summary()}>"

    def summary(self) -> str:
        """What it has learned from the readings, in words."""
        return f"{len(self._model.points.t):,} readings; {self._model.describe()}"

    def estimate(
        self,
        *,
        maximum: bool = False,
        level: float | Sequence[float] | None = None,
        until: Any = None,
        confidence: float = 0.95,
    ) -> EstimateResult:
        """How low the series went between its readings, and when.

        Args:
            maximum: Ask how high it went.
            level: Also give the chance of having passed this value, or each of several.
            until: Look on from the last reading to this time.
            confidence: The probability of both intervals.
        """
        return self._ask(Question.among(locals()))

    def _ask(self, question: Question) -> EstimateResult:
        return EstimateResult(Answer(self._model.points.names[1], self._model, question))


def fit(
    t: ArrayLike, x: ArrayLike | None = None, *, sigma2: float | str | None = None, log: bool = False
) -> FittedModel:
    """Fit a model to some readings. A reason for doubt is raised as a `BridgeminWarning`.

    Args:
        t: A pandas Series, or the times as numbers, dates, periods or durations.
        x: The values, unless `t` is a Series.
        sigma2: How rough the series is: `"local"`, the default, or `"auto"` or a number, as for `ConditionedBridge`.
        log: Model the logarithm of the values, as suits prices. Answers are still in the values' own units.

    Raises:
        ValueError: If there are under two distinct readings, a time has two values, or all values are equal.
    """
    return _fitted(t, x, ModelOptions.among(locals()))


def _fitted(t: ArrayLike, x: ArrayLike | None, options: ModelOptions) -> FittedModel:
    model = fit_model(read_arrays(t, x), options)
    warn_of([*model.points.warnings, *model.doubts()])
    return FittedModel(model)


def estimate(
    t: ArrayLike,
    x: ArrayLike | None = None,
    *,
    maximum: bool = False,
    level: float | Sequence[float] = (),
    until: Any = None,
    log: bool = False,
    confidence: float = 0.95,
    sigma2: float | str = "local",
) -> EstimateResult:
    """How low a series went between its readings, and when: `fit`, and then `FittedModel.estimate`.

    Args:
        t: A pandas Series, or the times as numbers or dates.
        x: The values, unless `t` is a Series.
        maximum, level, until, confidence: As for `FittedModel.estimate`.
        log, sigma2: As for `fit`.
    """
    question = Question.among(locals())
    return _fitted(t, x, ModelOptions.among(locals()))._ask(question)
