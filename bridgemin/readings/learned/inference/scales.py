"""The scales on which a series may be Gaussian. Their evidence says which way its spikes point."""

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.paths.scale import IDENTITY, Scale

# Without a bound to go by, a series may move this many times as much at one end of its range as at the other.
SKEW = 4.0
# A series that moves by proportions does not change by more than this factor from one reading to the next.
LARGEST_FACTOR = 100


def scales_for(x: Floats, floor: float, ceiling: float) -> tuple[list[Scale], Floats]:
    """Also their prior probabilities. The values' own scale has half, and each direction a quarter."""
    up, down = _leaning(1.0, x, floor), _leaning(-1.0, x, ceiling)
    chances = np.concatenate([[1 / 2], np.full(len(up), 1 / 4 / len(up)), np.full(len(down), 1 / 4 / len(down))])
    return [IDENTITY, *up, *down], chances


def _leaning(side: float, x: Floats, bound: float) -> list[Scale]:
    """Each goes on straight past the readings, where nothing shows that it holds and its tail would explode."""
    near = float(np.ptp(x)) / (SKEW - 1)
    scales = [Scale(side, side * (float(np.min(side * x)) - near), near, SKEW * near)]
    if np.isfinite(bound):
        distances = side * (x - bound)
        # A reading that is next to nothing beside its neighbour is at the bound, within the resolution of the record.
        # Its logarithm would be a huge step and have a huge density, so distances count from a little further off.
        larger, smaller = np.maximum(distances[1:], distances[:-1]), np.minimum(distances[1:], distances[:-1])
        margin = max(0.0, float(np.max(larger / LARGEST_FACTOR - smaller)))
        origin, far = bound - side * margin, float(distances.max()) + margin
        # Calm near the bound, as sunshine is at night, need not mean that the series moves by proportions further off.
        halfway = float(np.sqrt((distances.min() + margin) * far))
        scales += [Scale(side, origin, 0.0, far), Scale(side, origin, 0.0, halfway)]
    return scales
