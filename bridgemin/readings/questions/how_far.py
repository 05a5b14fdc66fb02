"""How low or how high the series went, when, and where another reading would help most."""

from dataclasses import dataclass
from math import nan
from typing import Any

import numpy as np

from bridgemin.core.base import AccuracyError
from bridgemin.errors import quoted
from bridgemin.models.advice import advise_logarithm
from bridgemin.readings.advice import hint_of_more
from bridgemin.readings.questions.base import AsTime, Finding, Span
from bridgemin.remarks import Remark, Setting


@dataclass
class HowFar(Finding):
    def __post_init__(self) -> None:
        inquiry, question = self.inquiry, self.inquiry.question
        self.value = Span(*inquiry.extreme_quantiles(question.shares).tolist())
        rests_on_a_bound = any(end in inquiry.model.options.bounds for end in (self.value.low, self.value.high))
        if not (np.isfinite(self.value).all() and (self.value.low < self.value.high or rests_on_a_bound)):
            raise AccuracyError(
                "the interval is too narrow or too wide for double precision; check sigma2 and the units"
            )
        self.time = Span(*inquiry.extreme.time.ppf(question.shares).tolist())
        self.gap_to_read = int(inquiry.extreme.gains.argmax())
        self.t = inquiry.points.t[inquiry.stretch.readings]
        self.t_observed, self.observed = inquiry.best_reading

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        inquiry, gap = self.inquiry, self.gap_to_read
        ends = self.t[[0, -1]] if len(self.t) else (nan, nan)
        first, last, best, next_from, next_to = as_time(
            np.array([*ends, self.t_observed, *inquiry.edges[gap : gap + 2]])
        )
        t_low, t_high = as_time(np.array([self.time.low, self.time.high]))
        (t_median,) = as_time(np.array([self.time.median]))
        return {
            "points": len(self.t),
            "t_first": first,
            "t_last": last,
            "observed": self.observed,
            "median": self.value.median,
            "low": self.value.low,
            "high": self.value.high,
            "t_low": t_low,
            "t_high": t_high,
            "t_median": t_median,
            "t_observed": best,
            "next_from": next_from,
            "next_to": next_to,
            "confidence": inquiry.question.confidence,
            "sigma2": inquiry.model.sigma2,
        }

    def warnings(self) -> list[Remark]:
        model, question, points = self.inquiry.model, self.inquiry.question, self.inquiry.points
        warnings = advise_logarithm(model, question)
        stretch = self.inquiry.stretch
        if not model.is_guided or model.warnings_about_times(*stretch.spans.T):
            warnings += hint_of_more(points, self.t_observed, (stretch.since, stretch.until), question.maximum)
        bars, kind = (points.highs, "high") if question.maximum else (points.lows, "low")
        if bars is not None and len(self.t):
            bars = bars[stretch.readings]
            index = int(bars.argmax() if question.maximum else bars.argmin())
            cause = (
                f"the file's own {kind}s already answer the question: the {kind}est is {bars[index]:.15g}, "
                f"at {points.label(self.t[index])}; this estimate uses only the closes"
            )
            warnings.append(Remark("bars", cause, place=points.origin))
        elif column := points.columns_of_extremes.get(kind):
            cause = f"the file's column {quoted(column)} seems to hold the {kind}s, and so the answer"
            warnings.append(Remark("bars", cause, (Setting("value", column), " reads it"), points.origin))
        return warnings
