"""Expected errors without random numbers.

The error of a design is its lowest sampled value, ends included, less the path's minimum. So its mean is a difference
of two means, which `lowest_sample` and `ou_minimum` compute separately. `kac` has quicker formulas for equidistant and
for random points on a Brownian path, and `error_law` has the whole law of the error.
"""

from functools import lru_cache

import numpy as np

from bridgemin.core.base import Estimate, Floats
from bridgemin.core.expected_error.lowest_sample import expected_lowest
from bridgemin.core.expected_error.ou_minimum import expected_minimum
from bridgemin.core.simulators.ou import UnitBridge


def fixed_points_error(bridge: UnitBridge, t: Floats) -> Estimate:
    """The expected error of sampling at the times t in [0, 1]. Raises AccuracyError if it cannot be computed."""
    return _cached_error(bridge, np.asarray(t, dtype=float).tobytes())


# Several configs of one run ask for the same designs, and one of 2,048 points takes ten seconds.
@lru_cache(maxsize=256)
def _cached_error(bridge: UnitBridge, times: bytes) -> Estimate:
    minimum = expected_minimum(bridge)
    lowest = expected_lowest(bridge, np.frombuffer(times))
    return Estimate(lowest - minimum, lowest.error + minimum.error)
