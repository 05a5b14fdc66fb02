"""`eqp`: points that leave every interval the same chance of holding the minimum (section 5.2).

They crowd towards the lower end of the bridge, where the minimum is likelier. Times are handled as log odds,
log(s/(1 - s)), since on a steep bridge they lie extremely close to that end.
"""

from math import isnan, pi, sqrt

import numpy as np
from scipy.special import beta, expit

from bridgemin.core.base import Floats, tiles
from bridgemin.core.bridge.single_bridge import location_cdf, location_pdf, typical_log_odds
from bridgemin.core.expected_error import kac
from bridgemin.core.quadrature import find_roots
from bridgemin.core.strategies import equidistant

# How far below the typical log odds a quantile's bracket starts (the cdf is under 1e-8 there), and how wide it is.
BRACKET_BELOW = 40
BRACKET_WIDTH = 100
# The grid for the integral of sqrt(f), in log odds relative to the typical value. The integrand is smooth and dies out
# at both ends, so the trapezoid rule is accurate to rounding.
LIMIT_GRID = np.linspace(-60, 60, 1201)


def points(n: int, rise: float) -> Floats:
    """The quantiles k/(n + 1) of the time of the minimum, whose density is (7)."""
    shares = equidistant.points(n, rise)
    if rise == 0 or n == 0:
        # On a level bridge that time is uniform.
        return shares
    earliest = typical_log_odds(rise) - BRACKET_BELOW
    latest = earliest + BRACKET_WIDTH

    def excess(log_odds: Floats, share: Floats) -> Floats:
        return location_cdf(log_odds, abs(rise)) - share

    log_odds = np.concatenate([find_roots(excess, earliest, latest, shares[part]) for part in tiles(n)])
    if rise < 0:
        # A falling bridge is a rising one, run backwards.
        log_odds = -log_odds[::-1]
    return expit(log_odds)


def free_points(n: int) -> Floats:
    """The times sin^2(pi k/2n) for k = 1..n. With a free end, the time of the minimum has the arcsine law."""
    return np.sin(pi / 2 * equidistant.free_points(n)) ** 2


def conjectured_limit(rise: float) -> float:
    """A conjecture for error(eqp)/error(rnd) as n grows.

    Many points of density h are nearly equidistant around any one time, and there they err by
    -zeta(1/2)/sqrt(2 pi n h). For eqp, h is the density f of the time of the minimum, and the error is averaged over f.
    Random points err by 1/sqrt(2n). The quotient is -zeta(1/2)/sqrt(pi) times the integral of sqrt(f).
    """
    if isnan(rise):
        # With a free end, f(s) = 1/(pi sqrt(s (1 - s))).
        return kac.EQUIDISTANT_RATE / kac.RANDOM_RATE * float(beta(0.75, 0.75)) / sqrt(pi)
    log_odds = LIMIT_GRID + typical_log_odds(rise)
    # The last two factors are s(1 - s), which turns a step in log odds into one in time.
    integrand = np.sqrt(location_pdf(log_odds, abs(rise))) * expit(log_odds) * expit(-log_odds)
    return kac.EQUIDISTANT_RATE / kac.RANDOM_RATE * float(np.trapezoid(integrand, log_odds))
