"""Errors of equidistant and of random points on a Brownian path, by Kac's formula.

If a walk S_1, S_2, ... from 0 has the same law whatever the order of its steps, the mean of its lowest value depends
only on the law of each S_k by itself: it is minus the sum of E max(-S_k, 0)/k. The steps of a bridge between
equidistant points are like that, and so are those between sorted uniform points.

Below, g(t) = E max(-X(t), 0) on the bridge that rises from 0; a falling one has the same errors. As the steps shrink,
the sum becomes the mean of the minimum itself: minus the integral of g(t)/t. On a path with a free end, g(t) is
sqrt(t/2 pi).
"""

from math import fsum, pi, sqrt

import numpy as np
from scipy.special import ndtr, poch, zeta

from bridgemin.core.base import Estimate, Floats, tiles
from bridgemin.core.bridge.single_bridge import mean_depth
from bridgemin.core.expected_error.convergence import converged
from bridgemin.core.quadrature import graded_edges, panel_rule

# Beyond this many sd, a normal density is 0 in double precision.
FARTHEST_SCORE = 40
# The error estimate of a finite sum, whose only error is rounding.
ROUNDING_ERROR = 1e-14
# Gauss-Legendre nodes in a panel of the integral for random points.
ORDER = 16
# The narrowest panels: at t = 0 as a fraction of the angle over which the integrand decays, and at t = 1 as an angle.
FIRST_PANEL = 0.25
LAST_PANEL = 1e-3
# The limits of sqrt(n) times the expected error, as in Janssen and van Leeuwaarden, "Asymptotics of the maximum of
# Brownian motion under Erlangian sampling" (2013).
EQUIDISTANT_RATE = -float(zeta(0.5)) / sqrt(2 * pi)
RANDOM_RATE = 1 / sqrt(2)


def mean_negative_part(mean: Floats, sd: Floats) -> Floats:
    """E max(-X, 0) for a normal X. With u = mean/sd, it is sd phi(u) - mean Phi(-u)."""
    u = np.clip(mean / sd, -FARTHEST_SCORE, FARTHEST_SCORE)
    return sd * np.exp(-u * u / 2) / sqrt(2 * pi) - mean * ndtr(-u)


def equidistant_error(n: int, rise: float) -> Estimate:
    """The expected error of n equidistant points: the minimum's mean depth less sum_{k=1..n} g(k/(n + 1))/k."""

    def sum_of_terms(k: Floats) -> float:
        t = k / (n + 1)
        return float((mean_negative_part(abs(rise) * t, np.sqrt(t * (1 - t))) / k).sum())

    sampled_depth = fsum(sum_of_terms(np.arange(part.start + 1.0, part.stop + 1.0)) for part in tiles(n))
    return Estimate(mean_depth(abs(rise)) - sampled_depth, ROUNDING_ERROR)


def random_error(n: int, rise: float) -> Estimate:
    """The expected error of n uniform random points: the integral over [0, 1] of g(t)(1 - t)^n/t.

    This is the integral for the minimum, less Kac's sum averaged over the sorted random times. The integrand has
    square-root singularities at both ends, and writing t as sin^2 of an angle removes them.
    """
    falls_within = FIRST_PANEL / sqrt(1 + n + rise**2)
    first_half = graded_edges(falls_within, pi / 4)
    second_half = pi / 2 - graded_edges(LAST_PANEL, pi / 4)[::-1]
    edges = np.concatenate([first_half, second_half[1:]])

    def integral(fineness: float) -> float:
        angle, weight = panel_rule(edges, round(ORDER * fineness))
        sin, cos = np.sin(angle), np.cos(angle)
        t = sin**2
        g = mean_negative_part(abs(rise) * t, sin * cos)
        no_point_before = np.exp(n * np.log1p(-t))
        # dt/t is 2 cos/sin times the step in the angle.
        return float((weight * g * no_point_before * 2 * cos / sin).sum())

    return converged(integral, "the integral for random points")


def free_equidistant_error(n: int) -> Estimate:
    """The expected error of the times k/n with a free end: sqrt(2/pi) less the sum of 1/sqrt(2 pi k n)."""
    total = fsum(float((np.arange(part.start + 1.0, part.stop + 1.0) ** -0.5).sum()) for part in tiles(n))
    return Estimate(sqrt(2 / pi) - total / sqrt(2 * pi * n), ROUNDING_ERROR)


def free_random_error(n: int) -> Estimate:
    """The expected error of the free end and n - 1 uniform times: (B(1/2, n) - 1/n)/sqrt(2 pi).

    The beta function is the integral of `random_error`, and 1/n is the term of Kac's sum for the end itself.
    """
    return Estimate((sqrt(pi) / float(poch(n, 0.5)) - 1 / n) / sqrt(2 * pi), ROUNDING_ERROR)
