"""The spells past each level that last at least some time.

A rough path crosses a level infinitely often, and a spell is cut short by returns too brief for any instrument. So
spells are defined on the series at even times, SAMPLES_IN_A_SPELL to the least length. Each such time stands for the
step after it. The spells of the whole stretch are found once, and a period gets those that start in it.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bridgemin import limits
from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.errors import bad_value
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.paths.levels import OUT_OF_REACH
from bridgemin.readings.questions.base import AsTime, Finding
from bridgemin.readings.questions.time_past import Duration
from bridgemin.series.lengths import Length
from bridgemin.series.same_axis import nearest_among

SAMPLES_IN_A_SPELL = 5
# Times within this fraction of a step differ only by rounding.
SAME_TIME = 1e-6


class SpellsPast(NamedTuple):
    """The chance of any spell, the number of spells, and the length of the longest, which is 0 if there is none."""

    chance: float
    number: Duration
    longest: Duration


class Drawn(NamedTuple):
    """The spells on `paths` paths, in the order of their `starts`."""

    paths: int
    path: Ints
    starts: Floats
    lengths: Floats


@dataclass
class Spells(Finding):
    def __post_init__(self) -> None:
        question = self.inquiry.question
        self.found = {level: self._spells(level) for level in question.level if question.lasting}

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        for level, (chance, count, longest) in self.found.items():
            past = f"{self.inquiry.question.side}_{level:.15g}"
            columns |= {f"chance_spell_{past}": chance} | count.columns(f"spells_{past}")
            columns |= longest.columns(f"longest_{past}")
        return columns

    def _spells(self, level: float) -> SpellsPast:
        whole, stretch, key = self.inquiry.whole, self.inquiry.stretch, f"spells {level!r}"
        if key not in whole.kept:
            whole.kept[key] = _draw_spells(whole, level)
        paths, path, starts, lengths = whole.kept[key]
        own = slice(*starts.searchsorted([stretch.since, stretch.until]))
        counts, longest = np.bincount(path[own], minlength=paths), np.zeros(paths)
        np.maximum.at(longest, path[own], lengths[own])
        return SpellsPast(float(np.mean(counts > 0)), self._summary(counts), self._summary(longest))

    def _summary(self, draws: Any) -> Duration:
        low, _, high = np.quantile(draws, self.inquiry.question.shares, method="inverted_cdf")
        return Duration(float(draws.mean()), float(low), float(high))


def _draw_spells(inquiry: Inquiry, level: float) -> Drawn:
    question, stretch, gaps = inquiry.question, inquiry.stretch, inquiry.gaps
    step = Length.read(question.lasting).on_axis(inquiry.points.calendar, "lasting") / SAMPLES_IN_A_SPELL
    if (count := (stretch.until - stretch.since) / step) > limits.ANSWERED_ROWS:
        raise bad_value(f"such spells need {count:.3g} times, over the limit of {limits.ANSWERED_ROWS:,}", "lasting")
    threshold = inquiry.to_pass(level)
    if inquiry.screen is not None:
        gaps = gaps[inquiry.screen.remoteness(threshold, question.maximum) < OUT_OF_REACH]
    if inquiry.is_ruled_out(level) or not len(gaps):
        return Drawn(1, np.empty(0, dtype=np.int64), np.empty(0), np.empty(0))
    grid = stretch.since + step * np.arange(np.ceil(count - SAME_TIME))
    # A time that misses a reading or a midnight only by rounding must not fall on its wrong side.
    nearest = nearest_among(inquiry.edges, grid)
    grid = np.where(np.abs(nearest - grid) < SAME_TIME * step, nearest, grid)
    blocks, runs = inquiry.drawn_for_a_sum(gaps, grid), []
    for paths, steps in blocks:
        index = np.minimum(grid.searchsorted(steps.start), len(grid) - 1)
        is_sample = grid[index] == steps.start
        values = inquiry.model.bounded(steps.scale.values(steps.left[is_sample]))
        is_past = values >= threshold if question.maximum else values <= threshold
        runs.append(_runs(index[is_sample], is_past) + np.array([[paths.start], [0], [0]]))
    path, first, last = _joined(np.hstack(runs))
    spells = np.flatnonzero(last - first + 1 >= SAMPLES_IN_A_SPELL)
    spells = spells[np.argsort(first[spells], kind="stable")]
    starts = grid[first[spells]] + SAME_TIME * step
    return Drawn(len(blocks.weights), path[spells], starts, step * (last - first + 1)[spells])


def _runs(index: Ints, is_past: Bools) -> Ints:
    """The path, the first index and the last of each run of samples that is a spell or may be part of one, as rows."""
    if not len(index):
        return np.empty((3, 0), dtype=np.int64)
    follows = np.zeros((len(index) + 1, is_past.shape[1]), dtype=bool)
    follows[1:-1] = is_past[:-1] & is_past[1:] & (np.diff(index) == 1)[:, None]
    (path, first), (_, last) = (np.nonzero((is_past & ~side).T) for side in (follows[:-1], follows[1:]))
    may_count = (last - first + 1 >= SAMPLES_IN_A_SPELL) | (first == 0) | (last == len(index) - 1)
    return np.array([path, index[first], index[last]])[:, may_count]


def _joined(runs: Ints) -> Ints:
    """Join the runs that go on from one block into the next."""
    path, first, last = runs[:, np.lexsort([runs[1], runs[0]])]
    is_new = np.append(True, (path[1:] != path[:-1]) | (first[1:] != last[:-1] + 1))[: len(path)]
    return np.array([path[is_new], first[is_new], last[np.roll(is_new, -1)]])
