"""The chance that the series passed each level, and when it first did."""

from collections.abc import Iterator
from functools import cached_property
from math import isnan, nan
from typing import Any

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.steps import Steps
from bridgemin.core.quadrature import find_roots
from bridgemin.models.advice import levels_ruled_out
from bridgemin.readings.paths.blocks import Blocks
from bridgemin.readings.paths.inquiry import MOST_GAPS, Inquiry
from bridgemin.readings.paths.levels import OUT_OF_REACH, passed_by, passes
from bridgemin.readings.questions.base import LEAST_CHANCE_TOLD, AsTime, AtLevel
from bridgemin.readings.rounding import Span, rounded_times
from bridgemin.remarks import Remark

# The least probability of passing for which enough drawn paths pass to estimate the time.
RAREST_DRAWN = 0.001
# The least probability of passing for which the exact probabilities of the gaps are still accurate.
RAREST_EXACT = 1e-12
# The most paths over which the time within one step is averaged. They are resampled by their weights.
MOST_PATHS_IN_A_STEP = 512
# The share of the first passings that may lie in the gaps that are left out of a long stretch, roughly.
SETTLED_SHARE = 0.002
UNKNOWN = Span(nan, nan, nan)


class Passing(AtLevel):
    def __init__(self, inquiry: Inquiry, level: float) -> None:
        super().__init__(inquiry, level)
        self.chance = inquiry.chance_of_passing(level)

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return {f"chance_{self.suffix}": self.chance}

    def lines(self) -> dict[str, str]:
        if self.inquiry.is_ruled_out(self.level):
            verdict = "ruled out"
        elif self.inquiry.has_reading_past(self.level):
            verdict = "yes, a reading reached it"
        else:
            verdict = self.chance_in_words(self.chance, self.inquiry.laws is None, " chance")
        return {f"{'Goes' if self.is_about_the_future else 'Went'} {self.past}": verdict}

    def cells(self, usual_length: float) -> dict[str, str]:
        return {self.past: self.chance_in_words(self.chance) if self.chance < 1 else "yes"}

    def counts(self) -> dict[str, float]:
        return {f"that went {self.past}": self.chance}

    def attributes(self) -> dict[str, Any]:
        return {"chances": {self.level: self.chance}}

    def warnings(self) -> list[Remark]:
        return levels_ruled_out(self.model, self.question)


class FirstPassing(AtLevel):
    def columns(self, as_time: AsTime) -> dict[str, Any]:
        name, (low, median, high) = f"first_{self.suffix}", as_time(np.array(self.time))
        return {name: median, f"{name}_low": low, f"{name}_high": high}

    def about(self) -> list[str]:
        return [f"first_{self.question.side}_Y is when the level Y was first passed, if it was."]

    def lines(self) -> dict[str, str]:
        if not self.is_worth_telling or isnan(self.time.median):
            return {}
        lead = "" if self.inquiry.chance_of_passing(self.level) > 1 - LEAST_CHANCE_TOLD else "if at all, "
        low, median, high = rounded_times(self.time, self.inquiry.stretch, self.digits)
        is_at_once = self.time.high == self.inquiry.stretch.since
        return {
            f"First {self.past}": lead + ("from the very start" if is_at_once else self.estimate(median, low, high))
        }

    def attributes(self) -> dict[str, Any]:
        return {"first_past": {self.level: Span(*self.inquiry.points.as_given(np.array(self.time)))}}

    @cached_property
    def time(self) -> Span:
        inquiry, (floor, ceiling) = self.inquiry, self.model.options.bounds
        if inquiry.is_ruled_out(self.level):
            return UNKNOWN
        if not floor <= self.level <= ceiling:
            return Span(*3 * [inquiry.stretch.since])
        passings, rarest = self._passings(inquiry.to_pass(self.level))
        if passings.chance < rarest:
            return UNKNOWN
        return passings.quantiles(3 * [0.5] if inquiry.is_known else self.question.shares)

    def _passings(self, level: float) -> tuple["Passings", float]:
        """The law of the first passing, and the least probability of passing at which its quantiles can be trusted."""
        inquiry, maximum, gaps = self.inquiry, self.inquiry.question.maximum, self.inquiry.gaps
        if inquiry.screen is None:
            exact = inquiry.scenarios(gaps)
            return Passings(exact or inquiry.blocks, level, maximum), RAREST_EXACT if exact else RAREST_DRAWN
        remoteness = inquiry.screen.remoteness(level, maximum)
        # The first passing cannot come after a gap that is certain to pass the level.
        surely_past = np.flatnonzero(inquiry.screen.surely_past(level, maximum))
        if len(surely_past):
            remoteness[surely_past[0]], remoteness[surely_past[0] + 1 :] = -np.inf, np.inf
        within_reach = gaps[remoteness < OUT_OF_REACH] if remoteness.min() < OUT_OF_REACH else gaps[:1]
        if exact := inquiry.scenarios(within_reach):
            return Passings(exact, level, maximum), RAREST_EXACT
        earliest = Passings(inquiry.drawn(within_reach[:MOST_GAPS]), level, maximum)
        if earliest.chance > 1 - SETTLED_SHARE or len(within_reach) <= MOST_GAPS:
            return earliest, RAREST_DRAWN

        def answer(blocks: Blocks, remoter: Ints) -> tuple[Passings, bool]:
            found = Passings(blocks, level, maximum)
            in_remoter = found.of_steps[np.isin(found.gap, remoter)].sum()
            return found, in_remoter <= SETTLED_SHARE * found.chance or found.chance < RAREST_DRAWN / 10

        return inquiry.from_enough_gaps(remoteness, answer), RAREST_DRAWN


class Passings:
    """The law of the first passing. `of_steps` has its probability in each step, and `gap` the gap of each step."""

    def __init__(self, blocks: Blocks, level: float, maximum: bool) -> None:
        self._blocks, self._level, self._maximum = blocks, level, maximum
        # Blocks that start at the same time have the same steps, for different paths.
        chances: dict[float, Floats] = {}
        places: dict[float, Floats] = {}
        for steps, _, _, first_here in self._each_block():
            chances[steps.start[0]] = chances.get(steps.start[0], 0.0) + first_here.sum(axis=1)
            places[steps.start[0]] = np.array([steps.start, steps.end, steps.gap])
        self.of_steps = np.concatenate(list(chances.values()))
        self._start, self._end, self.gap = np.hstack(list(places.values()))
        self.chance = float(self.of_steps.sum())

    def _each_block(self) -> Iterator[tuple[Steps, Floats, Floats, Floats]]:
        """Yield each block's steps, their ends' heights, and the joint probability of each path and first passing."""
        still_clear = self._blocks.weights.copy()
        for paths, steps in self._blocks:
            a, b = steps.heights(self._level, self._maximum)
            chances = passes(a, b)
            clear = np.cumprod(np.vstack([still_clear[paths], 1 - chances]), axis=0)
            still_clear[paths] = clear[-1]
            yield steps, a, b, clear[:-1] * chances
            if paths.stop == len(still_clear) and not still_clear.any():
                return

    def quantiles(self, shares: list[float]) -> Span:
        cumulative = self.of_steps.cumsum()
        targets = np.array(shares) * cumulative[-1]
        step = cumulative.searchsorted(targets)
        start, end = self._start[step], self._end[step]
        # The steps that hold the quantiles were not known on the first pass over the paths, so this takes a second.
        in_step: list[list[Floats]] = [[] for _ in step]
        for steps, *arrays in self._each_block():
            for found, time in zip(in_step, start, strict=True):
                found += [np.array([array[row] for array in arrays]) for row in np.flatnonzero(steps.start == time)]
        a, b, weights = np.stack([np.hstack(found) for found in in_step], axis=1)
        fractions = _fractions(a, b, weights, 1 - (cumulative[step] - targets) / self.of_steps[step])
        return Span(*np.minimum(start + (end - start) * fractions, end).tolist())


def _fractions(a: Floats, b: Floats, weights: Floats, shares: Floats) -> Floats:
    """The fraction of each row's step by which its share of the first passings has occurred. Columns are paths."""
    weights = weights / weights.sum(axis=1, keepdims=True)
    if a.shape[1] > MOST_PATHS_IN_A_STEP:
        even = (np.arange(MOST_PATHS_IN_A_STEP) + 0.5) / MOST_PATHS_IN_A_STEP
        # Systematic resampling in order of height keeps the chosen paths representative of all.
        order = np.argsort(a, axis=1, kind="stable")
        picks = np.array(
            [row[weight[row].cumsum().searchsorted(even)] for row, weight in zip(order, weights, strict=True)]
        )
        a, b = (np.take_along_axis(end, picks, axis=1) for end in (a, b))
        weights = np.full(a.shape, 1 / MOST_PATHS_IN_A_STEP)
    per_chance = np.divide(weights, passes(a, b), out=np.zeros(a.shape), where=weights > 0)

    def excess(fraction: Floats, row: Ints) -> Floats:
        passed = np.where(a[row] > 0, passed_by(np.abs(a[row]), b[row], fraction[:, None]), 1.0)
        # Fix the signs at 0 and 1 to bracket the root. It is 0 if enough paths start past the level.
        inside = (per_chance[row] * passed).sum(axis=1) - shares[row]
        return np.select([fraction >= 1, fraction <= 0], [1.0, np.minimum(inside, 0)], inside)

    return find_roots(excess, 0.0, 1.0, np.arange(len(shares)))
