"""The four ways in which every record is thinned."""

from collections.abc import Iterator

import numpy as np

from bridgemin.core.base import Ints
from bridgemin.readings.backtest.windows import DenseRecord, Thinning, Window, spread_starts

EVEN = (Thinning(readings=8, every=16), Thinning(readings=30, every=16), Thinning(readings=100, every=8))
UNEVEN = Thinning(readings=20, every=32)
WINDOWS_A_THINNING = 60


def kept_rows(record: DenseRecord, count: int) -> Iterator[tuple[Ints, bool]]:
    """The rows kept in each window, and whether it asks for the maximum, which every other one does."""
    rng = np.random.default_rng(0)
    for thinning in (*EVEN, UNEVEN):
        for index, start in enumerate(spread_starts(len(record.t), thinning.span, count)):
            if thinning is UNEVEN:
                inner = rng.choice(np.arange(1, thinning.span), thinning.readings - 2, replace=False)
                kept = start + np.sort([0, *inner, thinning.span])
            else:
                kept = start + thinning.every * np.arange(thinning.readings)
            if np.ptp(record.x[kept]) > 0:
                yield kept, index % 2 == 1


def windows_of(record: DenseRecord, count: int = WINDOWS_A_THINNING) -> list[Window]:
    return [Window.cut(record, kept, maximum) for kept, maximum in kept_rows(record, count)]
