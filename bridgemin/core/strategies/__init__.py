"""Ways to spend n samples on [0, 1]. A new one is a file here and a line in STRATEGIES."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isnan, nan
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Estimate, Floats
from bridgemin.core.expected_error import fixed_points_error, kac
from bridgemin.core.expected_error.error_law import ErrorLaw
from bridgemin.core.simulators.base import SampledPaths, TimedValues, end_points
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
        free_points: `free_points(n)` gives those for a path with a free end. The last of them is 1.
        search: For any other rule. `search(paths, n, sd, rng)` samples the paths between their known ends, and returns
            the times and the values. `sd` is the sd that it should assume. A free end costs it one sample.
        brownian_error: A quick formula `brownian_error(n, rise)` for the expected error on a Brownian bridge.
        free_error: The same, as `free_error(n)`, on a Brownian path with a free end.
        rate: The limit of sqrt(n) times that error, if it is known.
        caveat: `caveat(n)` is a remark for the user about using n points, or None.
        most_points: The largest n that it takes.
    """

    points: Callable[[int, float], Floats] | None = None
    free_points: Callable[[int], Floats] | None = None
    search: Callable[[SampledPaths, int, float, np.random.Generator], TimedValues] | None = None
    brownian_error: Callable[[int, float], Estimate] | None = None
    free_error: Callable[[int], Estimate] | None = None
    rate: float = nan
    caveat: Callable[[int], str | None] = lambda n: None
    most_points: int = MOST_POINTS

    @property
    def takes_free_end(self) -> bool:
        return self.free_points is not None or self.search is not None


STRATEGIES = {
    "eqd": Strategy(
        points=equidistant.points,
        free_points=equidistant.free_points,
        brownian_error=kac.equidistant_error,
        free_error=kac.free_equidistant_error,
        rate=kac.EQUIDISTANT_RATE,
    ),
    "rnd": Strategy(
        search=uniform.search, brownian_error=kac.random_error, free_error=kac.free_random_error, rate=kac.RANDOM_RATE
    ),
    "eqp": Strategy(points=equiprobable.points, free_points=equiprobable.free_points),
    "optimal": Strategy(points=optimal.points, caveat=optimal.caveat),
    "adaptive": Strategy(search=adaptive.search, caveat=adaptive.caveat, most_points=adaptive.MOST_POINTS),
}


class Seen(NamedTuple):
    """What a design saw of each path: its samples, and the ends that it knows, of which the start is the first."""

    samples: TimedValues
    ends: TimedValues

    def lowest(self) -> Floats:
        return np.asarray(np.minimum(self.samples.x.min(axis=1, initial=inf), self.ends.x.min(axis=1)))

    def time_of_lowest(self) -> Floats:
        """The time of the best sample. If the two ends of a level bridge tie, that is the start."""
        t = np.hstack([self.ends.t, np.broadcast_to(self.samples.t, self.samples.x.shape)])
        best = np.hstack([self.ends.x, self.samples.x]).argmin(axis=1)
        return np.asarray(t[np.arange(len(t)), best])


@dataclass(frozen=True)
class Design:
    """A strategy made ready for n samples, or a user's own points or search. `points` is None for any search."""

    name: str
    n: int
    points: Floats | None = None
    own_search: OwnSearch | None = None

    @classmethod
    def of(cls, strategy: str, n: int, rise: float) -> "Design":
        """The named strategy, for a bridge of unit variance that rises by `rise`, which may be FREE."""
        kind = STRATEGIES[strategy]
        if kind.points is None:
            return cls(strategy, n)
        if not isnan(rise):
            return cls(strategy, n, kind.points(n, rise))
        if kind.free_points is None:
            raise ValueError(f"{strategy} has no times for a free end")
        return cls(strategy, n, kind.free_points(n))

    def sample(self, paths: SampledPaths, sd: float, rng: np.random.Generator) -> Seen:
        """Sample every path. A pinned end counts as seen, and a free one only if a sample is spent on it."""
        ends, is_free = end_points(paths), paths.bridge.has_free_end
        if self.points is not None:
            samples = TimedValues(self.points, paths.at(self.points))
        elif self.own_search is not None:
            samples = self.own_search(paths, self.n, rng)
        else:
            search = STRATEGIES[self.name].search
            assert search is not None
            return Seen(search(paths, self.n - 1 if is_free else self.n, sd, rng), ends)
        return Seen(samples, TimedValues(ends.t[:, :1], ends.x[:, :1]) if is_free else ends)

    def exact_error(self, bridge: UnitBridge) -> Estimate | None:
        """The expected error, or None if no formula is known. Raises AccuracyError if it cannot be computed."""
        if bridge.beta == 0 and (strategy := self.same_as(bridge)):
            if bridge.has_free_end and strategy.free_error:
                return strategy.free_error(self.n)
            if not bridge.has_free_end and strategy.brownian_error:
                return strategy.brownian_error(self.n, bridge.rise)
        if bridge.has_free_end:
            law = self.error_law(bridge)
            return None if law is None else law.mean
        return None if self.points is None else fixed_points_error(bridge, self.points)

    def error_law(self, bridge: UnitBridge) -> ErrorLaw | None:
        """The law of the error, for fixed times on a Brownian path. Raises AccuracyError if it cannot be computed."""
        if self.points is None or bridge.beta:
            return None
        return ErrorLaw.of(bridge.rise, self.points)

    def same_as(self, bridge: UnitBridge) -> Strategy | None:
        """The built-in strategy whose formulas hold for this design, if there is one."""
        # Other designs can be equidistant too, as eqp and optimal are on a level bridge.
        if self.points is not None:
            even = equidistant.free_points(self.n) if bridge.has_free_end else equidistant.points(self.n, 0.0)
            if np.array_equal(self.points, even):
                return STRATEGIES["eqd"]
        return STRATEGIES.get(self.name)
