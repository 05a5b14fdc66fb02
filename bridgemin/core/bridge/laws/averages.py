"""Adaptive quadrature over the whole line of log odds, for the means of functions under a law."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import logit

from bridgemin.core.base import AccuracyError, Estimate, Floats
from bridgemin.core.quadrature import graded_edges

# The error allowed in one panel, relative to the integral of the absolute value.
TOLERANCE = 1e-8
# The first panels widen from 0 to log odds of 200, which is a chance of 1e-87.
EDGES = np.union1d(-graded_edges(2, 200), graded_edges(2, 200))
# A user's function may have narrow features. These panels hold at most 1/64 of the probability each, so their nodes
# are under 0.2% of it apart, and they stay narrow in the tails down to a chance of 1e-7.
FINE_EDGES = np.unique(np.concatenate([EDGES, logit(np.arange(1, 64) / 64), np.arange(-16, 16.1, 0.5)]))
# The nodes of a panel include its ends, so that no kink or jump can hide beside them.
NODES = chebyshev.chebpts2(17)
MOST_PANELS = 4000


def integrate(integrand: Callable[[Floats], Floats], edges: Floats, least_size: float) -> Estimate:
    """The Clenshaw-Curtis rule on panels, each of which is halved until its last Chebyshev coefficients are small.

    Small is relative to the integral of the absolute value, plus `least_size`. The result's `error` is the tolerance.
    """
    middle, radius = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    finished: list[float] = []
    while len(middle):
        values = integrand((middle + radius * NODES[:, None]).ravel()).reshape(len(NODES), -1)
        if not np.isfinite(values).all() or len(finished) + len(middle) > MOST_PANELS:
            raise AccuracyError("the quadrature did not converge: the function is too rough, or is not finite")
        series = chebyshev.chebfit(NODES, radius * values, len(NODES) - 1)
        parts = np.asarray(chebyshev.chebval(1, chebyshev.chebint(series, lbnd=-1)))
        allowed = TOLERANCE * (np.abs(finished).sum() + np.abs(parts).sum() + least_size)
        rough = np.abs(series[-3:]).sum(axis=0) > allowed
        finished.extend(parts[~rough])
        middle, radius = middle[rough], radius[rough] / 2
        middle, radius = np.append(middle - radius, middle + radius), np.tile(radius, 2)
    if not np.abs(integrand(EDGES[[0, -1]])).max() <= allowed:
        raise AccuracyError("the function spans too many orders of magnitude: values too rare to reach decide its mean")
    return Estimate(sum(finished), allowed)
