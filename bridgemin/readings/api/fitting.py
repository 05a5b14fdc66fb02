"""`fit`: a model of a series, which answers any number of questions."""

from collections.abc import Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import warn_of
from bridgemin.files.arrays import finite_vector
from bridgemin.models.base import Model, variance_in_words
from bridgemin.names import Closed, Dated
from bridgemin.option_values import checked, whole
from bridgemin.options import ModelOptions, Question, only_these
from bridgemin.readings.api.estimating import EstimateResult, Ranges, Result, answer_of, fit_readings
from bridgemin.readings.filling import Filling, band_at, even_times, paths_at, warnings_about_values
from bridgemin.readings.reports.estimate import estimate_periods
from bridgemin.readings.reports.fill import fill_series
from bridgemin.readings.reports.parts import report_of
from bridgemin.readings.reports.traits import traits_in_words
from bridgemin.readings.stretch import Stretch, place_in_time
from bridgemin.series.lengths import Length

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Period = float | str | timedelta


class FittedModel:
    """A model of a series between its readings, which `fit` returns. It answers any number of questions.

    A period or a step is a number in units of t. For dates it may also be `"day"`, `"week"`, `"month"`, `"year"`, or a
    duration such as `"90min"`.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._name = model.points.names[1]

    def __repr__(self) -> str:
        return f"<FittedModel of {self.summary()}>"

    def summary(self) -> str:
        """What the model has learned from the readings, in words."""
        model = self._model
        learned = traits_in_words(model) or (variance_in_words(model) if model.facts.sigma2 > 0 else "")
        return " ".join(filter(None, [f"{len(model.points.t):,} readings.", learned, *model.facts.headings]))

    def estimate(
        self,
        *,
        maximum: bool = False,
        level: float | Sequence[float] | None = None,
        since: Any = None,
        until: Any = None,
        confidence: float = 0.95,
        seed: int = 1,
        between: Ranges | None = None,
        hours: str | None = None,
        mean: bool = False,
        weighted: bool = False,
        running: Period | None = None,
        lasting: Period | None = None,
        area: bool = False,
    ) -> EstimateResult:
        """How low the series went between its readings, and when.

        Args:
            maximum: Ask how high it went.
            level: For this value, or each of several: whether it was passed, for how long, and when first.
            since: Ask only about the time from here on. By default that is the first reading.
            until: Ask only about the time up to here. By default that is the last reading.
            confidence: The probability of every interval.
            seed: The seed of the random draws.
            between: For this range `(low, high)`, or each of several: how long the series was in it, and the chance
                that it never left it.
            hours: Ask only about these hours of each day, on the local clock, as in `"22:00-06:00"`.
            mean: Also give the mean over time, and the total.
            weighted: Weight the mean by the guide, as a concentration is by flow. The total is then of their product.
            running: Ask every question of the mean over the last so long, as in `"7d"`, in place of the series.
            lasting: Count the spells past each level that last at least so long, as in `"15min"`.
            area: Also give the area between the series and each level while it is past that level, such as degree-days.
        """
        return answer_of(self._model, Question.among(locals()))

    def estimate_per(self, period: Period, **question: Any) -> "pd.DataFrame":
        """The table of `estimate`, with a row for each period.

        Args:
            period: The length of a period. Periods start at `since`, or without it at round times such as midnight.
            question: The arguments of `estimate`.
        """
        return self._per(period, question).to_frame()

    def fill(self, times: Any = None, *, max_gap: Period | None = None, **question: Any) -> "pd.DataFrame":
        """The `median` of the series at some times, and its interval from `low` to `high`, indexed by time.

        Args:
            times: The times, or the step between evenly spaced ones. By default, a step that suits the readings.
            max_gap: Times in a longer gap between readings keep their row, with NaN.
            question: `since`, `until`, `confidence` and `seed`, as for `estimate`.
        """
        asked = _question(question, "since", "until", "confidence", "seed")
        stretch, distinct, which = self._times(times, asked)
        band = band_at(self._model, distinct, asked, _length("max_gap", max_gap))
        warn_of(warnings_about_values(self._model, asked, stretch, distinct, np.transpose(band)))
        return _by_time(stretch, distinct, which, {"median": band.median, "low": band.low, "high": band.high})

    def paths(
        self,
        times: Any = None,
        count: int = 200,
        rng: np.random.Generator | int | None = 1,
        *,
        max_gap: Period | None = None,
        **stretch: Any,
    ) -> "pd.DataFrame":
        """Sample paths of the whole series, one in each column, indexed by time.

        Args:
            times, max_gap: As for `fill`.
            count: The number of paths.
            rng: A seed or a NumPy generator.
            stretch: `since` and `until`, as for `estimate`.
        """
        asked, count = _question(stretch, "since", "until"), checked("count", whole(1), count)
        span, distinct, which = self._times(times, asked)
        drawn = paths_at(self._model, distinct, count, np.random.default_rng(rng), _length("max_gap", max_gap))
        # Among many paths a few will cross 0, so a bound is advised only if their interval does.
        usual = np.quantile(drawn, asked.shares, axis=1).T
        warn_of(warnings_about_values(self._model, asked, span, distinct, usual))
        return _by_time(span, distinct, which, {f"path_{number}": path for number, path in enumerate(drawn.T, 1)})

    def plot(self, per: Period | None = None, *, paths: int = 0, **question: Any) -> "Figure":
        """A Matplotlib figure of the filled series, or of each period's extreme.

        Args:
            per: The period, as for `estimate_per`. Without one, this is the plot of the command `fill`.
            paths: The number of sample paths to add to the plot of `fill`.
            question: The arguments of `estimate_per`, or of `fill`.
        """
        if per is not None:
            return self._per(per, question).plot()
        filling = Filling(None, checked("paths", whole(0), paths), _length("max_gap", question.pop("max_gap", None)))
        asked = _question(question, "since", "until", "confidence", "seed")
        part = fill_series(asked, filling, self._name, self._model)
        return Result(report_of("fill", part)).plot()

    def _per(self, period: Period, question: dict[str, Any]) -> Result:
        asked, per = _question(question, *vars(Question())), checked("period", Length.read, period)
        return Result(report_of("estimate", estimate_periods(asked, per, self._name, self._model, as_dates=True)))

    def _times(self, times: Any, question: Question) -> tuple[Stretch, Floats, Ints]:
        """The stretch, the sorted distinct times, and the index among those of each time that was asked for."""
        points = self._model.points.in_own_zone()
        if np.ndim(times) == 0:
            stretch = Stretch.of(self._model, question, in_own_zone=True)
            even = even_times(stretch, question, _length("times", times) or self._model.facts.period)
            return stretch, even, np.arange(len(even))
        if question.since is not None or question.until is not None or not len(times):
            raise ValueError("give one time or more, or else a step with since and until")
        t = finite_vector(place_in_time(points, times, "times", is_start=False), "times")
        distinct, which = np.unique(t, return_inverse=True)
        return Stretch(points, distinct[0], distinct[-1]), distinct, which


def _question(given: dict[str, Any], *allowed: str) -> Question:
    return Question.among(only_these(given, *allowed))


def _length(name: str, given: Period | None) -> Length | None:
    return None if given is None else checked(name, Length.read, given)


def _by_time(stretch: Stretch, distinct: Floats, which: Ints, columns: dict[str, Floats]) -> "pd.DataFrame":
    import pandas as pd

    index = pd.Index(stretch.points.as_given(distinct), name=stretch.points.names[0])
    return pd.DataFrame(columns, index).iloc[which]


def fit(
    t: ArrayLike,
    x: ArrayLike | None = None,
    *,
    model: str | None = None,
    sigma2: float | str | None = None,
    log: bool = False,
    floor: float | None = None,
    ceiling: float | None = None,
    noise: float | str | None = None,
    cycle: Period | Sequence[Period] | None = None,
    closed: Closed | None = None,
    dated: Dated | None = None,
    guide: Any = None,
    like: Any = None,
    averaged: Dated | None = None,
) -> FittedModel:
    """Fit a model to some readings. Anything that makes it less reliable is reported as a `BridgeminWarning`.

    Args:
        t: A pandas Series, or the times as numbers, dates, periods or durations.
        x: The values, unless `t` is a Series.
        model: `"learned"`, the default, or `"local"` or `"auto"`, or `"held"` if each value stands until the next.
        sigma2: In place of a model, the variance of a Brownian path. It may also name `"local"` or `"auto"`.
        log: Model the logarithm of the values, as suits prices. Answers are still in the values' own units.
        floor: A value that the series cannot go below. Intervals and paths are clipped to it.
        ceiling: A value that the series cannot go above.
        noise: The sd of a reading's error, or a percentage of the reading such as `"5%"`. Answers are then about the
            true series, and one time may have several readings.
        cycle: The length of a cycle that the series has, such as `"week"` or `"tide"`, or a list of two, or else
            `"none"`. By default cycles are looked for.
        closed: `"weekends"` for a series that stands still on Saturdays and Sundays, which then count as no time.
        dated: `"end"` if a reading with a bare date was taken at the end of that day, as a market's close is. Every
            time is then named by its day. By default, as with `"start"`, a date stands for the start of its day.
        guide: A denser record of a related series, such as the nearest station: a Series, or a pair `(t, x)`. Its
            times and its units need not match those of the series.
        like: A dense example of the same series from another time, given as a guide is. By default a dense record is
            its own example for its outages, and `"none"` rules that out.
        averaged: `"start"` or `"end"` if each value is the mean over the period that starts, or ends, at its time.
            Answers are then about those means, and the model is used only for missing periods.

    Raises:
        ValueError: If there are under two distinct readings, a time has two values, all values are equal, or one lies
            beyond a bound.
    """
    return FittedModel(fit_readings(t, x, ModelOptions.among(locals())))
