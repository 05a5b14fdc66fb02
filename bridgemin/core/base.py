"""Types that the whole core shares."""

from collections.abc import Iterator
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
# The summary statistics of one block of draws. Blocks are combined by adding their sums, key by key.
Sums: TypeAlias = dict[str, NDArray[Any]]
# The key under which a block keeps its raw draws, if asked to. These are joined along their last axis, and not added.
DRAWS = "draws"

# The number of doubles in a temporary array that is small enough to stay in the processor's cache.
TILE = 2**15
# A tiny number that is added to a denominator to turn 0/0 into 0. It changes nothing else.
TINY = 1e-300


class AccuracyError(ArithmeticError):
    """A result cannot be computed to its stated accuracy in reasonable time. The message says why."""


class Estimate(float):
    """A computed value; `error` estimates its absolute numerical error."""

    error: float

    def __new__(cls, value: float, error: float = 0.0) -> Self:
        estimate = super().__new__(cls, value)
        estimate.error = float(error)
        return estimate


def tiles(count: int, width: int = 1) -> Iterator[slice]:
    """Cut `count` rows of `width` numbers into slices of about TILE numbers."""
    rows = max(1, TILE // max(1, width))
    return (slice(start, min(start + rows, count)) for start in range(0, count, rows))
