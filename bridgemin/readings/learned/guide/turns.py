"""The few readings of a dense series that carry its shape, by the method of Ramer, Douglas and Peucker."""

import numpy as np

from bridgemin.core.base import Bools, Floats

# A Brownian bridge of variance v strays from its straight line by a mean square of v over this.
BRIDGE_OVER_MEAN_SQUARE = 6


class Turns:
    """The broken line through the readings at the times `t` passes within `tolerance` of all the others.

    Readings that are `kept` are always among them. The search ends early, and is not `complete`, once more than `most`
    lie `within` two times.
    """

    def __init__(
        self, t: Floats, x: Floats, kept: Bools, tolerance: float, most: int, within: tuple[float, float]
    ) -> None:
        kept, counts = kept.copy(), (within[0] <= t) & (t <= within[1])
        kept[[0, -1]] = True
        while True:
            rows = np.flatnonzero(kept)
            misses = np.abs(x - np.interp(t, t[rows], x[rows]))
            piece = kept.cumsum() - 1
            worst = np.flatnonzero((misses > tolerance) & (misses == np.maximum.reduceat(misses, rows)[piece]))
            if not len(worst) or np.count_nonzero(kept & counts) > most:
                break
            kept[worst] = True
        self.t, self.complete = t[rows], not len(worst)
        mean_squares = np.add.reduceat(misses**2, rows)[:-1] / np.diff(rows)
        self._rates = np.concatenate([[0], BRIDGE_OVER_MEAN_SQUARE * mean_squares / np.diff(self.t), [0]])

    def rates(self, times: Floats) -> Floats:
        """At each time, the variance per unit of t of a bridge that strays from the line as far as the readings do."""
        return self._rates[self.t.searchsorted(times)]
