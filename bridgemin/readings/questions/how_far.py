"""How low or how high the series went, when, and where another reading would help most.

Sentences and plots show the highest-density interval. The central interval leaves out the values nearest to the most
extreme reading, which are often the likeliest of all.
"""

from functools import cached_property
from math import isnan, nan
from typing import Any

import numpy as np

from bridgemin.core.base import AccuracyError
from bridgemin.errors import quoted
from bridgemin.models.advice import advise_logarithm
from bridgemin.outputs.rounding import DRAWN_DIGITS
from bridgemin.readings.advice import advise_bound, hint_of_more
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.questions.base import AsTime, Finding, Highlight
from bridgemin.readings.rounding import Span, percent, rounded_extreme, rounded_times, times_in_words
from bridgemin.remarks import Remark, Setting
from bridgemin.series.points import Limit

# An interval for the time of the extreme that spans over this share of the record says too little to be worth a line.
MOST_OF_A_RECORD = 0.5
# The median is rounded to a width of at most this many times its distance from the nearer end of the interval.
WIDTH_IN_SHORTER_SIDES = 10


class HowFar(Finding):
    def __init__(self, inquiry: Inquiry) -> None:
        super().__init__(inquiry)
        self.how = "high" if self.question.maximum else "low"
        self.value = Span(*inquiry.central_interval.tolist())
        low, _, high = self.value
        may_be_sure = inquiry.is_known or self.model.facts.holds_values or {low, high} & {*self.model.options.bounds}
        if not (np.isfinite(self.value).all() and (low < high or may_be_sure)):
            raise AccuracyError(
                "the interval is too narrow or too wide for double precision; check sigma2 and the units"
            )
        self.time = Span(*inquiry.extreme.time.ppf(self.question.shares).tolist())
        self.t = inquiry.points.t[inquiry.stretch.readings]
        self.t_observed, self.observed = inquiry.best_reading
        self._index = int(inquiry.points.t.searchsorted(self.t_observed))
        self._is_censored = self._index in inquiry.points.censored
        self._measured = nan if self._is_censored else self.observed
        if inquiry.beyond_limit:
            self.value = self.time = Span(nan, nan, nan)

    @cached_property
    def shortest(self) -> Span:
        low, high = self.inquiry.highest_density_interval
        return Span(low, self.value.median, high)

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        gap_to_read = int(self.inquiry.extreme.gains.argmax())
        ends = self.t[[0, -1]] if len(self.t) else (nan, nan)
        first, last, best, next_from, next_to = as_time(
            np.array([*ends, self.t_observed, *self.inquiry.edges[gap_to_read : gap_to_read + 2]])
        )
        t_low, t_high = as_time(np.array([self.time.low, self.time.high]))
        (t_median,) = as_time(np.array([self.time.median]))
        return {
            "points": len(self.t),
            "t_first": first,
            "t_last": last,
            "observed": self._measured,
            "median": self.value.median,
            "low": self.value.low,
            "high": self.value.high,
            "t_low": t_low,
            "t_high": t_high,
            "t_median": t_median,
            "t_observed": best,
            "next_from": next_from,
            "next_to": next_to,
            "confidence": self.question.confidence,
            "sigma2": self.model.facts.sigma2,
        }

    def hidden(self) -> list[str]:
        shown = ["points", "observed", "median", *(() if self.inquiry.is_a_period else ("t_low", "t_high"))]
        return [name for name in self.columns(list) if name not in shown]

    def widths(self) -> dict[str, float]:
        of_values = dict.fromkeys(("observed", "median", "low", "high"), self.shortest.high - self.shortest.low)
        return of_values | dict.fromkeys(("t_low", "t_high"), self.time.high - self.time.low)

    def about(self) -> list[str]:
        sure = f"With probability {100 * self.question.confidence:g}%"
        about = [
            f"observed is the {self.how}est reading.",
            f"{sure} the {self.question.extreme_name} is between hdi_low and hdi_high.",
        ]
        if not self.inquiry.is_a_period:
            about.append("With the same probability its time is between t_low and t_high.")
        if self.inquiry.beyond_limit:
            about.append(f"Where there is no median, the {self.question.extreme_name} is beyond what can be measured.")
        return about

    def _rounded(self, digits: int) -> list[str]:
        """The low end, the median and the high end, rounded so that the ends differ and, with `log`, none is 0."""
        if limit := self.inquiry.beyond_limit:
            return ["", self._bound(limit), ""]
        low, median, high = self.shortest
        width = high - low
        if digits == DRAWN_DIGITS and low < median < high:
            # With one long tail, rounding to the whole width would make the median equal to the other end.
            width = min(width, WIDTH_IN_SHORTER_SIDES * min(median - low, high - median))
        widths = [min(width, value) if self.model.options.log else width for value in self.shortest]
        return [
            rounded_extreme(value, own_width, digits, self.observed, self.question.maximum)
            for value, own_width in zip(self.shortest, widths, strict=True)
        ]

    @property
    def _reading(self) -> str:
        """The most extreme reading as it was written, or "" if there is none."""
        return "" if isnan(self.observed) else self.inquiry.points.written(self._index)

    def _bound(self, limit: Limit) -> str:
        """What is known of an extreme that a censored reading may hide. A measured one may lie beyond its limit."""
        side, outwards = self.question.side, 1 if self.question.maximum else -1
        if not self._is_censored and not outwards * limit.value >= outwards * self.observed:
            return f"{self._reading} or {side}"
        return f"{side} {'the range' if isnan(limit.value) else f'{limit.value:.15g}'}"

    def lines(self) -> dict[str, str]:
        lines = {}
        if self.model.facts.has_readings:
            reading = self._reading and f"{self._reading}, at {self.inquiry.points.label(self.t_observed)}"
            lines[f"{self.how.capitalize()}est reading"] = reading or "none in this stretch"
        label = f"How {self.how} it {'goes' if self.is_about_the_future else 'went'}"
        low, median, high = self._rounded(self.digits)
        if limit := self.inquiry.beyond_limit:
            return lines | {label: f"{median}; a reading is {quoted(limit.written)}, so there is no figure"}
        return lines | {label: self.estimate(median, low, high)} | self._lines_on_time()

    def _lines_on_time(self) -> dict[str, str]:
        points, stretch, chances = self.inquiry.points, self.inquiry.stretch, self.inquiry.extreme.chances
        start, _, end = rounded_times(self.time, stretch, self.digits)
        if self.time.low == self.time.high and (self.inquiry.is_known or self.model.facts.holds_values):
            return {} if self.time.low == self.t_observed else {f"When {self.how}est": start}
        lines, record = {}, max(points.t[-1], stretch.until) - min(points.t[0], stretch.since)
        if self.time.high - self.time.low <= MOST_OF_A_RECORD * record:
            lines[f"When {self.how}est"] = self.interval(start, end)
        if len(chances) > 1:
            since, until = self.inquiry.edges[chances.argmax() :][:2]
            gap = " to ".join(dict.fromkeys(times_in_words(points, np.array([points.as_start(since), until]))))
            chance = percent(chances.max(), self.inquiry.laws is None)
            lines["Likeliest gap"] = f"{gap} ({chance} chance of the {self.how}est point)"
        return lines

    def cells(self, usual_length: float) -> dict[str, str]:
        cells, (low, median, high) = {"readings": str(len(self.t))}, self._rounded(DRAWN_DIGITS)
        if self.model.facts.has_readings:
            cells[f"{self.how}est reading"] = self._reading
        interval = f"{low} to {high}" if self.shortest.low < self.shortest.high else ""
        return cells | {f"how {self.how}": median, f"{100 * self.question.confidence:g}% interval": interval}

    def highlight(self) -> Highlight | None:
        # The median time may fall between two dips, where the extreme is unlikely, so mark that of the likeliest gap.
        chances, law = self.inquiry.extreme.chances, self.inquiry.extreme.time
        time = self.time._replace(median=law.ppf(chances[: chances.argmax()].sum() + chances.max() / 2))
        return Highlight(self.question.extreme_name, self.shortest, self._rounded(self.digits), time)

    def attributes(self) -> dict[str, Any]:
        t_low, t_high = self.inquiry.points.as_given(np.array([self.time.low, self.time.high]))
        return {"observed": self._measured, **self.value._asdict(), "t_low": t_low, "t_high": t_high}

    def warnings(self) -> list[Remark]:
        inquiry, (_, since, until, *_) = self.inquiry, self.inquiry.stretch
        if self._is_censored and not inquiry.beyond_limit:
            cause = f"the {self.how}est reading is {quoted(self._reading)}, which is taken as {self.observed:.15g}"
            return [Remark("censored extreme", cause, f"the {self.question.extreme_name} only reflects that choice")]
        if inquiry.is_known or inquiry.beyond_limit:
            return []
        warnings = advise_logarithm(self.model, self.question)
        if not self.model.facts.guide or inquiry.warnings_of_model:
            warnings += hint_of_more(inquiry.points, self.t_observed, (since, until), self.question.maximum)
        return warnings + (self._warnings_about_bars() if self.model.facts.has_readings else [])

    def _warnings_about_bars(self) -> list[Remark]:
        points, kind = self.inquiry.points, self.how
        bars = points.highs if self.question.maximum else points.lows
        if bars is not None and len(self.t):
            bars = bars[self.inquiry.stretch.readings]
            index = int(bars.argmax() if self.question.maximum else bars.argmin())
            cause = (
                f"the file's own {kind}s already answer the question: the {kind}est is {bars[index]:.15g}, "
                f"at {points.label(self.t[index])}; this estimate uses only the closes"
            )
            return [Remark("bars", cause, place=points.origin)]
        if column := points.columns_of_extremes.get(kind):
            cause = f"the file's column {quoted(column)} seems to hold the {kind}s, and so the answer"
            return [Remark("bars", cause, (Setting("value", column), " reads it"), points.origin)]
        return []


class HighestDensity(Finding):
    """The columns of the interval that `HowFar` shows. They have their own place in the table."""

    def __init__(self, inquiry: Inquiry) -> None:
        super().__init__(inquiry)
        self.low, self.high = inquiry.highest_density_interval

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return {"hdi_low": self.low, "hdi_high": self.high}

    def hidden(self) -> list[str]:
        return []

    def widths(self) -> dict[str, float]:
        return dict.fromkeys(self.columns(list), self.high - self.low)

    def attributes(self) -> dict[str, Any]:
        return {"hdi": (self.low, self.high)}

    def warnings(self) -> list[Remark]:
        return advise_bound(self.model, self.question, self.low, self.high)
