"""Composite Gauss-Legendre rules, and root finding on arrays."""

from collections.abc import Callable
from functools import cache
from math import ceil, log
from typing import Any

import numpy as np

from bridgemin.core.base import AccuracyError, Floats

# A root is found when its bracket is a few units in the last place wide.
ROOT_ATOL = 4e-16
ROOT_RTOL = 9e-16
# The iteration limit. Bisection alone closes the widest bracket in use in about 65 steps.
MOST_ROOT_STEPS = 300


@cache
def unit_rule(order: int) -> tuple[Floats, Floats]:
    """The Gauss-Legendre nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def panel_rule(edges: Floats, order: int) -> tuple[Floats, Floats]:
    """The nodes and weights of a composite rule, with `order` nodes between each pair of neighbouring edges."""
    nodes, weights = unit_rule(order)
    widths = (edges[1:] - edges[:-1])[:, None]
    return (edges[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


def graded_edges(finest: float, end: float, ratio: float = 2.0) -> Floats:
    """Edges from 0 to `end` that shrink by `ratio` towards 0, until the first panel is at most `finest`."""
    steps = max(0, ceil((log(end) - log(finest)) / log(ratio)))
    edges = end * ratio ** np.arange(-steps - 1.0, 1.0)
    edges[0] = 0.0
    return edges


def subdivide(edges: Floats, widest: float) -> Floats:
    """Cut every panel wider than `widest` into equal parts."""
    parts = np.concatenate([[0], np.ceil(np.diff(edges) / widest).cumsum()])
    return np.interp(np.arange(parts[-1] + 1), parts, edges)


def find_roots(
    function: Callable[..., Any],
    low: Floats | float,
    high: Floats | float,
    *args: Any,
    partial: bool = False,
    small: float = 0.0,
) -> Floats:
    """Solve function(u, *args) = 0 elementwise in a bracket, to rounding error in u (taken as of order 1).

    This is Chandrupatla's method: interpolate through the last three points where they lie on a gentle curve, and halve
    the bracket otherwise. SciPy has it too, but importing `scipy.optimize` would make a small job take 50% longer. The
    function is called with one-dimensional arrays, which hold only the elements not yet solved.

    If `partial`, a root outside its bracket gives NaN instead of an error. A residual of at most `small` counts as 0.
    """
    shape = np.broadcast_shapes(np.shape(low), np.shape(high), *(np.shape(arg) for arg in args))
    args = tuple(np.broadcast_to(arg, shape).ravel() for arg in args)
    starts = (np.broadcast_to(np.asarray(end, dtype=float), shape).ravel() for end in (low, high))
    # The root lies between `newest` and `opposite`. Each has a row of u and a row of the function's values.
    newest, opposite = (np.array([u, function(u, *args)]) for u in starts)
    still_open = np.flatnonzero(np.sign(newest[1]) * np.sign(opposite[1]) <= 0)
    roots = np.full(newest.shape[1], np.nan)
    if len(still_open) < len(roots) and not partial:
        raise AccuracyError("root finding did not converge")

    newest, opposite = newest[:, still_open], opposite[:, still_open]
    fraction = np.full(len(still_open), 0.5)
    for _ in range(MOST_ROOT_STEPS):
        best, residual = np.where(np.abs(newest[1]) < np.abs(opposite[1]), newest, opposite)
        tolerance = ROOT_ATOL + ROOT_RTOL * np.abs(best)
        width = np.abs(opposite[0] - newest[0])
        roots[still_open] = best
        going = (width >= tolerance) & (np.abs(residual) > small)
        if not going.any():
            return roots.reshape(shape)
        still_open, newest, opposite = still_open[going], newest[:, going], opposite[:, going]

        margin = tolerance[going] / width[going] / 2
        u = newest[0] + np.clip(fraction[going], margin, 1 - margin) * (opposite[0] - newest[0])
        trial = np.array([u, function(u, *(arg[still_open] for arg in args))])
        if np.isnan(trial).any():
            break
        same_side = np.sign(trial[1]) == np.sign(newest[1])
        dropped = np.where(same_side, newest, opposite)
        newest, opposite = trial, np.where(same_side, opposite, newest)
        fraction = _next_fraction(newest, opposite, dropped)
    raise AccuracyError("root finding did not converge")


def _next_fraction(newest: Floats, opposite: Floats, dropped: Floats) -> Floats:
    """How far from `newest` towards `opposite` to try next: by inverse quadratic interpolation, or halfway."""
    (u1, f1), (u2, f2), (u3, f3) = newest, opposite, dropped
    with np.errstate(all="ignore"):
        along, rise = (u1 - u2) / (u3 - u2), (f1 - f2) / (f3 - f2)
        gentle = (rise**2 < along) & ((1 - rise) ** 2 < 1 - along)
        quadratic = f1 / (f2 - f1) * f3 / (f2 - f3) + (u3 - u1) / (u2 - u1) * f1 / (f3 - f1) * f2 / (f3 - f2)
    return np.where(gentle, quadratic, 0.5)
