"""Adaptive quadrature over the whole line of log odds, for the means of functions under a law."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from bridgemin.core.base import AccuracyError, Floats
from bridgemin.core.quadrature import graded_edges

# The error allowed in one panel, relative to the integral of the absolute value.
TOLERANCE = 1e-8
# The first panels widen from 0 to log odds of 200, which is a chance of 1e-87.
EDGES = np.union1d(-graded_edges(2, 200), graded_edges(2, 200))
# The nodes of a panel include its ends, so that no kink or jump can hide beside them.
NODES = chebyshev.chebpts2(17)
MOST_PANELS = 4000


def integrate(integrand: Callable[[Floats], Floats]) -> float:
    """The Clenshaw-Curtis rule on panels, each of which is halved until its last Chebyshev coefficients are small."""
    middle, radius = (EDGES[1:] + EDGES[:-1]) / 2, np.diff(EDGES) / 2
    finished: list[float] = []
    while len(middle):
        values = integrand((middle + radius * NODES[:, None]).ravel()).reshape(len(NODES), -1)
        if not np.isfinite(values).all() or len(finished) + len(middle) > MOST_PANELS:
            raise AccuracyError("the quadrature did not converge: the function is too rough, or is not finite")
        series = chebyshev.chebfit(NODES, radius * values, len(NODES) - 1)
        parts = np.asarray(chebyshev.chebval(1, chebyshev.chebint(series, lbnd=-1)))
        allowed = TOLERANCE * (np.abs(finished).sum() + np.abs(parts).sum())
        rough = np.abs(series[-3:]).sum(axis=0) > allowed
        finished.extend(parts[~rough])
        middle, radius = middle[rough], radius[rough] / 2
        middle, radius = np.append(middle - radius, middle + radius), np.tile(radius, 2)
    if not np.abs(integrand(EDGES[[0, -1]])).max() <= allowed:
        raise AccuracyError("the function spans too many orders of magnitude: values too rare to reach decide its mean")
    return float(sum(finished))
