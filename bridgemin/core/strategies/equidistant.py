"""`eqd`: equally spaced points."""

import numpy as np

from bridgemin.core.base import Floats


def points(n: int, rise: float) -> Floats:
    """The times k/(n + 1) for k = 1..n, whatever the rise."""
    return np.arange(1, n + 1) / (n + 1)


def free_points(n: int) -> Floats:
    """The times k/n for k = 1..n."""
    return np.arange(1, n + 1) / n
