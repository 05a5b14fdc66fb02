"""`rnd`: independent uniform points, new for each path."""

import numpy as np

from bridgemin.core.simulators.base import SampledPaths, TimedValues


def search(paths: SampledPaths, n: int, sd: float, rng: np.random.Generator) -> TimedValues:
    """Sample every path at n random times. The times do not depend on the values, so `sd` is not used."""
    t = rng.random((paths.count, n))
    return TimedValues(t, paths.at(t))
