"""When the series first passed each level, given that it did."""

from functools import cached_property
from math import nan
from typing import Any

import numpy as np

from bridgemin.analysis.inquiry import likeliest
from bridgemin.analysis.questions.base import AsTime, Finding, Span
from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.levels import OUT_OF_REACH, passed_by, passes
from bridgemin.core.paths.steps import Steps
from bridgemin.core.quadrature import find_roots

# When a passing is rarer than this, too few of the drawn paths show when it would be.
RAREST_DRAWN = 0.001
# The exact chances of the gaps keep their digits down to here.
RAREST_EXACT = 1e-12
# The place within one step is averaged over at most this many paths, picked by their weights.
MOST_PATHS_IN_A_STEP = 512
UNKNOWN = Span(nan, nan, nan)


class FirstPassing(Finding):
    @cached_property
    def times(self) -> dict[float, Span]:
        return {level: self._time(level) for level in self.inquiry.question.level}

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        for level, span in self.times.items():
            name, (low, median, high) = f"first_{self.inquiry.question.side}_{level:.15g}", as_time(np.array(span))
            columns |= {name: median, f"{name}_low": low, f"{name}_high": high}
        return columns

    def _steps(self, level: float) -> tuple[Steps, float]:
        """The steps that may hold the first passing, and the least chance for which they can tell when it is."""
        inquiry = self.inquiry
        within_reach = drawn = inquiry.gaps
        if inquiry.outline is not None:
            remoteness = inquiry.remoteness(level, touching=False)
            surely_past = np.flatnonzero(inquiry.heights(level)[1:-1] <= -inquiry.outline.slack)
            if len(surely_past):
                remoteness = remoteness[: surely_past[0] + 1]
                remoteness[-1] = -np.inf
            within_reach, drawn = np.flatnonzero(remoteness < OUT_OF_REACH), likeliest(remoteness)
        if exact := inquiry.scenarios(within_reach):
            return exact, RAREST_EXACT
        return inquiry.drawn(drawn), RAREST_DRAWN

    def _time(self, level: float) -> Span:
        if self.inquiry.is_ruled_out(level):
            return UNKNOWN
        floor, ceiling = self.inquiry.model.options.bounds
        if not floor <= level <= ceiling:
            return Span(*3 * [self.inquiry.stretch.since])
        steps, rarest = self._steps(level)
        a, b = steps.heights(level, self.inquiry.question.maximum)
        chances = passes(a, b)
        # The chance of each path, and of its not having passed before each step.
        still_clear = steps.weights * np.cumprod(np.vstack([np.ones_like(chances[0]), 1 - chances[:-1]]), axis=0)
        first_here = (still_clear * chances).sum(axis=1)
        cumulative = first_here.cumsum()
        if not cumulative[-1] >= rarest:
            return UNKNOWN
        targets = np.array(self.inquiry.question.shares) * cumulative[-1]
        step = cumulative.searchsorted(targets)
        shares = 1 - (cumulative[step] - targets) / first_here[step]
        fractions = _fractions(a[step], b[step], still_clear[step] * chances[step], shares)
        return Span(*steps.time_at(step, fractions).tolist())


def _fractions(a: Floats, b: Floats, weights: Floats, shares: Floats) -> Floats:
    """How far along each row's step this share of its passings has happened. A column is a path that passes there."""
    weights = weights / weights.sum(axis=1, keepdims=True)
    if a.shape[1] > MOST_PATHS_IN_A_STEP:
        even = (np.arange(MOST_PATHS_IN_A_STEP) + 0.5) / MOST_PATHS_IN_A_STEP
        # In the order of their heights, evenly spaced picks stand for all the paths.
        order = np.argsort(a, axis=1)
        picks = np.array(
            [row[weight[row].cumsum().searchsorted(even)] for row, weight in zip(order, weights, strict=True)]
        )
        a, b = (np.take_along_axis(end, picks, axis=1) for end in (a, b))
        weights = np.full(a.shape, 1 / MOST_PATHS_IN_A_STEP)
    per_chance = np.divide(weights, passes(a, b), out=np.zeros(a.shape), where=weights > 0)

    def excess(fraction: Floats, row: Ints) -> Floats:
        passed = np.where(a[row] > 0, passed_by(np.abs(a[row]), b[row], fraction[:, None]), 1.0)
        # The ends have their limits. A path that starts past the level has passed at 0, which makes that the root.
        inside = (per_chance[row] * passed).sum(axis=1) - shares[row]
        return np.select([fraction >= 1, fraction <= 0], [1.0, np.minimum(inside, 0)], inside)

    return find_roots(excess, 0.0, 1.0, np.arange(len(shares)))
