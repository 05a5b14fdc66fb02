"""`adaptive`: look at the values so far, and sample next in the piece that hides the largest expected gain.

A piece's gain is how far it goes below the lowest value seen, or 0 if it does not. If its ends lie a and b above that
value and its variance is v, the mean of its gain is

    G = sqrt(pi v/8) erfcx((a + b)/sqrt(2v)) exp(-2ab/v).

The last factor is the chance of any gain. The rule raises it to a power, called the greed. With many samples left the
greed is low, so unlikely pieces are explored while there is time to follow up a low value. At the end it is high, and
the search closes in on the lowest value.
"""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import TINY, Floats, Ints
from bridgemin.core.simulators.base import SampledPaths, TimedValues, end_points

# The largest n allowed. The work for a path grows as n^2.
MOST_POINTS = 4096
# The n beyond which samples lie as close together as double precision allows.
MOST_RESOLVED_POINTS = 400
# With r samples left, the greed is LEAST_GREED + FINAL_GREED/r. CENTRING draws a sample towards the middle of its
# piece. All three were tuned by simulation at n = 4, 16 and 64.
LEAST_GREED = 0.3
FINAL_GREED = 1.5
CENTRING = 0.45
# The number of samples that the search always assumes to be left when it has no budget.
HORIZON = 8
# The score of a piece whose gain underflows. It still beats a piece that is too short to split, which has -inf.
LEAST_SCORE = -1e300


class Split(NamedTuple):
    """For each path: the piece to split, and the time at which to split it."""

    piece: Ints
    time: Floats


def caveat(n: int) -> str | None:
    if n > MOST_RESOLVED_POINTS:
        return (
            f"Past n = {MOST_RESOLVED_POINTS}, adaptive's error nears 1e-8 sd, "
            "where the 16 digits of t limit it and not the search."
        )
    return None


def choose(t: Floats, x: Floats, sd: float, resolution: float | Floats, remaining: int | None) -> Split:
    """Where to sample next on each path.

    Within the best piece, the sample goes nearer to the lower end: at the fraction (a + c)/(a + b + 2c) of its length,
    with c = CENTRING sqrt(v).

    Args:
        t: Sorted times in [0, 1], one row a path.
        x: The values at those times.
        sd: The sd that a path is assumed to gain over a time of 1.
        resolution: The new time stays at least this far from the known ones. It may be given for each piece.
        remaining: The number of samples left, this one included, or None if there is no budget.
    """
    height = (x - x.min(axis=1, keepdims=True)) / sd
    a, b = height[:, :-1], height[:, 1:]
    length = np.diff(t, axis=1)
    variance = np.maximum(length, TINY)
    greed = LEAST_GREED + FINAL_GREED / (remaining or HORIZON)
    can_split = length >= 2 * resolution
    piece = np.where(can_split, _log_gain(a, b, variance, greed), -np.inf).argmax(axis=1)

    best = (np.arange(len(t)), piece)
    pad = CENTRING * np.sqrt(variance[best])
    offset = length[best] * (a[best] + pad) / (a[best] + b[best] + 2 * pad)
    margin = resolution[piece] if isinstance(resolution, np.ndarray) else resolution
    offset = np.maximum(np.minimum(offset, length[best] - margin), margin)
    return Split(piece, t[best] + offset)


def _log_gain(a: Floats, b: Floats, variance: Floats, greed: float) -> Floats:
    """log G with its last factor raised to the greed, up to a constant."""
    total = a + b
    with np.errstate(over="ignore", divide="ignore"):
        # erfcx(u) is within 6% of 2/(sqrt(pi) (u + sqrt(u^2 + 4/pi))), which ranks as well.
        # With erfcx itself, a search takes 1.5 times as long.
        log_size = np.log(variance / (total + np.sqrt(total * total + 8 / np.pi * variance)))
        return np.maximum(log_size - 2 * greed * a * b / variance, LEAST_SCORE)


def search(paths: SampledPaths, n: int, sd: float, rng: np.random.Generator) -> TimedValues:
    """Take n samples of every path, one after another."""
    t, x = end_points(paths)
    for taken in range(n):
        piece, time = choose(t, x, sd, paths.resolution, remaining=n - taken)
        # A path on a grid returns the value at the nearest node, so the search must record that node's time.
        time = np.minimum(np.rint(time / paths.resolution) * paths.resolution, 1.0)
        value = paths.at(time[:, None])[:, 0]
        # Positions are indices into the flattened arrays.
        position = np.arange(paths.count) * t.shape[1] + piece + 1
        t = np.insert(t, position, time).reshape(paths.count, -1)
        x = np.insert(x, position, value).reshape(paths.count, -1)
    return TimedValues(t, x)
