"""How long the series spent in each range, and the chance that it never left it."""

from functools import cached_property, partial
from math import inf
from typing import Any, Self

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.steps import Steps
from bridgemin.readings.paths.blocks import Blocks
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.paths.levels import Room, draw_share_within, mean_share_within, stays_within
from bridgemin.readings.questions.base import AsTime, Finding
from bridgemin.readings.questions.time_past import TimeSpent, request_time, surely, time_in_words
from bridgemin.readings.rounding import share_in_words

# In a long stretch, enough gaps are drawn once the remoter half changes the probability by less than SETTLED_CHANCE.
SETTLED_CHANCE = 0.002


class Within(Finding):
    def __init__(self, inquiry: Inquiry, ends: tuple[float, float]) -> None:
        super().__init__(inquiry)
        self.ends = self.topic = ends
        self.words = "{:.15g} to {:.15g}".format(*ends)
        self._low, self._high = low, high = self._within_bounds(*ends)
        self._compute = surely(0.0)
        if low < high:
            room, rng = partial(_room, low, high), inquiry.stream(f"time within {low!r}", high)
            self._compute = request_time(
                inquiry,
                low,
                high,
                mean_share=lambda steps: mean_share_within(room(steps)),
                draw_share=lambda steps: draw_share_within(room(steps), rng),
            )

    @classmethod
    def asked_in(cls, inquiry: Inquiry) -> list[Self]:
        return [cls(inquiry, ends) for ends in dict.fromkeys(inquiry.question.between)]

    @cached_property
    def spent(self) -> TimeSpent:
        return self._compute()

    @property
    def share(self) -> float:
        return self.spent.duration.mean / self.inquiry.stretch.length

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        name = self.words.replace(" to ", "_")
        columns = self.spent.duration.columns(f"time_between_{name}")
        return columns | {f"share_between_{name}": self.share, f"chance_within_{name}": self.chance}

    def about(self) -> list[str]:
        return ["time_between is the expected time in a range, and chance_within the chance of never leaving it."]

    def lines(self) -> dict[str, str]:
        verdict = self.chance_in_words(self.chance, self.inquiry.laws is None, " chance")
        if self.chance == 0 and self._has_reading_outside():
            verdict = "no, a reading lies outside"
        return {
            f"Time in {self.words}": time_in_words(self.spent, self.inquiry, is_sure=True, with_shares=True),
            f"{'Stays' if self.is_about_the_future else 'Stayed'} in {self.words}": verdict,
        }

    def cells(self, usual_length: float) -> dict[str, str]:
        stays = self.chance_in_words(self.chance) if self.chance else "no"
        return {f"time in {self.words}": share_in_words(self.share), f"stays in {self.words}": stays}

    def attributes(self) -> dict[str, Any]:
        return {"time_between": {self.ends: self.spent.duration}, "chances_within": {self.ends: self.chance}}

    def _has_reading_outside(self) -> bool:
        x, (low, high) = self.inquiry.points.x[self.inquiry.stretch.readings], self.ends
        return self.model.facts.has_readings and bool(np.any((x < low) | (x > high)))

    def _within_bounds(self, low: float, high: float) -> tuple[float, float]:
        """The range with each end at or past its bound made infinite, or (0, 0) if the bounds exclude all of it."""
        floor, ceiling = self.model.options.bounds
        if self.model.options.log:
            floor = max(floor, 0.0)
        if high <= floor or low >= ceiling:
            return 0.0, 0.0
        return -inf if low <= floor else low, inf if high >= ceiling else high

    @cached_property
    def chance(self) -> float:
        inquiry, low, high, screen = self.inquiry, self._low, self._high, self.inquiry.screen
        if low == high or (screen and (screen.surely_past(low, False) | screen.surely_past(high, True)).any()):
            return 0.0

        def answer(blocks: Blocks, remoter: Ints) -> tuple[float, bool]:
            def in_all_and_in_the_nearer(steps: Steps) -> Floats:
                stays = stays_within(_room(low, high, steps))
                return np.array([stays.prod(axis=0), stays[~np.isin(steps.gap, remoter)].prod(axis=0)])

            chance, without_remoter = map(blocks.mean, blocks.fold(in_all_and_in_the_nearer, np.multiply))
            return chance, without_remoter - chance < SETTLED_CHANCE

        exact = inquiry.scenarios(inquiry.gaps)
        if exact or screen is None:
            return answer(exact or inquiry.blocks, inquiry.gaps[:0])[0]
        remoteness = np.minimum(screen.remoteness(low, False), screen.remoteness(high, True))
        return inquiry.from_enough_gaps(remoteness, answer)


def _room(low: float, high: float, steps: Steps) -> Room:
    return Room(*steps.heights(low, maximum=False), *steps.heights(high, maximum=True))
