"""How far below its best value a smooth function may still go.

The function is taken to be at worst the spline less K times its likely error. The factor K is unknown, and log K is
standard normal: that law was calibrated on random smooth functions. The depth rises with K, so it has K's quantiles.
"""

import numpy as np
from scipy.special import expit, ndtri

from bridgemin.core.base import Floats, tiles
from bridgemin.core.fitting.uncertainty import NORMAL_SCORES, NORMAL_WEIGHTS
from bridgemin.search.evaluations import Evaluations
from bridgemin.search.rule.spline import Spline, places_between

# A grid that comes within 1e-8 of both ends of a piece, since a minimum that is nearly found lies close to an end.
FINE_FRACTIONS = expit(np.linspace(-18, 18, 73))
# A coarse grid that screens out the pieces that stay too high, even with SAFETY times the largest error on that grid.
ROUGH_FRACTIONS = np.array([0.1, 0.5, 0.9])
SAFETY = 4


class SplineLaw:
    """The law of the depth below the best value, in the values' units. `edges` are the points and the reach's ends.

    It is for the evaluations that are `known` within the bounds, and the spline may go through more. With `integer`,
    only the whole numbers that have not been tried can lie below the best value.
    """

    def __init__(self, spline: Spline, integer: bool = False, known: Evaluations | None = None) -> None:
        self._spline, self._integer, self._known = spline, integer, known or spline.known
        self.edges = np.union1d(self._known.t, self._known.reach)
        self._best_height = spline.known.heights[spline.known.t.searchsorted(self._known.t[self._known.best])]

    def depths_of_pieces(self, probability: float) -> Floats:
        """The quantile of each piece's depth at this probability. It is 0 for most pieces."""
        (depths,) = self._depths(np.exp([ndtri(probability)]))
        return np.asarray(depths)

    def nodes(self) -> tuple[Floats, Floats]:
        """The whole function's depth in each of a few scenarios, and their weights."""
        return self._depths(np.exp(NORMAL_SCORES)).max(axis=1), NORMAL_WEIGHTS

    def _depths(self, factors: Floats) -> Floats:
        """The depth for each value of the factor K (rows) in each piece (columns)."""
        spline, starts, ends = self._spline, self.edges[:-1], self.edges[1:]
        rough_errors = spline.likely_error(places_between(starts, ends, ROUGH_FRACTIONS)).max(axis=1)
        contenders = np.flatnonzero(
            spline.floors(starts, ends) - self._best_height < SAFETY * factors.max() * rough_errors
        )

        depths = np.zeros((len(factors), len(starts)))
        for part in tiles(len(contenders), len(FINE_FRACTIONS)):
            pieces = contenders[part]
            places = places_between(starts[pieces], ends[pieces], FINE_FRACTIONS)
            if self._integer:
                places = spline.known.axis.rounded(places)
            below_best = (
                factors[:, None, None] * spline.likely_error(places) - spline.height(places) + self._best_height
            )
            if self._integer:
                below_best[:, np.isin(places, spline.known.tried)] = 0
            depths[:, pieces] = below_best.max(axis=-1)

        # Next to the best point, rounding leaves some uncertainty however exact the spline is.
        known = self._known
        best = int(np.searchsorted(self.edges, known.t[known.best]))
        beside_best = np.arange(len(starts))[max(best - 1, 0) : best + 1]
        if self._integer:
            beside_best = np.intersect1d(beside_best, self.edges.searchsorted(known.untried_neighbours) - 1)
        depths[:, beside_best] = np.maximum(depths[:, beside_best], factors[:, None] * spline.known.smallest_gain)
        with np.errstate(over="ignore"):
            return np.asarray(np.maximum(depths, 0) * spline.known.spread)
