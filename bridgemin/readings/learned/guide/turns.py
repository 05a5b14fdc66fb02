"""The few readings of a dense series that carry its shape, by the method of Ramer, Douglas and Peucker."""

import numpy as np

from bridgemin.core.base import Bools, Floats

# The mean squared distance of a Brownian bridge of variance v from its chord is v divided by this number.
BRIDGE_OVER_MEAN_SQUARE = 6


class Turns:
    """A polyline through the readings at the times `t`, which passes within `tolerance` of all the other readings.

    The readings marked `kept` are always vertices. If more than `most` vertices lie between the two times `within`, the
    refinement stops early and `complete` is false.
    """

    def __init__(
        self, t: Floats, x: Floats, kept: Bools, tolerance: float, most: int, within: tuple[float, float]
    ) -> None:
        kept, counts = kept.copy(), (within[0] <= t) & (t <= within[1])
        kept[[0, -1]] = True
        while True:
            rows = np.flatnonzero(kept)
            errors = np.abs(x - np.interp(t, t[rows], x[rows]))
            piece = kept.cumsum() - 1
            worst = np.flatnonzero((errors > tolerance) & (errors == np.maximum.reduceat(errors, rows)[piece]))
            if not len(worst) or np.count_nonzero(kept & counts) > most:
                break
            kept[worst] = True
        self.t, self.complete = t[rows], not len(worst)
        mean_squares = np.add.reduceat(errors**2, rows)[:-1] / np.diff(rows)
        self._rates = np.concatenate([[0], BRIDGE_OVER_MEAN_SQUARE * mean_squares / np.diff(self.t), [0]])

    def rates(self, times: Floats) -> Floats:
        """At each time, the variance per unit of t of a bridge that scatters about the polyline as the readings do."""
        return self._rates[self.t.searchsorted(times)]
