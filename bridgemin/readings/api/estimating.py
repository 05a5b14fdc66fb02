"""`estimate`, which says in one call how low a series went between its readings, and the results that Python gets."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from bridgemin.errors import warn_of
from bridgemin.files.arrays import as_second_record, read_arrays
from bridgemin.models.base import Model
from bridgemin.names import ROLES, Closed, Dated
from bridgemin.option_values import repeats_for
from bridgemin.options import ModelOptions, Question
from bridgemin.outputs.report import Report
from bridgemin.readings.advice import warnings_about
from bridgemin.readings.fitting import fit_model
from bridgemin.readings.questions import Answer
from bridgemin.readings.questions.base import Expected
from bridgemin.readings.reports.estimate import answer_for, report_on
from bridgemin.readings.reports.parts import report_of
from bridgemin.readings.rounding import Span

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Ranges = Sequence[float] | Sequence[Sequence[float]]


class Result:
    """What `estimate` or `backtest` returns: the same report that the command of that name gives."""

    def __init__(self, report: Report) -> None:
        warn_of(report.logbook.warnings)
        self._report = report

    def __repr__(self) -> str:
        return self.summary()

    def summary(self) -> str:
        """The answer in a few plain lines, as the command prints it."""
        return "\n".join(self._report.summary)

    def to_frame(self) -> "pd.DataFrame":
        """The command's table, with all its columns."""
        return self._report.tables[self._report.name].frame.copy()

    def plot(self) -> "Figure":
        """The command's plot, as a Matplotlib figure."""
        from bridgemin.outputs.figures.rendering import draw_figure

        (make_figure,) = self._report.figures.values()
        return draw_figure(make_figure())


class EstimateResult(Result):
    """What `estimate` found: a `Result` with these attributes. Times are dates if the series had dates.

    Attributes:
        observed: The lowest reading, or the highest for a maximum. It is NaN for a stretch without readings.
        median: The median of the true extreme. Like its intervals, it is NaN if a censored reading lies on that side.
        hdi: The two ends of its highest-density interval, which is the shortest one, and the one that is printed.
        low: The lower end of its central interval, which leaves equal chances on both sides.
        high: The upper end of that interval.
        t_low: The start of the interval for the time of the extreme.
        t_high: The end of that interval.
        chances: For each level, the chance of having passed it.
        time_past: For each level, the `mean` time spent past it, with `low` and `high`. For dates, in days.
        first_past: For each level, when it was first passed, given that it was: `low`, `median` and `high`.
        time_between: For each range `(low, high)`, the time spent in it, as in `time_past`.
        chances_within: For each range, the chance of never having left it.
        mean: If asked for, the mean over time: its expected value `mean`, with `low` and `high`. Otherwise None.
            The expected value is NaN if a few extreme paths decide it.
        total: The same for the integral over time. For dates, time is in days.
        spells: With `lasting`, for each level: the `chance` of any spell, and their `number` and the `longest`, each
            with `mean`, `low` and `high`.
        areas: With `area`, for each level: the area past it, as in `total`.
        covered: The share of the stretch that lies within the record and outside its outages.
    """

    observed: float
    median: float
    hdi: tuple[float, float]
    low: float
    high: float
    t_low: Any
    t_high: Any
    covered: float
    mean: Expected | None = None
    total: Expected | None = None

    def __init__(self, answer: Answer) -> None:
        super().__init__(report_of("estimate", report_on(answer, as_dates=True)))
        self.chances: dict[float, float] = {}
        self.time_past: dict[float, Expected] = {}
        self.first_past: dict[float, Span] = {}
        self.time_between: dict[tuple[float, float], Expected] = {}
        self.chances_within: dict[tuple[float, float], float] = {}
        self.spells: dict[float, Any] = {}
        self.areas: dict[float, Expected] = {}
        for finding in answer.findings:
            for name, value in finding.attributes().items():
                setattr(self, name, getattr(self, name, {}) | value if isinstance(value, dict) else value)


def estimate(
    t: ArrayLike,
    x: ArrayLike | None = None,
    *,
    maximum: bool = False,
    level: float | Sequence[float] = (),
    since: Any = None,
    until: Any = None,
    confidence: float = 0.95,
    seed: int = 1,
    between: Ranges | None = None,
    hours: str | None = None,
    mean: bool = False,
    weighted: bool = False,
    running: float | str | timedelta | None = None,
    lasting: float | str | timedelta | None = None,
    area: bool = False,
    model: str | None = None,
    sigma2: float | str | None = None,
    log: bool = False,
    floor: float | None = None,
    ceiling: float | None = None,
    noise: float | str | None = None,
    cycle: float | str | timedelta | Sequence[float | str | timedelta] | None = None,
    closed: Closed | None = None,
    dated: Dated | None = None,
    guide: Any = None,
    like: Any = None,
    averaged: Dated | None = None,
) -> EstimateResult:
    """How low a series went between its readings, and when: `fit`, and then `FittedModel.estimate`.

    Args:
        t: A pandas Series, or the times as numbers or dates.
        x: The values, unless `t` is a Series.
        maximum, level, since, until, confidence, seed, between, hours: As for `FittedModel.estimate`.
        mean, weighted, running, lasting, area: Likewise.
        model, sigma2, log, floor, ceiling, noise, cycle, closed, dated, guide, like, averaged: As for `fit`.
    """
    question = Question.among(locals())
    return answer_of(fit_readings(t, x, ModelOptions.among(locals())), question)


def fit_readings(t: ArrayLike, x: ArrayLike | None, options: ModelOptions) -> Model:
    records = {name: as_second_record(getattr(options, name), name) for name in ROLES}
    model = fit_model(read_arrays(t, x, repeats_for(options.noise)), replace(options, **records))
    warn_of(warnings_about(model))
    return model


def answer_of(model: Model, question: Question) -> EstimateResult:
    return EstimateResult(answer_for(question, model.points.names[1], model))
