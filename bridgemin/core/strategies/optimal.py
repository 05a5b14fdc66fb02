"""`optimal`: the points that minimise the exact expected error on a Brownian bridge.

They are found by a gradient method, which starts from the best of three simple designs and so never loses to any of
them. The work is done on a rising bridge; a falling one is its mirror image.
"""

from functools import lru_cache

import numpy as np
from scipy.special import expit, softmax

from bridgemin.core.base import Floats
from bridgemin.core.bridge.single_bridge import location_pdf, mean_depth, typical_log_odds
from bridgemin.core.expected_error.lowest_sample import lowest_and_gradient
from bridgemin.core.strategies import equidistant, equiprobable

# The largest n that is optimised. With more points, optimising is slow and gains little over the starting points.
MOST_OPTIMISED = 128
# Only on a nearly level bridge and for moderate n can eqp beat the quantiles of f^(2/3), and then by under 1e-7.
MOST_COMPARED = 512
NEARLY_LEVEL = 0.1
# The table of the distribution function of f^(2/3): its size, and its range in log odds each side of the typical value.
TABLE_SIZE = 60_001
TABLE_REACH = 30
# The most that the logarithm of a gap may change, so that no trial step makes a gap too short to compute with.
MOST_LOG_CHANGE = 3
# The optimiser stops at a gradient of n times this tolerance, while a step still gains far more than the objective's
# rounding error. Past that, line searches follow the noise, and the points differ from one processor to the next.
GRADIENT_TOLERANCE = 3e-6
# It also stops when a step's relative gain is under GAIN_TOLERANCE, or after MOST_EVALUATIONS evaluations.
GAIN_TOLERANCE = 1e-12
MOST_EVALUATIONS = 60


def points(n: int, rise: float) -> Floats:
    """The best n times that we can find, for a bridge of unit variance that rises by `rise`."""
    if rise == 0 or n == 0:
        # On a level bridge the error stays the same when the gaps are rotated, so its gradient is 0 at equal gaps.
        return equidistant.points(n, rise)
    if n <= MOST_OPTIMISED:
        # A copy, so that no caller can change what is cached.
        best = _optimise(n, abs(rise)).copy()
    elif n <= MOST_COMPARED and abs(rise) < NEARLY_LEVEL:
        _, best = _best_simple_design(n, abs(rise))
    else:
        best = starting_points(n, abs(rise))
    return best if rise > 0 else 1 - best[::-1]


def caveat(n: int) -> str | None:
    if n > MOST_OPTIMISED:
        return f"Past n = {MOST_OPTIMISED}, optimal keeps its starting points and does not optimise them."
    return None


def starting_points(n: int, rise: float) -> Floats:
    """Quantiles of f^(2/3), where f is the density of the time of the minimum.

    Many points of density h have an error in proportion to the integral of f/sqrt(h), and h = f^(2/3) makes that least.
    """
    log_odds = np.linspace(-TABLE_REACH, TABLE_REACH, TABLE_SIZE) + typical_log_odds(rise)
    # The last two factors are s(1 - s), which turns a step in log odds into one in time.
    density = location_pdf(log_odds, rise) ** (2 / 3) * expit(log_odds) * expit(-log_odds)
    cumulative = density.cumsum() - density / 2
    shares = equidistant.points(n, rise)
    return np.asarray(expit(np.interp(shares * cumulative[-1], cumulative, log_odds)))


def _error_and_gradient(rise: float, t: Floats) -> tuple[float, Floats]:
    lowest, gradient = lowest_and_gradient(rise, t)
    return lowest + mean_depth(rise), gradient


def _best_simple_design(n: int, rise: float) -> tuple[float, Floats]:
    """The least error among the starting points, eqp and eqd, and the times that have it."""
    designs = [place(n, rise) for place in (starting_points, equiprobable.points, equidistant.points)]
    errors = [error for error, _ in (_error_and_gradient(rise, t) for t in designs)]
    best = int(np.argmin(errors))
    return errors[best], designs[best]


@lru_cache(maxsize=256)
def _optimise(n: int, rise: float) -> Floats:
    """The optimal times, by L-BFGS on the logarithms of the n + 1 gaps, which keeps them in order unconstrained."""
    # This import is slow, and most commands do not need it.
    from scipy.optimize import minimize

    first_error, first_times = _best_simple_design(n, rise)
    start = np.log(np.diff(first_times, prepend=0.0, append=1.0))
    # Each gap carries about 1/n of the error. In that unit the curvature is of order 1, as L-BFGS first assumes.
    unit = first_error / n

    def objective(log_gaps: Floats) -> tuple[float, Floats]:
        gaps = softmax(log_gaps)
        t = gaps.cumsum()[:-1]
        error, by_time = _error_and_gradient(rise, t)
        # A longer gap delays every later time, and then all gaps shrink to add up to 1 again.
        by_gap = np.append(by_time[::-1].cumsum()[::-1], 0.0)
        return error / unit, gaps * (by_gap - by_time @ t) / unit

    found = minimize(
        objective,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=[(log_gap - MOST_LOG_CHANGE, log_gap + MOST_LOG_CHANGE) for log_gap in start],
        options={"gtol": GRADIENT_TOLERANCE * n, "ftol": GAIN_TOLERANCE, "maxfun": MOST_EVALUATIONS},
    )
    return softmax(found.x).cumsum()[:-1]
