"""Builds one batch of points, by the Brownian rule or by a spline. Each chooses which piece to split next."""

from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.core.base import AccuracyError, Floats, tiles
from bridgemin.core.strategies.adaptive import choose
from bridgemin.search.evaluations import Evaluations
from bridgemin.search.rule.spline import FRACTIONS, Spline, places_between

# Exploration of a smooth function aims this fraction of the values' range below the spline's minimum.
MARGIN = 0.02
# A single failure may be bad luck. Each further one in a row adds this much to the height imputed to all of them.
FAILURE_PENALTY = 0.5
# This allows for rounding in the length of a piece that is two steps of the resolution long.
ROUNDING_SLACK = 0.99
# A logarithm is rounded again on its way to t and back, so points keep this many times further apart.
PRECISION_OF_LOGARITHMS = 4
NO_ROOM = "no t is left between the known points at this resolution"


class Plan:
    """The `points` proposed so far. `edges` are those, the bounds and the times tried.

    A time that has no value, because it failed, is pending or is only proposed, is imputed the value that the model
    expects. The next point therefore keeps away from it.
    """

    def __init__(self, known: Evaluations) -> None:
        self._known, self._axis = known, known.axis
        self._precision = 2 * float(np.spacing(np.abs(known.bounds).max()))
        if self._axis.log:
            self._precision = PRECISION_OF_LOGARITHMS * max(self._precision, float(np.spacing(1.0)))
        self.points = [bound for bound in known.bounds if bound not in known.tried and bound not in known.pending]
        self.edges = np.sort(np.concatenate([known.tried, known.pending, self.points]))
        self._penalties = FAILURE_PENALTY * np.maximum(known.failures_in_a_row(self.edges) - 1, 0)

    def _closest(self, t: Any) -> Any:
        """How close another point may come to each of these times."""
        return np.maximum(ROUNDING_SLACK * self._axis.spacing(t), self._precision)

    def is_new(self, t: float) -> bool:
        t = self._axis.rounded(t)
        return bool(np.abs(self.edges - t).min() >= self._closest(t))

    def is_among_failures(self, t: float) -> bool:
        return bool(np.interp(t, self.edges, self._penalties) > 0)

    def add(self, t: float) -> None:
        t = float(self._axis.rounded(t))
        self.points.append(t)
        position = int(np.searchsorted(self.edges, t))
        self._penalties = _replaced(self._penalties, position, position, [np.interp(t, self.edges, self._penalties)])
        self.edges = _replaced(self.edges, position, position, [t])

    def fill_by_brownian_rule(self, count: int, sd: float, remaining: int | None) -> None:
        """Add the choices of the strategy `adaptive`, for heights that move by `sd` over one unit of t."""
        known = self._known
        while len(self.points) < count:
            heights = self._penalties * (sd * sqrt(known.span))
            if len(known.t):
                heights += np.interp(self.edges, known.t, known.heights)
            left = None if remaining is None else max(1, remaining - len(self.points))
            (piece,), (t,) = choose(self.edges[None], heights[None], sd, self._closest(self.edges[1:]), left)
            start, end = self.edges[piece : piece + 2]
            if end - start < 2 * self._closest(end):
                raise AccuracyError(NO_ROOM)
            self.add(float(max(t, start + self._closest(start))))

    def fill_by_spline(self, count: int, spline: Spline) -> None:
        """Add the places where the least unseen curvature would take the function well below the best value."""
        if len(self.points) >= count:
            return
        ease, places = self._easiest_places(spline, self.edges)
        while True:
            piece = int(ease.argmax())
            if ease[piece] < 0:
                raise AccuracyError(NO_ROOM)
            self.add(float(places[piece]))
            if len(self.points) == count:
                return
            # Only the piece that was split has changed.
            new_ease, new_places = self._easiest_places(spline, self.edges[piece : piece + 3])
            ease = _replaced(ease, piece, piece + 1, new_ease)
            places = _replaced(places, piece, piece + 1, new_places)

    def _easiest_places(self, spline: Spline, edges: Floats) -> tuple[Floats, Floats]:
        """For each piece, a score for how little curvature takes it to the target (-1 if it has no room), and where.

        At the fraction u of a piece of length h, a curvature c lowers the function by c h^2 u(1 - u)/2.
        """
        known, starts, ends = self._known, edges[:-1], edges[1:]
        target = -spline.bottom.gain - MARGIN
        ease, fractions = np.empty(len(starts)), np.empty(len(starts))
        for part in tiles(len(starts), len(FRACTIONS)):
            places = places_between(starts[part], ends[part])
            # A spline extrapolates badly, so it is held constant beyond its outermost points.
            heights = spline.height(np.clip(places, known.t[0], known.t[-1]))
            heights += np.interp(places, self.edges, self._penalties)
            ease_at_places = FRACTIONS * (1 - FRACTIONS) / np.maximum(heights - target, MARGIN)
            ease[part] = ease_at_places.max(axis=1)
            fractions[part] = FRACTIONS[ease_at_places.argmax(axis=1)]
        lengths = ends - starts
        ease = np.where(lengths < 2 * self._closest(ends), -1.0, ease * (lengths / known.span) ** 2)
        return ease, np.clip(starts + fractions * lengths, starts + self._closest(starts), ends - self._closest(ends))


def _replaced(values: Floats, start: int, stop: int, new: ArrayLike) -> Floats:
    return np.concatenate([values[:start], new, values[stop:]])
