"""A lone value far from all the others, which may be a fault of the sensor or may be real."""

import numpy as np

from bridgemin.core.base import Floats

# Fewer points do not show what an ordinary step is.
FEWEST_POINTS = 8
# A value is wild if it lies this many large steps beyond all the others. A large step is one that 1% exceed.
WILD_IN_STEPS = 5
LARGE_STEP = 0.99
# A fault may repeat its value, as a sensor that drops to 0 does. Beyond this share, it is the usual state.
MOST_REPEATS_SHARE = 0.4
SAMPLED_STEPS = 1000


def wild_values(x: Floats) -> dict[str, int]:
    """The position of the value that is wild "below" the others, and of that "above" them, if there are such."""
    if len(x) < FEWEST_POINTS:
        return {}
    stride = max(1, len(x) // SAMPLED_STEPS)
    wild = {}
    with np.errstate(all="ignore"):
        sampled = np.sort(np.abs(x[1::stride] - x[:-1:stride]))
        for side, sign, index in (("below", 1, int(x.argmin())), ("above", -1, int(x.argmax()))):
            # Nearly always a neighbour is within a few ordinary steps, which spares a long record the full test.
            beside = [abs(value - x[index]) for value in x[max(0, index - 2) : index + 3].tolist()]
            is_near = any(0 < step <= WILD_IN_STEPS * sampled[len(sampled) // 2] for step in beside)
            if not is_near and _lowest_is_wild(sign * x):
                wild[side] = index
    return wild


def _lowest_is_wild(x: Floats) -> bool:
    lowest = x == x.min()
    if np.count_nonzero(lowest) > MOST_REPEATS_SHARE * len(x):
        return False
    others = x[~lowest]
    # The highest value is left out, since a wild one there would pass for an ordinary step.
    steps = np.abs(np.diff(np.delete(others, others.argmax())))
    return bool(steps.any() and others.min() - x.min() > WILD_IN_STEPS * np.quantile(steps[steps > 0], LARGE_STEP))
