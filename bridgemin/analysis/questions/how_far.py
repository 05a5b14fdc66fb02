"""How low or how high the series went, when, and where another reading would help most."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bridgemin.analysis.questions.base import AsTime, Finding, Span
from bridgemin.core.base import AccuracyError
from bridgemin.remarks import Remark


@dataclass
class HowFar(Finding):
    def __post_init__(self) -> None:
        inquiry, extreme = self.inquiry, self.inquiry.extreme
        self.value = Span(*extreme.value.ppf(inquiry.shares).tolist())
        if not -np.inf < self.value.low < self.value.high < np.inf:
            cause = "the interval is too narrow or too wide for double precision; check sigma2 and the units"
            raise AccuracyError(cause)
        self.time = Span(*extreme.time.ppf(inquiry.shares).tolist())
        self.best_reading = inquiry.points.best(inquiry.question.maximum)
        self.gap_to_read = int(extreme.gains.argmax())

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        inquiry, points, gap = self.inquiry, self.inquiry.points, self.gap_to_read
        first, last, best, next_from, next_to = as_time(
            np.array([*points.t[[0, -1, self.best_reading]], *inquiry.edges[gap : gap + 2]])
        )
        t_low, t_high = as_time(np.array([self.time.low, self.time.high]))
        (t_median,) = as_time(np.array([self.time.median]))
        return {
            "points": len(points.t),
            "t_first": first,
            "t_last": last,
            "observed": float(points.x[self.best_reading]),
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
        points, maximum, warnings = (
            self.inquiry.points,
            self.inquiry.question.maximum,
            self.inquiry.doubts_about_scale(),
        )
        bars, kind = (points.highs, "high") if maximum else (points.lows, "low")
        if bars is not None:
            index = int(bars.argmax() if maximum else bars.argmin())
            cause = (
                f"the file's own {kind}s already answer the question: the {kind}est is {bars[index]:.15g}, "
                f"at {points.label(points.t[index])}; this estimate uses only the closes"
            )
            warnings.append(Remark("bars", cause, place=points.origin))
        return warnings
