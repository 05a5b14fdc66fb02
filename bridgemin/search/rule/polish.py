"""Predicts the bottom of a dip from its shape: a smooth bowl, a kink or a jump."""

import numpy as np
from numpy.polynomial import polynomial

from bridgemin.search.evaluations import Evaluations
from bridgemin.search.rule.spline import Bottom, Spline

# The number of points to interpolate. A polynomial of degree 4 fits an asymmetric dip without oscillating.
POLYNOMIAL_POINTS = 5
# Newton's method starts close to the bottom, so it converges well within this many steps.
NEWTON_STEPS = 8
# The spline's dip is preferred to the best point's only if it predicts a gain of this fraction of the values' range.
WORTH_MOVING = 0.01
# A kink bends at least this many times more sharply than its sides do.
KINK_SHARPNESS = 10
# A piece with a jump in it is at least this many times steeper than both its neighbours.
JUMP_STEEPNESS = 10


def bottom_of_best_dip(known: Evaluations) -> Bottom | None:
    before, after = max(known.best - 1, 0), min(known.best + 1, len(known.t) - 1)
    return _bottom_of_polynomial(known, known.t[known.best], known.t[before], known.t[after])


def bottom_of_deepest_dip(spline: Spline) -> Bottom | None:
    """The spline's lowest point, if that is well below the best value. It may be far from the best point."""
    known, guess = spline.known, spline.bottom
    if guess.gain < WORTH_MOVING:
        return None
    after = int(np.searchsorted(known.t, guess.t))
    return _bottom_of_polynomial(known, guess.t, known.t[after - 1], known.t[after]) or guess


def _bottom_of_polynomial(known: Evaluations, start: float, low: float, high: float) -> Bottom | None:
    """The minimum of the polynomial through the points nearest to `start`, if it is between `low` and `high`."""
    nearest = np.argsort(np.abs(known.t - start), kind="stable")[:POLYNOMIAL_POINTS]
    width = high - low
    with np.errstate(all="ignore"):
        try:
            powers = np.vander((known.t[nearest] - start) / width, increasing=True)
            coefficients = np.linalg.solve(powers, known.heights[nearest])
        except np.linalg.LinAlgError:
            return None
        slope, curvature = polynomial.polyder(coefficients), polynomial.polyder(coefficients, 2)
        offset = 0.0
        for _ in range(NEWTON_STEPS):
            offset -= polynomial.polyval(offset, slope) / polynomial.polyval(offset, curvature)
        bottom = Bottom(float(start + offset * width), -float(polynomial.polyval(offset, coefficients)))
    return bottom if low < bottom.t < high and bottom.gain > 0 else None


def tip_of_kink(known: Evaluations) -> Bottom | None:
    """Where a falling and a rising side meet, if the points beside the best one make a V and not a U."""
    t, heights = known.t[known.near_best], known.heights[known.near_best]
    best = known.best - known.near_best.start
    lengths = np.diff(t) / (t[-1] - t[0])
    slopes = np.diff(heights) / lengths
    # At each point but the two outermost.
    curvatures = dict(enumerate(np.abs(np.diff(slopes)) / (lengths[:-1] + lengths[1:]), start=1))

    for piece in (best - 1, best):
        if not 1 <= piece < len(lengths) - 1:
            continue
        falling, across, rising = slopes[piece - 1 : piece + 2]
        at_ends = max(curvatures[piece], curvatures[piece + 1])
        on_sides = max(curvatures.get(piece - 1, 0.0), curvatures.get(piece + 2, 0.0))
        if falling < min(across, 0) and rising > max(across, 0) and at_ends > KINK_SHARPNESS * on_sides:
            fraction = (rising - across) / (rising - falling)
            tip = t[piece] + fraction * (t[piece + 1] - t[piece])
            return Bottom(float(tip), -float(heights[piece] + falling * fraction * lengths[piece]))
    return None


def foot_of_jump(known: Evaluations) -> Bottom | None:
    """The middle of a piece beside the best point, if the function falls towards that piece and jumps within it."""
    t, heights = known.t[known.near_best], known.heights[known.near_best]
    best = known.best - known.near_best.start
    lengths = np.diff(t) / (t[-1] - t[0])
    steepness = np.abs(np.diff(heights)) / lengths

    for piece, approach in ((best - 1, best), (best, best - 1)):
        if not 1 <= piece < len(lengths) - 1:
            continue
        if steepness[piece] > JUMP_STEEPNESS * max(steepness[piece - 1], steepness[piece + 1]):
            middle = t[piece] + (t[piece + 1] - t[piece]) / 2
            return Bottom(float(middle), float(steepness[approach] * lengths[piece] / 2))
    return None
