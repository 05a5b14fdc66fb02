"""Compute a number on finer and finer grids, until two in a row agree."""

from collections.abc import Callable

import numpy as np

from bridgemin.core.base import AccuracyError, Estimate, Floats

# How closely two results in a row must agree, in units of the bridge's sd. The finer one is then far more accurate.
TOLERANCE = 2e-8
# The number of sd at which grids truncate a normal law. The tails beyond hold 1e-12 of its probability.
SIGMAS = 7.0
# The allowance for those tails in every error estimate, since refining a grid does not reveal what they held.
TAIL_ERROR = 1e-11
# How many times finer than the first each further grid is. The rules converge fast, so a small step usually settles it.
REFINEMENTS = (1.25, 1.7, 2.5, 4.0, 6.0)


def converged(compute: Callable[[float], float], what: str) -> Estimate:
    """Call `compute(fineness)` until it converges. The last change estimates the error; `what` names the quantity."""
    values, change = converged_values(lambda fineness: np.array(compute(fineness)), what)
    return Estimate(float(values), change + TAIL_ERROR)


def converged_values(compute: Callable[[float], Floats], what: str) -> tuple[Floats, float]:
    """Do as `converged` for an array. Return it, and the largest of the last changes."""
    previous = compute(1.0)
    for fineness in REFINEMENTS:
        values = compute(fineness)
        change = float(np.abs(values - previous).max())
        if change <= TOLERANCE:
            return values, change
        previous = values
    raise AccuracyError(f"{what} did not converge")
