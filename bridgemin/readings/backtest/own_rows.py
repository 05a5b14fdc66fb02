"""Compares a dense record with a model's paths at the times of the record's own rows.

Both are seen only at those times, so the comparison needs no allowance for what lies between, however coarse the rows.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints

GAPS_IN_A_STRETCH = 3
# The quantiles of the readings that serve as levels: their extreme, and the points 10% and 25% in from it.
LEVELS = (1.0, 0.9, 0.75)


class Pair(NamedTuple):
    """What the model expected in a window, and what the record had."""

    expected: float
    real: float


class Ratio(NamedTuple):
    """The sum of the expected values over the sum of the real ones, across windows, with its standard error."""

    value: float
    error: float

    @classmethod
    def of(cls, pairs: Sequence[Pair], independent: float) -> "Ratio":
        expected, real = np.transpose(pairs)
        if not real.any():
            return cls(np.nan, np.nan)
        value = expected.sum() / real.sum()
        return cls(float(value), float(np.std(expected - value * real) / real.mean() / np.sqrt(independent)))


def depths_and_passings(record: Floats, paths: Floats, kept: Ints) -> tuple[Pair, Pair]:
    """The expected and real depths and numbers of passings for maxima, summed over stretches of three gaps.

    A depth is how far the series went past the highest reading of a stretch. Passings count only the levels that no
    reading of the stretch has passed. `paths` has a row for each row of the record.
    """
    depths, passings, levels = np.zeros(2), np.zeros(2), np.quantile(record[kept], LEVELS)
    for first in range(0, len(kept) - 1, GAPS_IN_A_STRETCH):
        read = kept[first : first + GAPS_IN_A_STRETCH + 1]
        rows, best = slice(read[0], read[-1] + 1), record[read].max()
        drawn, true = paths[rows].max(axis=0), record[rows].max()
        depths += drawn.mean() - best, true - best
        for level in levels[levels >= best]:
            passings += np.mean(drawn > level), true > level
    return Pair(*depths.tolist()), Pair(*passings.tolist())
