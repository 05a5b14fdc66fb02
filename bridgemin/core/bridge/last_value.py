"""The last value at which the first interval has a given chance of holding the minimum: the paper's Example 3.1.

The higher the last value, the likelier the first interval, so there is one root to find. A low last value makes the
chance tiny, far under the absolute accuracy of the interval probabilities. But it is a product of two factors:

1. the chance exp(-2ab/v) that the first piece goes below the lowest point at all, which is exact however small it is;
2. given that, the chance that it goes deepest, which is seldom small.

Given that it passes the lowest point, a piece with its ends at the heights a and b goes a depth z further with the
chance exp(-2z(a + b + z)/v). So does a piece with its ends at 0 and a + b, and the second factor is the ordinary
interval probability of that piece.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, log, sinh
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from bridgemin.core.base import TINY, AccuracyError, Floats
from bridgemin.core.bridge.depth_rule import interval_probabilities
from bridgemin.core.bridge.mixture import Mixture

# The last value is sought at the heights sd sinh(u), for u within this of 0. That spans 5e12 sd each way.
FARTHEST_U = 30.0
U_TOLERANCE = 1e-14
# The decimals of u that are kept. Further ones are noise, which would print as 1e-16 where the answer is 0.
U_DECIMALS = 12
# Interval probabilities err by about 1e-15, so a smaller one, or a smaller difference of two, has too few digits.
LEAST_TRUSTED = 1e-10


class LogChance(NamedTuple):
    """The logarithms of the chances that the first piece goes below the lowest point, and that it holds the minimum."""

    passes: float
    holds: float


@dataclass(frozen=True)
class MovableEnd:
    """A path through three or more values x, of which the last can be moved. The variances stay as in `mixture`."""

    mixture: Mixture
    x: Floats

    @cached_property
    def sd(self) -> float:
        """The sd of the whole path, which is the scale of the search."""
        return float(np.hypot.reduce(self.mixture.pieces.sd))

    @cached_property
    def greatest_chance(self) -> float:
        """The upper limit of the first interval's chance, which it approaches as the last value rises."""
        return exp(self._log_chance(FARTHEST_U).holds)

    def rise_for(self, target: float) -> float:
        """The last step in x that gives the first interval the chance `target`. May raise AccuracyError."""
        # This import is slow, and most commands do not need it.
        from scipy.optimize import brentq

        most = self.greatest_chance
        if target >= most:
            raise AccuracyError(f"no last value gives the first interval more than {most:.6g}")
        if most - target < LEAST_TRUSTED * most:
            raise AccuracyError(
                f"{target!r} is too close to {most:.6g}, the first interval's greatest chance, to solve"
            )

        root = brentq(lambda u: self._log_chance(u).holds - log(target), -FARTHEST_U, FARTHEST_U, xtol=U_TOLERANCE)
        found = self._log_chance(root)
        if found.holds - found.passes < log(LEAST_TRUSTED):
            raise AccuracyError(
                f"the last value for {target!r} cannot be found accurately, "
                "since the first interval hardly ever goes as far as the others"
            )
        return float(self.sd * np.sinh(np.round(root, U_DECIMALS)))

    def _log_chance(self, u: float) -> LogChance:
        pieces = self.mixture.pieces
        # A free end has one more value, which repeats the last.
        values = np.full(len(pieces) + 1, self.sd * sinh(u))
        values[: len(self.x) - 1] = self.x[:-1] - self.x[-2]
        heights = values - values.min()
        moved = replace(self.mixture, pieces=replace(pieces, a=heights[:-1], b=heights[1:]))
        passes = np.array([log(weight) - first.exponent(0.0).item() for weight, first in moved[:1].scenarios])

        a, b = heights[:-1].copy(), heights[1:].copy()
        b[0] += a[0]
        a[0] = 0.0
        # With an end at the height 0 the first piece always contends, so it stays the first.
        given_passing = replace(self.mixture, pieces=replace(pieces, a=a, b=b)).down_to(0)
        deepest = np.array([interval_probabilities(pieces)[0] for _, pieces in given_passing.scenarios])
        return LogChance(float(logsumexp(passes)), float(logsumexp(passes + np.log(deepest + TINY))))
