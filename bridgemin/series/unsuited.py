"""Series that no model suits as they stand: a direction through north, a counter, and a log of changes."""

import re

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.remarks import Remark

TURN = 360
_NAMES_OF_ANGLES = re.compile(r"direction|dir(?![a-z])|^wd|bearing|heading|azimuth|angle|richtung", re.IGNORECASE)
# Taken the short way round, a pass through north is within this multiple of the 90% quantile of the other steps.
LONGEST_PASS_IN_STEPS = 3
# A counter shows at least FEWEST_RISES rises, and RISES_FOR_EACH_RESET for each time that it restarts.
FEWEST_RISES, RISES_FOR_EACH_RESET = 10, 4
# Rises whose sd is below this share of their mean are those of a steady trend.
LEAST_UNEVENNESS = 0.1
# A gap is long if it is LONG_REST times the lower quartile of the gaps. In a log of changes, at least FEWEST_RESTS long
# gaps begin at one value and end with a jump of LEAST_JUMP of the range. They take MOSTLY_RESTING of all long gaps.
LONG_REST, FEWEST_RESTS, MOSTLY_RESTING, LEAST_JUMP = 4, 2, 0.8, 0.2


def why_unsuited(x: Floats, name: str, wild_runs: list[list[int]]) -> Remark | None:
    if _is_a_direction(x, name):
        cause = "the values look like a direction that passes through north, so the answers take 359 to 1 for a fall"
        return Remark("direction", cause, "unwrap the angle first, as numpy.unwrap(x, period=360) does")
    # If the series goes on from where it was before a wild run, that run is a fault, and no reset.
    has_a_fault = any(0 < min(run) <= max(run) < len(x) - 1 and x[min(run) - 1] <= x[max(run) + 1] for run in wild_runs)
    if not has_a_fault and _is_a_counter(x):
        cause = "the values only rise or restart, like a counter's, but the models let them fall between readings"
        return Remark("counter", cause, "if it is one, take differences first, and ask about those")
    return None


def resting_value(t: Floats, x: Floats) -> float | None:
    """The value at which the long gaps begin, if the record looks like a log of changes."""
    lengths = np.diff(t)
    long_gaps = np.flatnonzero(lengths > LONG_REST * np.quantile(lengths, 0.25))
    if len(long_gaps) < FEWEST_RESTS:
        return None
    value = x[lengths.argmax()]
    rests = long_gaps[(x[long_gaps] == value) & (np.abs(x[long_gaps + 1] - value) > LEAST_JUMP * np.ptp(x))]
    is_usual = len(rests) >= FEWEST_RESTS and lengths[rests].sum() >= MOSTLY_RESTING * lengths[long_gaps].sum()
    return float(value) if is_usual else None


def _is_a_direction(x: Floats, name: str) -> bool:
    """Whether the values are degrees, from 0 or from -180, whose large steps are small ones the other way round."""
    if x.min() < -TURN / 2 or x.max() > TURN or not TURN / 2 < np.ptp(x) <= TURN:
        return False
    if _NAMES_OF_ANGLES.search(name):
        return bool(np.any(np.abs(np.diff(x)) > TURN / 2))
    # Zeros are left out, since a sensor of any kind may drop to 0.
    steps = np.abs(np.diff(x[x != 0]))
    passes, small = steps[steps > 3 * TURN / 4], steps[steps < TURN / 4]
    if not len(steps) - len(passes) - len(small) < len(passes) < len(small):
        return False
    return bool(TURN - np.median(passes) <= LONGEST_PASS_IN_STEPS * np.quantile(small, 0.9))


def _is_a_counter(x: Floats) -> bool:
    """Whether the values rise unevenly, and fall only at a reset, which loses over half of the count."""
    falls = x[1:] < x[:-1]
    if x.min() < 0 or np.any(falls & (x[1:] > x[:-1] / 2)):
        return False
    rises, resets = np.diff(x)[x[1:] > x[:-1]], int(falls.sum())
    if len(rises) < max(FEWEST_RISES, RISES_FOR_EACH_RESET * resets):
        return False
    return bool(resets or np.std(rises / rises.max()) > LEAST_UNEVENNESS * np.mean(rises / rises.max()))
