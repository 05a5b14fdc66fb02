"""The model of a smooth function: a cubic spline through the points, and how far off that may be."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.special import expit

from bridgemin.core.base import Floats
from bridgemin.search.evaluations import Evaluations

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

# The fractions of a piece at which the spline is evaluated. They cluster at the ends, near the bottom of a known dip.
FRACTIONS = expit(np.linspace(-6, 6, 25))
# The three points nearest to any time are among the three on each side of it.
NEAREST = 3


def places_between(starts: Floats, ends: Floats, fractions: Floats = FRACTIONS) -> Floats:
    """One row for each piece, and one column for each fraction of its length."""
    return np.asarray(starts[:, None] + (ends - starts)[:, None] * fractions)


class Bottom(NamedTuple):
    """Where a dip is expected to be lowest, and by what share of the range that is below the best value."""

    t: float
    gain: float


@dataclass(frozen=True)
class Spline:
    """A cubic spline through the evaluations' heights, which are 0 at the best value and 1 at the worst."""

    known: Evaluations

    @cached_property
    def _cubic(self) -> "CubicSpline[np.float64]":
        # This import is slow, and the search of a rough function never needs it.
        from scipy.interpolate import CubicSpline

        return CubicSpline(self._knots, self.known.heights)

    @cached_property
    def _knots(self) -> Floats:
        return self._scaled(self.known.t)

    def _scaled(self, t: Floats) -> Floats:
        """Rescale times to a span of about 1. The factor is a power of 2, since rounding could merge close points."""
        _, exponent = np.frexp(self.known.span)
        return np.asarray(np.ldexp(t, -exponent))

    def height(self, t: Floats) -> Floats:
        return np.asarray(self._cubic(self._scaled(t)))

    def floors(self, starts: Floats, ends: Floats) -> Floats:
        """A cheap lower bound on the spline in each piece, which rules out most pieces."""
        bounds = self._scaled(np.array([starts, ends]))
        sag = np.abs(self._cubic(bounds, nu=2)).max(axis=0) * self._scaled(ends - starts) ** 2 / 8
        return np.asarray(self._cubic(bounds).min(axis=0) - sag)

    @cached_property
    def bottom(self) -> Bottom:
        """The approximate minimum of the spline between the outermost points."""
        starts, ends = self.known.t[:-1], self.known.t[1:]
        may_dip = self.floors(starts, ends) < 0
        places = np.append(places_between(starts[may_dip], ends[may_dip]), self.known.t[self.known.best])
        heights = self.height(places)
        return Bottom(float(places[heights.argmin()]), -float(heights.min()))

    def likely_error(self, t: Floats) -> Floats:
        """How far the function may be from the spline.

        A parabola through three points is off by |f'''|/6 times the product of the distances to them. This takes
        the three nearest points, and the spline's own third derivative there or its typical one, whichever is larger.
        """
        knots, places = self._knots, self._scaled(t)
        third_derivative = np.maximum(np.abs(self._cubic(places, nu=3)), self._typical_third_derivative)
        first = np.clip(np.searchsorted(knots, places) - NEAREST, 0, len(knots) - 2 * NEAREST)
        distances = np.abs(knots[first[..., None] + np.arange(2 * NEAREST)] - places[..., None])
        return np.asarray(third_derivative / 6 * np.sort(distances)[..., :NEAREST].prod(axis=-1))

    @cached_property
    def _typical_third_derivative(self) -> float:
        """A typical |f'''|: the cube of the mean cube root. A plain mean would be dominated by a single kink."""
        sizes = np.abs(self._cubic((self._knots[:-1] + self._knots[1:]) / 2, nu=3))
        return float(np.average(np.cbrt(sizes), weights=np.diff(self._knots)) ** 3)
