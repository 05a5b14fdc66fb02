"""How long the series spent in each range, and the chance that it never left it."""

from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Any

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.steps import Steps
from bridgemin.readings.paths.blocks import Blocks
from bridgemin.readings.paths.ranges import Room, draw_share_within, mean_share_within, stays_within
from bridgemin.readings.questions.base import AsTime, Finding
from bridgemin.readings.questions.time_past import TimeSpent, surely, time_spent

# In a long stretch, enough gaps are drawn once the remoter half changes the probability by less than SETTLED_CHANCE.
SETTLED_CHANCE = 0.002


def range_name(low: float, high: float) -> str:
    return f"{low:.15g}_{high:.15g}"


@dataclass
class Within(Finding):
    def __post_init__(self) -> None:
        ranges = self.inquiry.question.between
        self.spent = {ends: self._time(*self._within_bounds(*ends)) for ends in ranges}
        self.chances = {ends: self._chance(*self._within_bounds(*ends)) for ends in ranges}

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        for ends, (duration, _) in self.spent.items():
            name = range_name(*ends)
            columns |= duration.columns(f"time_between_{name}")
            columns[f"share_between_{name}"] = duration.mean / self.inquiry.stretch.length
            columns[f"chance_within_{name}"] = self.chances[ends]
        return columns

    def _within_bounds(self, low: float, high: float) -> tuple[float, float]:
        """The range with each end at or past its bound made infinite, or (0, 0) if the bounds exclude all of it."""
        floor, ceiling = self.inquiry.model.options.bounds
        if self.inquiry.model.options.log:
            floor = max(floor, 0.0)
        if high <= floor or low >= ceiling:
            return 0.0, 0.0
        return -inf if low <= floor else low, inf if high >= ceiling else high

    def _time(self, low: float, high: float) -> TimeSpent:
        if low == high:
            return surely(0.0)
        room, rng = partial(_room, low, high), self.inquiry.stream(f"time within {low!r}", high)
        return time_spent(
            self.inquiry,
            low,
            high,
            mean_share=lambda steps: mean_share_within(room(steps)),
            draw_share=lambda steps: draw_share_within(room(steps), rng),
        )

    def _chance(self, low: float, high: float) -> float:
        inquiry = self.inquiry
        if low == high:
            return 0.0

        def answer(blocks: Blocks, remoter: Ints) -> tuple[float, bool]:
            def in_all_and_in_the_nearer(steps: Steps) -> Floats:
                stays = stays_within(_room(low, high, steps))
                return np.array([stays.prod(axis=0), stays[~np.isin(steps.gap, remoter)].prod(axis=0)])

            chance, without_remoter = map(blocks.mean, blocks.fold(in_all_and_in_the_nearer, np.multiply))
            return chance, without_remoter - chance < SETTLED_CHANCE

        exact = inquiry.scenarios(inquiry.gaps)
        if exact or inquiry.screen is None:
            return answer(exact or inquiry.blocks, inquiry.gaps[:0])[0]
        remoteness = np.minimum(inquiry.screen.remoteness(low, False), inquiry.screen.remoteness(high, True))
        return inquiry.from_enough_gaps(remoteness, answer)


def _room(low: float, high: float, steps: Steps) -> Room:
    return Room(*steps.heights(low, maximum=False), *steps.heights(high, maximum=True))
