"""Ways to spend n samples on [0, 1]. A new one is a file here and a line in STRATEGIES."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bridgemin.core.base import Estimate, Floats
from bridgemin.core.expected_error import fixed_points_error, kac
from bridgemin.core.simulators.base import SampledPaths
from bridgemin.core.simulators.ou import UnitBridge
from bridgemin.core.strategies import adaptive, equidistant, equiprobable, optimal, uniform
from bridgemin.core.strategies.own import OwnSearch

# The largest n allowed. A design's times are held in memory, and take 80 MB at this size.
MOST_POINTS = 10_000_000


@dataclass(frozen=True)
class Strategy:
    """A rule for where to sample. It has either `points` or `search`.

    Every strategy assumes that the path is a Brownian bridge, whatever it really is.

    Attributes:
        points: For times that are fixed beforehand. `points(n, rise)` gives them in order, for a bridge of unit
            variance that rises by `rise`.
        search: For any other rule. `search(paths, n, sd, rng)` samples the paths and returns the values that it saw,
            one row a path. `sd` is the sd that it should assume.
        brownian_error: A quick formula `brownian_error(n, rise)` for the expected error on a Brownian bridge.
        caveat: `caveat(n)` is a remark for the user about using n points, or None.
        most_points: The largest n that it takes.
    """

    points: Callable[[int, float], Floats] | None = None
    search: Callable[[SampledPaths, int, float, np.random.Generator], Floats] | None = None
    brownian_error: Callable[[int, float], Estimate] | None = None
    caveat: Callable[[int], str | None] = lambda n: None
    most_points: int = MOST_POINTS


STRATEGIES = {
    "eqd": Strategy(points=equidistant.points, brownian_error=kac.equidistant_error),
    "rnd": Strategy(search=uniform.search, brownian_error=kac.random_error),
    "eqp": Strategy(points=equiprobable.points),
    "optimal": Strategy(points=optimal.points, caveat=optimal.caveat),
    "adaptive": Strategy(search=adaptive.search, caveat=adaptive.caveat, most_points=adaptive.MOST_POINTS),
}


@dataclass(frozen=True)
class Design:
    """A strategy made ready for n samples, or a user's own points or search. `points` is None for any search."""

    name: str
    n: int
    points: Floats | None = None
    own_search: OwnSearch | None = None

    @classmethod
    def of(cls, strategy: str, n: int, rise: float) -> "Design":
        """The named strategy, for a bridge of unit variance that rises by `rise`."""
        place_points = STRATEGIES[strategy].points
        if place_points is None:
            return cls(strategy, n)
        return cls(strategy, n, place_points(n, rise))

    def lowest_sample(self, paths: SampledPaths, sd: float, rng: np.random.Generator) -> Floats:
        """Sample every path, and return the lowest value seen on each. The two ends count as seen."""
        if self.points is not None:
            values = paths.at(self.points)
        else:
            search = self.own_search or STRATEGIES[self.name].search
            assert search is not None
            values = search(paths, self.n, sd, rng)
        return np.asarray(values.min(axis=1, initial=min(paths.bridge.x0, paths.bridge.x1)))

    def exact_error(self, bridge: UnitBridge) -> Estimate | None:
        """The expected error, or None if no formula is known. Raises AccuracyError if it cannot be computed."""
        if bridge.beta == 0 and (formula := self._brownian_formula()):
            return formula(self.n, bridge.rise)
        if self.points is None:
            return None
        return fixed_points_error(bridge, self.points)

    def _brownian_formula(self) -> Callable[[int, float], Estimate] | None:
        # Other designs can be equidistant too, as eqp and optimal are on a level bridge.
        if self.points is not None and np.array_equal(self.points, equidistant.points(self.n, 0.0)):
            return kac.equidistant_error
        if self.name in STRATEGIES:
            return STRATEGIES[self.name].brownian_error
        return None
