"""The area between the series and each level while it is past that level, such as degree-days.

Given its ends, the expected area of a step has a closed form. What varies within a step is taken to be normal, which
is exact for a step that stays past the level. So for the interval, only the gaps near the level are cut finer.
"""

from functools import cached_property
from math import inf, sqrt
from typing import Any, Self

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.paths.steps import Steps
from bridgemin.outputs.rounding import DRAWN_DIGITS, rounded
from bridgemin.readings.advice import warn_of_one_weekday
from bridgemin.readings.paths.blocks import inner_times, times_for_curved_scale
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.paths.levels import mean_area_below
from bridgemin.readings.questions.base import AsTime, AtLevel, Expected
from bridgemin.readings.questions.mean import of_skewed_draws, warn_of_heavy_tail
from bridgemin.remarks import Remark

STEPS_NEAR_A_LEVEL = 8


class Area(AtLevel):
    def __init__(self, inquiry: Inquiry, level: float) -> None:
        super().__init__(inquiry, level)
        always, sometimes = inquiry.gaps_between(*((level, inf) if self.question.maximum else (-inf, level)))
        gaps, self._requests, self._rng = np.union1d(always, sometimes), None, inquiry.stream("area", level)
        if len(gaps) and not inquiry.is_ruled_out(level):
            also_at = finer = times_for_curved_scale(self.model, *inquiry.ends_of(gaps))
            if not (inquiry.is_known or self.model.facts.holds_values):
                finer = np.union1d(also_at, inner_times(*inquiry.ends_of(sometimes), STEPS_NEAR_A_LEVEL))
            means = inquiry.request(
                lambda steps: steps.lengths @ self._areas(steps)[0], gaps, also_at, is_a_formula=True
            )
            self._requests = means, inquiry.request(self._draw, gaps, finer)

    @classmethod
    def asked_in(cls, inquiry: Inquiry) -> list[Self]:
        return super().asked_in(inquiry) if inquiry.question.area else []

    def _areas(self, steps: Steps) -> tuple[Floats, Floats]:
        """The expectation and the sd of each step's area, per unit of time."""
        sign, (floor, ceiling) = -1 if self.question.maximum else 1, self.model.options.bounds
        with np.errstate(over="ignore", invalid="ignore"):
            left, right, sd = steps.as_values()

            def past(level: float) -> Floats:
                return np.array(mean_area_below(sign * (left - level), sign * (right - level), sd))

            # The series stops at its bounds, so the area beyond one is left out, and a level beyond the other is near.
            within, furthest = np.clip(self.level, floor, ceiling), ceiling if self.question.maximum else floor
            area, share = past(within) - (past(furthest) if np.isfinite(furthest) else 0)
            return area + abs(self.level - within), share * sd / sqrt(12)

    def _draw(self, steps: Steps) -> Floats:
        means, sds = self._areas(steps)
        with np.errstate(over="ignore", invalid="ignore"):
            return np.asarray(steps.lengths @ np.maximum(means + sds * self._rng.standard_normal(sds.shape), 0))

    @cached_property
    def area(self) -> Expected:
        if self._requests is None:
            return Expected(0.0, 0.0, 0.0)
        means, drawn = self._requests
        if self.inquiry.is_known:
            return Expected(*3 * [means.mean()])
        if self.model.options.log and self.question.maximum:
            return of_skewed_draws(drawn.sums(), self.question.shares)
        low, _, high = np.quantile(drawn.sums(), self.question.shares).tolist()
        return Expected(means.mean(), low, high)

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return self.area.columns(f"area_{self.suffix}")

    @property
    def _unit(self) -> str:
        return f"value times {self.unit_of_time}"

    def about(self) -> list[str]:
        return [f"area_{self.question.side}_Y is the expected area past the level Y ({self._unit})."]

    def footnotes(self) -> list[str]:
        return [f"An area is in units of {self._unit}."]

    def _in_words(self) -> str | None:
        """The area if an interval would say nothing, as when the level is seldom passed."""
        mean, _, high = self.area
        if not self.is_worth_telling:
            return "none" if self.inquiry.is_known or not mean else "probably none"
        if mean > high > self.area.low:
            return f"{rounded(mean, mean, DRAWN_DIGITS)} on average, but probably less"
        return None

    def lines(self) -> dict[str, str]:
        return {f"Area {self.past}": self._in_words() or f"{self.estimate(*self.area.rounded())} ({self._unit})"}

    def cells(self, usual_length: float) -> dict[str, str]:
        return {f"area {self.past}": self.area.cell() if self.is_worth_telling else "0"}

    def attributes(self) -> dict[str, Any]:
        return {"areas": {self.level: self.area}}

    def warnings(self) -> list[Remark]:
        return warn_of_heavy_tail(self.area, self.inquiry, "area") + warn_of_one_weekday(self.model)
