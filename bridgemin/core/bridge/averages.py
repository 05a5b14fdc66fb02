"""Means of functions under a law, by quadrature.

A density may be very narrow, or infinite at a known point. So each law supplies a coordinate u, in which its density is
smooth and vanishes at both ends. There the trapezoidal rule converges exponentially.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import AccuracyError, Floats

# The grid must find the total probability to this error, and its last node may hold at most this share of a mean.
TOLERANCE = 1e-9
# The adaptive quadrature of a user's function starts with panels of this many steps of the grid.
STEPS_IN_A_PANEL = 50
# The most panels that it may add to each of those.
MOST_SPLITS = 50


class Values(NamedTuple):
    """A law at some values of u.

    `offset` is the value after a shift and a positive scaling that keep the digits of a narrow law. `log_pdf` is the
    log density of the value, and `density` is that of u.
    """

    value: Floats
    offset: Floats
    log_pdf: Floats
    density: Floats


class Coordinate(NamedTuple):
    """An even `grid` of u that covers a law, the law `at` any u, and the u `of` any value."""

    grid: Floats
    at: Callable[[Floats], Values]
    of: Callable[[Floats], Floats]


class Averages:
    """The moments and the entropy of a law on its grid, and integrals of any other function by adaptive quadrature."""

    def __init__(self, coordinate: Coordinate, subject: str) -> None:
        self._coordinate = coordinate
        self._subject = subject

    def moment(self, order: int) -> float:
        return self._mean_of_power(self._nodes.value, order)

    def standardized_moment(self, order: int) -> float:
        centred = self._nodes.offset - self._mean_of_power(self._nodes.offset, 1)
        # Scaling first keeps the powers in range.
        centred /= self._mean_of_power(np.abs(centred), 1)
        return self._mean_of_power(centred / np.sqrt(self._mean_of_power(centred, 2)), order)

    def entropy(self) -> float:
        return -self._mean_of_power(self._nodes.log_pdf, 1)

    def integral(self, func: Callable[[float], float], bounds: Floats, **options: Any) -> float:
        """The integral of func times the density between two values. `options` go to `quad`."""
        from scipy.integrate import quad

        grid = self._coordinate.grid
        start, end = np.sort(np.clip(self._coordinate.of(bounds), grid[0], grid[-1]), kind="stable")
        # A user's `points` are values, and have to become values of u.
        breaks = np.append(grid[::STEPS_IN_A_PANEL], self._coordinate.of(np.array(options.pop("points", []), float)))
        breaks = breaks[(breaks > start) & (breaks < end)]
        panels = {"points": breaks, "limit": MOST_SPLITS * (len(breaks) + 2)}

        @cache
        def integrand(u: float) -> float:
            at = self._coordinate.at(np.array([u]))
            return float(func(at.value[0]) * at.density[0]) if at.density[0] > 0 else 0.0

        # A rough first pass sets the absolute tolerance, so that the accuracy does not depend on the units.
        size, *_ = quad(lambda u: abs(integrand(u)), start, end, epsabs=0, epsrel=0.01, full_output=True, **panels)
        if not np.isfinite(size):
            raise AccuracyError(f"func is not finite at some values that {self._subject} can take")
        tolerances = {"epsabs": TOLERANCE * size, "epsrel": TOLERANCE}
        return float(quad(integrand, start, end, **(panels | tolerances | options))[0])

    @cached_property
    def _nodes(self) -> Values:
        """The law on its grid, with each node's probability in place of its density."""
        grid = self._coordinate.grid
        at = self._coordinate.at(grid)
        mass = at.density * (grid[-1] - grid[0]) / (len(grid) - 1)
        if not abs(mass.sum() - 1) < TOLERANCE:
            raise AccuracyError(f"the quadrature over {self._subject} did not converge")
        return Values(*(column[mass > 0] for column in at._replace(density=mass)))

    def _mean_of_power(self, at_nodes: Floats, power: int) -> float:
        with np.errstate(over="ignore"):
            terms = self._nodes.density * at_nodes**power
        if not (np.isfinite(terms).all() and abs(terms[-1]) <= TOLERANCE * np.abs(terms).sum()):
            raise AccuracyError(f"{self._subject} spans too many orders of magnitude for this moment")
        return float(terms.sum())
