"""The mean of the series over time and its total, either plain or weighted by the guide.

Given a path's drawn values, the area under each of its steps is normal. So the total is a mixture of normal laws, one
for each path, and its interval has no bias from the grid. Under a logarithm the areas are far from normal, and are
drawn instead.
"""

from dataclasses import replace
from functools import cached_property
from math import isnan, nan, sqrt
from typing import Any, Self

import numpy as np
from scipy.special import ndtr, ndtri

from bridgemin.core.base import TINY, AccuracyError, Floats
from bridgemin.core.fitting.steps import LONG_GAP
from bridgemin.core.paths.steps import Steps
from bridgemin.errors import bad_value, refusal
from bridgemin.models.base import Model
from bridgemin.readings.advice import warn_of_one_weekday
from bridgemin.readings.paths.blocks import times_for_curved_scale
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.questions.base import AsTime, Expected, Finding, Highlight
from bridgemin.readings.rounding import Span
from bridgemin.remarks import Remark, Setting, some_of
from bridgemin.series.points import Points
from bridgemin.series.same_axis import on_axis_of

BISECTIONS = 40
HOLES_NAMED = 5
# The share by which one period of a guide may be longer than its usual one, as a month or a day of 25 hours is.
LONGEST_MONTH_EXCESS = 0.05
# An expected value is given only if its standard error is under this share of the width of its interval.
LARGEST_ERROR = 0.05


class TimeAverage(Finding):
    topic = "mean"

    def __init__(self, inquiry: Inquiry) -> None:
        super().__init__(inquiry)
        self.name = "weighted mean" if self.question.weighted else "mean"
        self._guide = _checked_guide(inquiry) if self.question.weighted else None
        self._rng = inquiry.stream("mean")
        also_at = times_for_curved_scale(self.model, *inquiry.ends_of(inquiry.gaps))
        if guide := self._guide:
            also_at = np.union1d(also_at, guide.t[guide.between(inquiry.stretch.since, inquiry.stretch.until)])
        self._request = inquiry.request(self._sums, inquiry.gaps, also_at, is_a_formula=not self.model.options.log)

    @classmethod
    def asked_in(cls, inquiry: Inquiry) -> list[Self]:
        return [cls(inquiry)] if inquiry.question.mean or inquiry.question.weighted else []

    def _sums(self, steps: Steps) -> Floats:
        """For each path: the sum of the weights, and the expectation and the variance of the total."""
        weights, bounded = steps.lengths, self.model.bounded
        with np.errstate(over="ignore", invalid="ignore"):
            if self.model.options.log:
                means, sds = steps.draw_means(bounded, self._rng), np.zeros(steps.left.shape)
            else:
                means, sds = steps.mean_values(bounded)
            if guide := self._guide:
                first, last = (np.interp(times, guide.t, guide.x) for times in (steps.start, steps.end))
                if self.model.facts.holds_values:
                    first = last = guide.x[guide.t.searchsorted(steps.start, "right") - 1]
                weights = weights * (first + last) / 2
                # The integral of the product of two straight lines has a term for their slopes.
                rises = bounded(steps.scale.values(steps.right)) - bounded(steps.scale.values(steps.left))
                means = means + rises * ((last - first) / (6 * (first + last) + TINY))[:, None]
            return np.array(np.broadcast_arrays(weights.sum(), weights @ means, weights**2 @ sds**2))

    @cached_property
    def mean_and_total(self) -> tuple[Expected, Expected]:
        (weight, *_), totals, variances = self._request.sums()
        if not weight:
            # With no flow there is no load, and no weighted mean.
            return Expected(nan, nan, nan), Expected(0.0, 0.0, 0.0)
        chances, shares = self._request.weights, self.question.shares
        if self.inquiry.is_known:
            total = Expected(*3 * [float(totals[0])])
        elif self.model.options.log:
            total = of_skewed_draws(totals, shares)
        else:
            low, _, high = _quantiles(totals, np.sqrt(variances), chances, shares)
            total = Expected(float(np.average(totals, weights=chances)), low, high)
        mean = self.model.bounded(np.divide(total, weight))
        return Expected(*mean.tolist()), Expected(*(mean * weight).tolist())

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        mean, total = self.mean_and_total
        return mean.columns("mean") | total.columns("total")

    def hidden(self) -> list[str]:
        return []

    @property
    def _unit_of_total(self) -> str:
        product = "value times guide" if self._guide else "value"
        return f"{product} times {self.unit_of_time}"

    def about(self) -> list[str]:
        weighting = "mean is weighted by the guide, and " if self._guide else ""
        return [f"{weighting}total is the integral over time ({self._unit_of_total})."]

    def lines(self) -> dict[str, str]:
        mean, total = self.mean_and_total
        of_mean = "none, since every weight is 0" if isnan(mean.low) else self.estimate(*mean.rounded())
        return {self.name.capitalize(): of_mean, "Total": f"{self.estimate(*total.rounded())} ({self._unit_of_total})"}

    def cells(self, usual_length: float) -> dict[str, str]:
        mean, total = self.mean_and_total
        factors = ["guide"] * bool(self._guide) + ["days"] * bool(self.inquiry.points.calendar)
        return {self.name: mean.cell(), f"total (times {' and '.join(factors)})" if factors else "total": total.cell()}

    def highlight(self) -> Highlight:
        mean, _ = self.mean_and_total
        best, low, high = mean.rounded()
        return Highlight(self.name, Span(mean.low, mean.mean, mean.high), [low, best, high])

    def attributes(self) -> dict[str, Any]:
        return dict(zip(("mean", "total"), self.mean_and_total, strict=True))

    def warnings(self) -> list[Remark]:
        _, total = self.mean_and_total
        return warn_of_heavy_tail(total, self.inquiry, "mean") + warn_of_one_weekday(self.model)


def of_skewed_draws(draws: Floats, shares: list[float]) -> Expected:
    """The interval of some draws, and their mean unless a few of them decide it, as they may under a logarithm."""
    with np.errstate(over="ignore", invalid="ignore"):
        low, _, high = np.quantile(np.nan_to_num(draws, nan=np.inf, posinf=np.inf), shares).tolist()
        mean, error = float(draws.mean()), draws.std() / sqrt(len(draws))
    if not np.isfinite(high):
        raise AccuracyError("the interval is too wide for double precision; check sigma2 and the units")
    is_steady = low == high or (error < LARGEST_ERROR * (high - low) and mean <= high)
    return Expected(mean if is_steady else nan, low, high)


def warn_of_heavy_tail(found: Expected, inquiry: Inquiry, name: str) -> list[Remark]:
    cause = f"a few extreme paths decide the expected {name}, so only its interval is given"
    return [Remark(f"heavy tail of the {name}", cause, place=inquiry.points.origin)] if isnan(found.mean) else []


def _quantiles(means: Floats, sds: Floats, weights: Floats, shares: list[float]) -> Floats:
    """The quantiles of a mixture of normal laws, by bisection between those of its components."""
    of_components = means + np.outer(ndtri(shares), sds)
    low, high = of_components.min(axis=1), of_components.max(axis=1)
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        with np.errstate(over="ignore"):
            is_short = ndtr((middle[:, None] - means) / (sds + TINY)) @ weights < shares
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    return np.asarray((low + high) / 2)


def _as_weights(guide: Points, model: Model) -> Points:
    """The guide. Beside values that are held its own are held too, each from its time here until the next."""
    if not model.facts.holds_values:
        return guide
    longest_step = (1 + LONGEST_MONTH_EXCESS) * guide.usual_step
    if model.options.averaged == "end":
        t = np.append(guide.t[0] - longest_step, guide.t)
    else:
        t = np.append(guide.t, guide.t[-1] + longest_step)
    return replace(guide, t=t, x=np.append(guide.x, guide.x[-1]))


def _checked_guide(inquiry: Inquiry) -> Points:
    """The guide, which must be known and not negative throughout the stretch. Raises Refusal."""
    stretch, kept = inquiry.stretch, inquiry.whole.kept
    if inquiry.model.options.guide is None:
        raise bad_value(("the weights are the values of a guide, so give ", Setting("guide"), " too"), "weighted")
    if "weights" not in kept:
        kept["weights"] = _as_weights(on_axis_of(inquiry.model.options.guide, inquiry.points, "guide"), inquiry.model)
    guide: Points = kept["weights"]
    first, last = guide.t.searchsorted(stretch.since, "right") - 1, guide.t.searchsorted(stretch.until)
    t, x = guide.t[max(first, 0) : last + 1], guide.x[max(first, 0) : last + 1]
    holes = [(stretch.since, guide.t[0])] if first < 0 else []
    holes += [(t[row], t[row + 1]) for row in np.flatnonzero(np.diff(t) > LONG_GAP * guide.usual_step)]
    holes += [(guide.t[-1], stretch.until)] if last == len(guide.t) else []
    asked = [hole for hole in holes if np.any((stretch.spans[:, 0] < hole[1]) & (hole[0] < stretch.spans[:, 1]))]
    if asked:
        spans = some_of([f"from {guide.label(start)} to {guide.label(end)}" for start, end in asked], HOLES_NAMED)
        remedy = ("fill each hole, or leave it out with ", Setting("since"), " or ", Setting("until"))
        raise refusal("hole in the weights", f"the guide has no values to weight by {spans}", guide.origin, remedy)
    if x.min() < 0:
        cause = f"a weight cannot be negative, but the guide is {x.min():.15g} at {guide.label(t[x.argmin()])}"
        raise refusal("negative weight", cause, guide.origin)
    return guide
