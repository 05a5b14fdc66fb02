"""Windows of a dense record, each thinned to a few readings."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints

# The default spacings and numbers of readings, best first, and the numbers of disjoint windows wanted and required.
USUAL_EVERY = (16, 8, 4)
USUAL_READINGS = (30, 20, 12, 8)
ENOUGH_WINDOWS = 10
FEWEST_WINDOWS = 3


class DenseRecord(NamedTuple):
    """The rows of a dense record. For price bars, `lows` and `highs` are the true extremes since the row before."""

    t: Floats
    x: Floats
    lows: Floats | None = None
    highs: Floats | None = None


class Thinning(NamedTuple):
    """A pattern that keeps `readings` rows, `every` rows apart, with an outage of `lost` readings in the middle."""

    readings: int
    every: int
    lost: int = 0

    @property
    def span(self) -> int:
        """The number of steps of the dense record in one window."""
        return (self.readings + self.lost - 1) * self.every

    def kept(self, rng: np.random.Generator | None = None) -> Ints:
        """The indices of a window's kept rows, from its start. With `rng`, all but the first and last are random."""
        rows = self.every * np.arange(self.readings + self.lost)
        if rng is not None:
            rows[1:-1] = np.sort(rng.choice(np.arange(1, self.span), len(rows) - 2, replace=False))
        return np.delete(rows, self.readings // 2 + np.arange(self.lost))

    def rows_for(self, windows: int) -> int:
        """How long a record must be to hold this many windows side by side."""
        return windows * self.span + 1


def suitable_thinning(rows: int, readings: int | None, every: int | None, lost: int = 0) -> Thinning:
    """Choose what the user left open: the first default that gives enough disjoint windows, or else the smallest."""
    choices = [
        Thinning(count, distance, lost)
        for distance in ([every] if every else USUAL_EVERY)
        for count in ([readings] if readings else USUAL_READINGS)
    ]
    return next((choice for choice in choices if choice.rows_for(ENOUGH_WINDOWS) <= rows), choices[-1])


def spread_starts(rows: int, span: int, count: int) -> Ints:
    """The first rows of at most `count` windows, evenly spread over the record."""
    return np.unique(np.linspace(0, rows - span - 1, count).astype(np.int64))


@dataclass(frozen=True)
class Window:
    """The readings that were kept, and what the rows between them say about the extreme.

    The truth lies between `truth_near` and `truth_far`. Price bars give it exactly. Any other record has gaps of its
    own, so the truth is taken to lie up to one mean step beyond the record's extreme. `until` is the window's end, if
    that comes after the last reading.
    """

    t: Floats
    x: Floats
    maximum: bool
    truth_near: float
    truth_far: float
    until: float | None = None

    @classmethod
    def cut(cls, record: DenseRecord, kept: Ints, maximum: bool, last_row: int | None = None) -> "Window":
        end = (kept[-1] if last_row is None else last_row) + 1
        dense = record.x[kept[0] : end]
        extreme_of, direction = (np.max, 1) if maximum else (np.min, -1)
        bars = record.highs if maximum else record.lows
        if bars is None:
            near = float(extreme_of(dense))
            far = near + direction * float(np.abs(np.diff(dense)).mean())
        else:
            within = np.concatenate([dense, bars[kept[0] + 1 : end]])
            near = far = float(extreme_of(within[~np.isnan(within)]))
        until = None if last_row is None else float(record.t[last_row])
        return cls(record.t[kept], record.x[kept], maximum, near, far, until)

    @property
    def typical_step(self) -> float:
        """The root mean square step of the kept readings."""
        return float(np.hypot.reduce(np.diff(self.x)) / np.sqrt(len(self.x) - 1))
