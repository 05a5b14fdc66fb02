"""The mean of the series over time and its total, either plain or weighted by the guide.

Given a path's drawn values, the area under each of its steps is normal. So the total is a mixture of normal laws, one
for each path, and its interval has no bias from the grid.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from bridgemin.core.base import TINY, Floats
from bridgemin.core.fitting.local import LONG_GAP
from bridgemin.core.paths.steps import Steps
from bridgemin.errors import bad_value, refusal
from bridgemin.readings.paths.blocks import times_for_curved_scale
from bridgemin.readings.paths.inquiry import MOST_GAPS, Inquiry
from bridgemin.readings.questions.base import AsTime, Finding
from bridgemin.readings.questions.time_past import Duration
from bridgemin.remarks import Remark, Setting, some_of
from bridgemin.series.points import Points

BISECTIONS = 40
HOLES_NAMED = 5


@dataclass
class Mean(Finding):
    def __post_init__(self) -> None:
        self.mean: Duration | None = None
        self.total: Duration | None = None
        if self.inquiry.question.mean or self.inquiry.question.weighted:
            self.mean, self.total = mean_and_total(self.inquiry)

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        if self.mean is None or self.total is None:
            return {}
        return self.mean.columns("mean") | self.total.columns("total")

    def warnings(self) -> list[Remark]:
        if self.mean is None or not self.mean.low < self.mean.high < self.mean.mean:
            return []
        cause = "a few extreme paths pull the expected mean out of its interval, so trust the interval alone"
        return [Remark("heavy tail", cause, place=self.inquiry.points.origin)]


def mean_and_total(inquiry: Inquiry) -> tuple[Duration, Duration]:
    model, guide = inquiry.model, _checked_guide(inquiry) if inquiry.question.weighted else None
    also_at = times_for_curved_scale(model, inquiry.edges[inquiry.gaps], inquiry.edges[inquiry.gaps + 1])
    if guide is not None:
        also_at = np.union1d(also_at, guide.t[guide.between(inquiry.stretch.since, inquiry.stretch.until)])

    def sums(steps: Steps) -> Floats:
        """For each path: the sum of the weights, and the expectation and the variance of the total."""
        weights = steps.lengths
        means, sds = steps.mean_values(model.bounded)
        if guide is not None:
            first, last = (np.interp(times, guide.t, guide.x) for times in (steps.start, steps.end))
            weights = weights * (first + last) / 2
            # The integral of the product of two straight lines has a term for their slopes.
            rises = model.bounded(steps.scale.values(steps.right)) - model.bounded(steps.scale.values(steps.left))
            means = means + rises * ((last - first) / (6 * (first + last) + TINY))[:, None]
        return np.array(np.broadcast_arrays(weights.sum(), weights @ means, weights**2 @ sds**2))

    blocks = None if len(also_at) else inquiry.scenarios(inquiry.gaps)
    if blocks is None:
        is_usual = not len(also_at) and len(inquiry.gaps) <= MOST_GAPS
        blocks = inquiry.blocks if is_usual else inquiry.drawn_for_a_sum(inquiry.gaps, also_at)
    (weight, *_), totals, variances = blocks.fold(sums)
    low, _, high = _quantiles(totals, np.sqrt(variances), blocks.weights, inquiry.question.shares)
    total = np.array([blocks.mean(totals), low, high])
    if not weight:
        # With no flow there is no load, and no weighted mean.
        return Duration(np.nan, np.nan, np.nan), Duration(0.0, 0.0, 0.0)
    mean = model.bounded(total / weight)
    return Duration(*mean.tolist()), Duration(*(mean * weight).tolist())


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


def _checked_guide(inquiry: Inquiry) -> Points:
    """The guide, which must be known and not negative throughout the stretch. Raises Refusal."""
    guide, stretch = inquiry.model.weights, inquiry.stretch
    if guide is None:
        raise bad_value(("the weights are the values of a guide, so give ", Setting("guide"), " too"), "weighted")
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
