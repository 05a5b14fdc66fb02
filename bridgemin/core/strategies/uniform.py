"""`rnd`: independent uniform points, new for each path."""

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.simulators.base import SampledPaths


def search(paths: SampledPaths, n: int, sd: float, rng: np.random.Generator) -> Floats:
    """Sample every path at n random times. The times do not depend on the values, so `sd` is not used."""
    return paths.at(rng.random((paths.count, n)))
