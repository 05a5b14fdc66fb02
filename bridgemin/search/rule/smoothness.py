"""Whether points come from a smooth function or a rough one, by a Bayes factor.

A Brownian path stands for the rough functions, and its integral for the smooth ones. Under either, the bends d (the
differences of neighbouring slopes) are normal, with a tridiagonal covariance C times an unknown scale. With h the
lengths of the pieces, C has the diagonal 1/h_i + 1/h_{i+1} and beside it -1/h_{i+1} for a Brownian path, and
(h_i + h_{i+1})/3 and h_{i+1}/6 for its integral. Once the scale is integrated out, the log evidence for a model is

    -log det(C)/2 - len(d)/2 * log(d' C^-1 d).

Bends ignore any straight trend, and the odds do not depend on the units of t or x.
"""

import numpy as np
from scipy.linalg.lapack import dptsv

from bridgemin.core.base import Floats

# The fewest points that are tested. Fewer points of a Brownian path too often lie on a smooth curve by chance.
FEWEST_POINTS = 6
# The log odds above which a function counts as smooth. They are odds of about 7 to 1.
PLAINLY_SMOOTH = 2.0
# For heights of order 1, a Brownian misfit below this is only rounding: the points are on a straight line.
STRAIGHT = 1e-24
# The squares of slopes over pieces shorter than this share of the whole could overflow.
SHORTEST_PIECE = 1e-100


def log_odds_of_smooth(t: Floats, heights: Floats) -> float:
    """The log Bayes factor for smoothness, in O(n) time, from at least four sorted points with heights of order 1."""
    lengths = np.diff(t) / (t[-1] - t[0])
    if lengths.min() < SHORTEST_PIECE:
        return -np.inf
    slopes = np.diff(heights) / lengths
    bends = np.diff(slopes)

    # The Brownian terms have closed forms, which keep their digits however unequal the lengths are.
    rough_misfit = float(lengths @ (slopes - lengths @ slopes) ** 2)
    rough_log_det = -float(np.log(lengths).sum())
    if rough_misfit < STRAIGHT:
        return np.inf

    # LAPACK's tridiagonal solver, without the checks of `solveh_banded`, which cost more than a small solve does.
    pivots, _, solution, _ = dptsv((lengths[:-1] + lengths[1:]) / 3, lengths[1:-1] / 6, bends)
    smooth_misfit = float(bends @ solution)
    smooth_log_det = float(np.log(pivots).sum())
    return float(rough_log_det - smooth_log_det + len(bends) * np.log(rough_misfit / smooth_misfit)) / 2
