"""Fixed designs on a user's own interval, and the fewest points that meet a tolerance."""

from dataclasses import dataclass
from math import ceil, isfinite, log, log1p

import numpy as np

from bridgemin.core.base import AccuracyError, Estimate, Floats
from bridgemin.core.expected_error.error_law import chances_above
from bridgemin.core.simulators.ou import UnitBridge
from bridgemin.core.strategies import MOST_POINTS, STRATEGIES, Design

# The strategies whose times are known before any sample is taken.
FIXED = tuple(name for name, strategy in STRATEGIES.items() if strategy.points)
# A cap on error/tolerance, so that its square cannot overflow. No allowed n could make up so large a ratio anyway.
MOST_EXCESS = 1e9
# On a steep bridge the first equidistant points hardly help, and the predicted n grows slowly. So each trial goes at
# least 1/64 beyond the last n that was too small, or once some n is enough, at least 1/16 of the way to that n.
GROWTH_PARTS = 64
BRACKET_PARTS = 16


@dataclass(frozen=True)
class ScaledBridge:
    """A bridge in the user's units. It is `unit`, stretched to run from t0 to t1, with heights multiplied by `sd`."""

    t0: float
    t1: float
    unit: UnitBridge
    sd: float

    @classmethod
    def of(
        cls, start: tuple[float, float], end: tuple[float, float], sigma2: float, beta: float = 0.0, free: bool = False
    ) -> "ScaledBridge":
        """The bridge between two points (t, x). Raises ValueError, with the cause, if there is none.

        If `free` is true, the last x may be FREE.
        """
        if np.shape(start) != (2,) or np.shape(end) != (2,):
            raise ValueError("each end of the bridge must be a pair (t, x)")
        t0, x0 = map(float, start)
        t1, x1 = map(float, end)
        if not all(map(isfinite, (t0, x0, t1, t1 - t0))) or not (free or isfinite(x1)):
            raise ValueError("the ends of the bridge must be finite")
        if not t0 < t1:
            raise ValueError(f"the bridge must end after it starts, but goes from t = {t0:g} to t = {t1:g}")
        if not (sigma2 > 0 and isfinite(sigma2)):
            raise ValueError(f"sigma2 must be positive and finite, not {sigma2}")
        if not (beta >= 0 and isfinite(beta)):
            raise ValueError(f"beta must be finite and at least 0, not {beta}")
        unit, sd = UnitBridge.scaled(x0, x1, t1 - t0, sigma2, beta)
        return cls(t0, t1, unit, sd)

    @property
    def length(self) -> float:
        return self.t1 - self.t0

    def own_design(self, name: str, t: Floats) -> Design:
        """A user's own times as a design on [0, 1]. Raises ValueError if one lies outside the bridge."""
        outside = t[~((t >= self.t0) & (t <= self.t1))]
        if len(outside):
            raise ValueError(f"the point {outside[0]:.15g} is not between {self.t0:.15g} and {self.t1:.15g}")
        return Design(name, len(t), np.sort((t - self.t0) / (self.t1 - self.t0)))

    def times(self, design: Design) -> Floats:
        """The times of a fixed design, in the user's units."""
        assert design.points is not None
        t = self.t0 + (self.t1 - self.t0) * design.points
        if not np.all(np.diff(t, prepend=self.t0, append=self.t1) > 0):
            raise AccuracyError("the points are closer than double precision can tell apart at these values of t")
        return t

    def error(self, design: Design) -> Estimate | None:
        """`Design.exact_error`, in the units of x."""
        unit_error = design.exact_error(self.unit)
        if unit_error is None:
            return None
        return Estimate(self.sd * unit_error, self.sd * unit_error.error)

    def fixed_error(self, design: Design) -> Estimate:
        """The expected error of a fixed design, in the units of x. It always has a formula, so it is never None."""
        error = self.error(design)
        assert error is not None
        return error

    def chance_above(self, design: Design, size: float) -> float:
        """The chance that a fixed design's error exceeds `size`, in the units of x. There must be no pull."""
        assert design.points is not None
        return float(chances_above(self.unit.rise, design.points, np.array([min(size / self.sd, MOST_EXCESS)]))[0])


def _shortfall(bridge: ScaledBridge, design: Design, tolerance: float, confidence: float | None) -> float:
    """About how many times as many points would just meet the tolerance. It is at most 1 if these are enough."""
    if confidence is None:
        return min(bridge.fixed_error(design) / tolerance, MOST_EXCESS) ** 2
    missed = bridge.chance_above(design, tolerance)
    if missed == 0:
        return 0.0
    # The chance of a miss falls about exponentially in n.
    return log1p(-confidence) / min(log(missed), -1 / MOST_EXCESS**2)


def fewest_points(bridge: ScaledBridge, strategy: str, tolerance: float, confidence: float | None = None) -> Design:
    """The smallest design of a fixed strategy whose error is at most `tolerance`: on average, or with a `confidence`.

    The error falls about as n^(-1/2), so each trial predicts the answer, and the next trial is made there. The search
    ends when a number that is enough lies next to one that is too few.
    """
    too_few = -1
    enough: Design | None = None
    n = 0
    while enough is None or enough.n > too_few + 1:
        design = Design.of(strategy, n, bridge.unit.rise)
        shortfall = _shortfall(bridge, design, tolerance, confidence)
        if shortfall <= 1:
            enough = design
        else:
            too_few = n
        predicted = (n + 1) * shortfall - 1

        if enough is not None:
            least_step = (enough.n - too_few) // BRACKET_PARTS
            most = enough.n - 1
        elif n == MOST_POINTS or predicted > 2 * MOST_POINTS:
            # A prediction is rough, so only one that is far over the limit settles the matter.
            raise AccuracyError(f"it takes more than {MOST_POINTS:,} points")
        else:
            least_step = too_few // GROWTH_PARTS
            most = MOST_POINTS
        n = min(max(ceil(predicted), too_few + 1 + least_step), most)
    return enough
