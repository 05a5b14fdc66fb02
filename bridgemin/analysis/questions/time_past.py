"""How long the series spent past each level."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from bridgemin.analysis.inquiry import MOST_GAPS, PATHS
from bridgemin.analysis.questions.base import AsTime, Finding
from bridgemin.core.base import Floats, Ints, tiles
from bridgemin.core.paths.levels import OUT_OF_REACH, draw_share_below, mean_share_below, straight_share_below
from bridgemin.core.paths.steps import Steps

# Where more gaps than usual come near the level, there are fewer paths. Past this many, a sample of the gaps is drawn.
MOST_DRAWN_GAPS = 8 * MOST_GAPS


class Duration(NamedTuple):
    """The mean, and the interval, in units of t."""

    mean: float
    low: float
    high: float


class TimePast(Finding):
    @cached_property
    def durations(self) -> dict[float, Duration]:
        return {level: self.duration(level) for level in self.inquiry.question.level}

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        for level, duration in self.durations.items():
            name = f"time_{self.inquiry.question.side}_{level:.15g}"
            columns |= {name: duration.mean, f"{name}_low": duration.low, f"{name}_high": duration.high}
        return columns

    def duration(self, level: float) -> Duration:
        inquiry, length = self.inquiry, self.inquiry.stretch.length
        floor, ceiling = inquiry.model.options.bounds
        if inquiry.is_ruled_out(level):
            return Duration(0.0, 0.0, 0.0)
        if not floor <= level <= ceiling:
            return Duration(length, length, length)

        near, sure_time = inquiry.gaps, 0.0
        if not inquiry.is_short:
            is_near = inquiry.remoteness(level, touching=True) < OUT_OF_REACH
            near = np.flatnonzero(is_near)
            sure_time = float(np.diff(inquiry.edges)[~is_near & (inquiry.heights(level)[1:] < 0)].sum())
        mean, draws = (
            self._drawn(level, near) if len(near) <= MOST_DRAWN_GAPS or inquiry.is_short else self._sampled(level, near)
        )
        if (exact := self._exact_mean(level, near)) is not None:
            if len(near) > MOST_DRAWN_GAPS:
                draws += exact - mean
            mean = exact
        low, _, high = np.quantile(draws, inquiry.question.shares)
        return Duration(*np.clip(sure_time + np.array([mean, low, high]), 0, length).tolist())

    def _mean(self, steps: Steps, level: float) -> float:
        shares = mean_share_below(*steps.heights(level, self.inquiry.question.maximum))
        return float((steps.end - steps.start) @ shares @ steps.weights)

    def _exact_mean(self, level: float, gaps: Ints) -> float | None:
        total = 0.0
        for part in tiles(len(gaps)):
            steps = self.inquiry.scenarios(gaps[part])
            if steps is None:
                return None
            total += self._mean(steps, level)
        return total

    def _draw_steps(self, level: float, gaps: Ints) -> tuple[Steps, Floats]:
        """Also the time that each step of each path spends past the level."""
        steps = self.inquiry.drawn(gaps, min(PATHS, PATHS * MOST_GAPS // len(gaps)))
        heights = steps.heights(level, self.inquiry.question.maximum)
        return steps, (steps.end - steps.start)[:, None] * draw_share_below(
            *heights, self.inquiry.stream("time", level)
        )

    def _drawn(self, level: float, gaps: Ints) -> tuple[float, Floats]:
        steps, times = self._draw_steps(level, gaps)
        return self._mean(steps, level), times.sum(axis=0)

    def _sampled(self, level: float, gaps: Ints) -> tuple[float, Floats]:
        """Straight lines give a first answer for all gaps. A sample of them shows how far the paths depart from it.

        Each path weighs the sample's gaps anew, as a bootstrap does, so the interval also has the error of sampling.
        """
        inquiry, rng = self.inquiry, self.inquiry.stream("sample", level)
        straight = straight_share_below(inquiry.heights(level)) * np.diff(inquiry.edges)
        # The first and the last gap may be far longer than the others, so they count only for themselves.
        sample = np.sort(np.append(rng.choice(gaps[1:-1], MOST_DRAWN_GAPS - 2, replace=False), gaps[[0, -1]]))
        steps, times = self._draw_steps(level, sample)
        departures = np.add.reduceat(times, steps.gap.searchsorted(sample)) - straight[sample, None]
        weights = rng.poisson(size=departures.shape) * (len(gaps) - 2) / (len(sample) - 2)
        weights[[0, -1]] = 1
        draws = straight[gaps].sum() + (weights * departures).sum(axis=0)
        return float(draws.mean()), draws
