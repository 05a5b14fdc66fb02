"""The scales on which a series may be Gaussian. Their evidence says which way its spikes point."""

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.paths.scale import IDENTITY, Scale

# On the log scales that use no bound, the series' sd is this many times larger at one end of its range than the other.
SKEW = 4.0
# The largest plausible ratio between neighbouring readings of a series that moves by proportions.
LARGEST_FACTOR = 100
# In ranges of the readings.
FARTHEST_BOUND = 1e6
# A series may rest on a bound, as rain does, if some reading is within this fraction of the median's distance from it.
NEAR_A_BOUND = 0.2


def scales_for(x: Floats, floor: float, ceiling: float) -> tuple[list[Scale], Floats]:
    """The candidate scales and their prior probabilities: 1/2 for the identity, and 1/4 for each direction of skew."""
    # A bound that is very far away shapes no scale, and distances from it would keep no digits of the readings.
    reach = FARTHEST_BOUND * float(np.ptp(x))
    floor, ceiling = floor if floor > x.min() - reach else -np.inf, ceiling if ceiling < x.max() + reach else np.inf
    up, down = _leaning(1.0, x, floor), _leaning(-1.0, x, ceiling)
    chances = np.concatenate([[1 / 2], np.full(len(up), 1 / 4 / len(up)), np.full(len(down), 1 / 4 / len(down))])
    return [_with_soft_bounds(scale, x, floor, ceiling) for scale in (IDENTITY, *up, *down)], chances


def proportional_scale(x: Floats, floor: float, ceiling: float) -> Scale:
    """The logarithm of the distance from the floor, if the values keep off one. Otherwise the identity."""
    if not np.ptp(x) or x.min() < floor or x.max() > ceiling:
        return IDENTITY
    scales, _ = scales_for(x, floor, ceiling)
    return next((scale for scale in scales if scale[:3] == (1, floor, 0) and ceiling == np.inf), scales[0])


def _with_soft_bounds(scale: Scale, x: Floats, floor: float, ceiling: float) -> Scale:
    """Keep paths off each bound that no reading comes near, unless the scale is a logarithm that does so already."""
    lowest, median, highest = np.quantile(x, [0, 0.5, 1]).tolist()
    for side, bound, extreme in ((1, floor, lowest), (-1, ceiling, highest)):
        is_kept_off = (scale.side, scale.origin, scale.near) == (side, bound, 0)
        if np.isfinite(bound) and abs(extreme - bound) > NEAR_A_BOUND * abs(median - bound) and not is_kept_off:
            ends = {"floor": floor, "lowest": lowest} if side > 0 else {"ceiling": ceiling, "highest": highest}
            scale = scale._replace(**ends)
    return scale


def _leaning(side: float, x: Floats, bound: float) -> list[Scale]:
    """The log scales skewed to one side. Past the readings they are linear, since an untested tail could explode."""
    near = float(np.ptp(x)) / (SKEW - 1)
    scales = [Scale(side, side * (float(np.min(side * x)) - near), near, SKEW * near)]
    if np.isfinite(bound):
        distances = side * (x - bound)
        # A reading far closer to the bound than its neighbour is in effect at the bound, to the record's resolution.
        # Its logarithm would give a huge step and a huge density, so the origin is moved a little beyond the bound.
        larger, smaller = np.maximum(distances[1:], distances[:-1]), np.minimum(distances[1:], distances[:-1])
        margin = max(0.0, float(np.max(larger / LARGEST_FACTOR - smaller)))
        origin, far = bound - side * margin, float(distances.max()) + margin
        # A series may be calm near the bound, like sunshine at night, yet not move by proportions further from it.
        halfway = float(np.sqrt((distances.min() + margin) * far))
        scales += [Scale(side, origin, 0.0, far), Scale(side, origin, 0.0, halfway)]
    return scales
