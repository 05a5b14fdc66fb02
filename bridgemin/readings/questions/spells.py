"""The spells past each level that last at least some time.

A rough path crosses a level infinitely often, and a spell is cut short by returns too brief for any instrument. So
spells are defined on the series at even times, SAMPLES_IN_A_SPELL to the least length. Each such time stands for the
step after it, up to the end of the stretch. Values that are held need no such grid, and their spells are exact.
The spells of the whole stretch are found once, and a period gets those that start in it.
"""

from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from bridgemin import limits
from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.core.paths.steps import Steps
from bridgemin.errors import bad_value
from bridgemin.models.facts import NO_TIMES
from bridgemin.outputs.rounding import DRAWN_DIGITS, rounded
from bridgemin.readings.advice import warn_of_one_weekday
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.paths.levels import OUT_OF_REACH, runs_among
from bridgemin.readings.questions.base import LEAST_CHANCE_TOLD, AsTime, AtLevel, Expected
from bridgemin.readings.rounding import exact_duration, rough_duration, unit_for
from bridgemin.readings.stretch import least_lasting
from bridgemin.remarks import Remark
from bridgemin.series.lengths import Length
from bridgemin.series.same_axis import nearest_among

SAMPLES_IN_A_SPELL = 5
# Times within this fraction of a step differ only by rounding.
SAME_TIME = 1e-6


class SpellsPast(NamedTuple):
    """The chance of any spell, the number of spells, and the length of the longest, which is 0 if there is none."""

    chance: float
    number: Expected
    longest: Expected


class Spells(AtLevel):
    def __init__(self, inquiry: Inquiry, level: float) -> None:
        super().__init__(inquiry, level)
        whole, key = inquiry.whole, f"spells {level!r}"
        if key not in whole.kept:
            whole.kept[key] = DrawnSpells(whole, level)
        self._drawn: DrawnSpells = whole.kept[key]

    @classmethod
    def asked_in(cls, inquiry: Inquiry) -> list[Self]:
        return super().asked_in(inquiry) if inquiry.question.lasting else []

    @cached_property
    def found(self) -> SpellsPast:
        stretch, (path, starts, lengths) = self.inquiry.stretch, self._drawn.spells
        own = slice(*starts.searchsorted([stretch.since, stretch.until]))
        counts, longest = np.bincount(path[own], minlength=self._drawn.paths), np.zeros(self._drawn.paths)
        np.maximum.at(longest, path[own], lengths[own])
        return SpellsPast(float(np.mean(counts > 0)), self._summary(counts), self._summary(longest))

    def _summary(self, draws: Any) -> Expected:
        low, _, high = np.quantile(draws, self.question.shares, method="inverted_cdf")
        return Expected(float(draws.mean()), float(low), float(high))

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        chance, number, longest = self.found
        columns = {f"chance_spell_{self.suffix}": chance} | number.columns(f"spells_{self.suffix}")
        return columns | longest.columns(f"longest_{self.suffix}")

    @property
    def _definition(self) -> str:
        if self.model.facts.holds_values:
            return f"{self.question.lasting} or more"
        size, unit = unit_for(self._drawn.step, self.inquiry.points.calendar)
        return f"{self.question.lasting} or more, if the series is checked every {self._drawn.step / size:.3g}{unit}"

    def about(self) -> list[str]:
        return [f"A spell lasts {self._definition}."]

    def lines(self) -> dict[str, str]:
        (chance, number, longest), calendar = self.found, self.inquiry.points.calendar
        if self.inquiry.is_known:
            lines = {f"Spells {self.past}": f"{number.mean:.0f} of {self._definition}"}
            return lines | ({f"Longest {self.past}": exact_duration(longest.mean, calendar)} if chance else {})
        if not self._drawn.fit_into_a_span:
            return {f"Spell {self.past}": f"none, since {self.question.lasting} is longer than the time asked about"}
        lines = {f"Spell {self.past}": f"{self.chance_in_words(chance)} chance of one of {self._definition}"}
        if chance >= LEAST_CHANCE_TOLD:
            count = rounded(number.mean, min(number.mean, 10), DRAWN_DIGITS)
            lines[f"Spells {self.past}"] = self._on_average(count, f"{number.low:.0f}", f"{number.high:.0f}")
            lines[f"Longest {self.past}"] = self._on_average(*(rough_duration(time, calendar) for time in longest))
        return lines

    def _on_average(self, mean: str, low: str, high: str) -> str:
        if low == high:
            return self.nearly_sure(low)
        return f"{mean} on average; {self.interval(low, high)}"

    def cells(self, usual_length: float) -> dict[str, str]:
        chance, number, _ = self.found
        verdict = self.chance_in_words(chance) if self._drawn.fit_into_a_span else "no"
        return {f"spell {self.past}": verdict, f"mean spells {self.past}": f"{number.mean:.1f}"}

    def footnotes(self) -> list[str]:
        return self.about()

    def attributes(self) -> dict[str, Any]:
        return {"spells": {self.level: self.found}}

    def warnings(self) -> list[Remark]:
        return warn_of_one_weekday(self.model)


class DrawnSpells:
    """The spells of all the `paths` in a whole stretch. Each path is checked at times that are a `step` apart."""

    def __init__(self, inquiry: Inquiry, level: float) -> None:
        self._inquiry, self._threshold, gaps = inquiry, inquiry.to_pass(level), inquiry.gaps
        self.step = (
            Length.read(inquiry.question.lasting).on_axis(inquiry.points.calendar, "lasting") / SAMPLES_IN_A_SPELL
        )
        self._least_length = least_lasting(inquiry.model, inquiry.question)
        self._times, self._ends = (NO_TIMES, NO_TIMES) if inquiry.model.facts.holds_values else self._grid()
        if inquiry.screen is not None:
            gaps = gaps[inquiry.screen.remoteness(self._threshold, inquiry.question.maximum) < OUT_OF_REACH]
        self._request, self.paths = None, 1
        self.fit_into_a_span = bool(self._lasts(*inquiry.stretch.spans.T).any())
        if len(gaps) and self.fit_into_a_span and not inquiry.is_ruled_out(level):
            in_these_gaps = np.isin(inquiry.edges.searchsorted(self._times, "right") - 1, gaps)
            self._request = inquiry.request(self._runs_in, gaps, self._times[in_these_gaps])
            self.paths = len(self._request.weights)

    def _grid(self) -> tuple[Floats, Floats]:
        """The times at which the series is checked, from the start of each span, and the end of each one's step."""
        starts, ends = self._inquiry.stretch.spans.T
        counts = np.maximum(1, np.ceil((ends - starts) / self.step - SAME_TIME))
        if (count := counts.sum()) > limits.ANSWERED_ROWS:
            cause = f"such spells need {count:.3g} times, over the limit of {limits.ANSWERED_ROWS:,}"
            raise bad_value(cause, "lasting")
        span = np.repeat(np.arange(len(starts)), counts.astype(np.int64))
        times = starts[span] + self.step * (np.arange(len(span)) - span.searchsorted(span))
        # A time that misses a reading or a midnight only by rounding must not fall on its wrong side.
        nearest = nearest_among(self._inquiry.edges, times)
        times = np.where(np.abs(nearest - times) < SAME_TIME * self.step, nearest, times)
        return times, np.minimum(np.append(times[1:], np.inf), ends[span])

    def _runs_in(self, steps: Steps) -> Floats:
        maximum = self._inquiry.question.maximum
        if self._inquiry.model.facts.holds_values:
            start, end, y = steps.start, steps.end, steps.left
            is_beyond: np.ufunc = np.greater if maximum else np.less
        else:
            index = np.minimum(self._times.searchsorted(steps.start), len(self._times) - 1)
            is_checked = self._times[index] == steps.start
            start, end, y = steps.start[is_checked], self._ends[index[is_checked]], steps.left[is_checked]
            is_beyond = np.greater_equal if maximum else np.less_equal
        is_past = is_beyond(self._inquiry.model.bounded(steps.scale.values(y)), self._threshold)
        runs = runs_of(start, end, is_past)
        # A short run may still be part of a spell, if it goes on in another block.
        return runs[:, self._lasts(*runs[1:]) | np.isin(runs[1], start[:1]) | np.isin(runs[2], end[-1:])]

    def _lasts(self, start: Floats, end: Floats) -> Bools:
        return np.asarray(end - start >= self._least_length)

    @cached_property
    def spells(self) -> tuple[Ints, Floats, Floats]:
        """The path, the start and the length of each spell, in the order of their starts."""
        of_blocks = self._request.of_blocks() if self._request else []
        runs = [found + np.array([[paths.start], [0], [0]]) for paths, found in of_blocks]
        joined = _joined(np.hstack([np.empty((3, 0)), *runs]))
        spells = joined[:, self._lasts(*joined[1:])]
        path, start, end = spells[:, np.argsort(spells[1], kind="stable")]
        return path.astype(np.int64), start + SAME_TIME * self.step, end - start


def runs_of(start: Floats, end: Floats, is_past: Bools) -> Floats:
    """The path, the start and the end of each run of adjoining pieces of time that are past a level, as three rows."""
    path, first, last = runs_among(start, end, is_past)
    return np.array([path, start[first], end[last]])


def _joined(runs: Floats) -> Floats:
    """Join the runs that go on from one block into the next."""
    path, start, end = runs[:, np.lexsort([runs[1], runs[0]])]
    is_new = np.append(True, (path[1:] != path[:-1]) | (start[1:] != end[:-1]))[: len(path)]
    return np.array([path[is_new], start[is_new], end[np.roll(is_new, -1)]])
