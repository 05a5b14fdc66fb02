"""Jumps, such as a change of set point or the refilling of a tank.

A step's *excess* is how far it differs from the median of the steps around it. A step is a jump if its excess is many
times that of each of those steps. So a spike is no jump, since the next step undoes it, and neither is the start of a
flood, since large steps follow. The model is fitted with the jumps taken out, and each path gets them back at times
that are uniform within their gaps.
"""

from dataclasses import dataclass

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.scale import IDENTITY, Scale

# A jump's excess is at least this many times that of each of NEIGHBOURS steps on either side.
TIMES_LARGER = 5
NEIGHBOURS = 3
# It is also this many times the record's median excess, which is 5.4 sd for normal steps.
TIMES_THE_MEDIAN = 8
# The fewest steps that must come before a jump and after it.
FEWEST_BESIDE = 2
# A jump happens at one of these fractions of its gap, so that every path is drawn at the very time of its jump.
PLACES = (np.arange(100) + 0.5) / 100


@dataclass(frozen=True)
class Jumps:
    """The jumps of the series (t, x). Jump i lies between the readings `gaps[i]` and `gaps[i] + 1`."""

    t: Floats
    x: Floats
    gaps: Ints

    @classmethod
    def found_in(cls, t: Floats, x: Floats, usual_step: float) -> "Jumps":
        steps = np.diff(x)
        # The data's resolution, below which a step is only rounding.
        changes = np.abs(np.append(steps, np.diff(steps)))
        least = max(changes[changes > 0].min(initial=np.inf), float(np.median(np.abs(steps - np.median(steps)))))
        gaps = np.flatnonzero(np.abs(steps) > TIMES_THE_MEDIAN * least)
        gaps = gaps[(gaps >= FEWEST_BESIDE) & (gaps < len(steps) - FEWEST_BESIDE)]
        excess, lengths = _excess_around(t, x, gaps, IDENTITY), np.diff(t)[_around(gaps, len(steps))] / usual_step
        # A long gap may hold a long steady move, and a short one shows less than a usual one would.
        own = np.abs(excess[:, NEIGHBOURS]) / np.maximum(lengths[:, NEIGHBOURS], 1)
        beside = np.delete(np.abs(excess) / np.sqrt(lengths), NEIGHBOURS, axis=1).max(axis=1)
        return cls(t, x, gaps[own > np.maximum(TIMES_LARGER * beside, TIMES_THE_MEDIAN * least)])

    def sizes(self, scale: Scale) -> Floats:
        """The size of each jump on a scale."""
        return _excess_around(self.t, self.x, self.gaps, scale)[:, NEIGHBOURS]

    def taken_out(self, scale: Scale, rows: Ints) -> Floats:
        """The readings of these rows on a scale, less the jumps before them."""
        so_far = np.append(0, self.sizes(scale).cumsum())
        return np.asarray(scale.of(self.x[rows]) - so_far[self.gaps.searchsorted(rows)])

    def times(self) -> Floats:
        """All the times at which a path may jump, in order."""
        return self._places(np.arange(len(self.gaps))[:, None], PLACES).ravel()

    def _places(self, jumps: Ints, fractions: Floats) -> Floats:
        start, end = self.t[self.gaps[jumps]], self.t[self.gaps[jumps] + 1]
        return np.asarray(start + (end - start) * fractions)

    def put_back(self, scale: Scale, times: Floats, timing: Floats) -> Floats:
        """The sum of the jumps up to each time, with a column for each path.

        A path's `timing` is a uniform number. It gives each jump's place in its gap, so that all draws of a path agree.
        """
        sizes = self.sizes(scale)
        nearest = np.minimum(self.t[self.gaps + 1].searchsorted(times), len(sizes) - 1)
        jumps, of_time = np.unique(nearest, return_inverse=True)
        # The multiples of a uniform number by different large integers, modulo 1, are uniform and nearly independent.
        multiples = np.random.default_rng(0).integers(2**20, 2**30, len(sizes))
        fractions = PLACES[(np.outer(multiples[jumps], timing) % 1 * len(PLACES)).astype(int)]
        has_come = times[:, None] >= self._places(jumps[:, None], fractions)[of_time]
        return np.asarray((sizes.cumsum() - sizes)[nearest, None] + sizes[nearest, None] * has_come)


def _around(gaps: Ints, count: int) -> Ints:
    """For each gap, a row with its neighbours and itself in the middle. At an end, the last gap is repeated."""
    return np.asarray(np.clip(gaps[:, None] + np.arange(-NEIGHBOURS, NEIGHBOURS + 1), 0, count - 1))


def _excess_around(t: Floats, x: Floats, gaps: Ints, scale: Scale) -> Floats:
    """The excess of each step in the rows of `_around`. The usual slope is the median of the row's slopes."""
    rows = _around(gaps, len(t) - 1)
    steps, lengths = scale.of(x[rows + 1]) - scale.of(x[rows]), t[rows + 1] - t[rows]
    return np.asarray(steps - np.median(steps / lengths, axis=1, keepdims=True) * lengths)
