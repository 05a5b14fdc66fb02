"""The Ornstein-Uhlenbeck (OU) bridge with sigma2 = 1.

An OU process is a Brownian motion that is pulled towards 0 with the strength beta: dX = -beta X dt + dW. Its bridge
is the same process, given its values at both ends. Every formula here also holds at beta = 0, the Brownian bridge.
"""

from dataclasses import dataclass
from math import exp, expm1, isfinite, isnan, nan, sqrt
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.bridge.pieces import STEEPEST

# The beta below which the pull changes no digit of a variance.
NEGLIGIBLE_BETA = 1e-18
# The end value, and so the rise, of a path whose end is not pinned. Test for it with isnan.
FREE = nan


class BridgeLaw(NamedTuple):
    """The normal law of a value between two known ones. Its mean is a weighted sum of those two."""

    left_weight: Floats
    right_weight: Floats
    variance: Floats

    def mean(self, left: Floats | float, right: Floats | float) -> Floats:
        """The mean, given the known values on the left and on the right."""
        return self.left_weight * left + self.right_weight * right


class Marginals(NamedTuple):
    """The normal law of a bridge's value at each of some times."""

    mean: Floats
    sd: Floats


def step_variance(h: Floats, beta: float) -> Floats:
    """The variance that the process gains in a time h: (1 - exp(-2 beta h))/(2 beta), which is h without a pull."""
    if beta < NEGLIGIBLE_BETA:
        return h
    return -np.expm1(-2 * beta * h) / (2 * beta)


def bridge_law(before: Floats, after: Floats, beta: float) -> BridgeLaw:
    """The law of the value at a time that lies `before` from the known value on its left, and `after` from the next.

    With h = before + after, the left value has the weight sinh(beta after)/sinh(beta h), and the right one
    sinh(beta before)/sinh(beta h). They are computed from step variances, since sinh overflows under a strong pull.
    """
    early = step_variance(before, beta)
    late = step_variance(after, beta)
    whole = step_variance(before + after, beta)
    same_time = whole == 0
    if same_time.any():
        # Between two values that are known at one time, the left one takes all the weight.
        late = np.where(same_time, 1.0, late)
        whole = np.where(same_time, 1.0, whole)
    left = late / whole
    right = early / whole
    variance = early * left
    if beta == 0:
        return BridgeLaw(left, right, variance)
    return BridgeLaw(left * np.exp(-beta * before), right * np.exp(-beta * after), variance)


def one_value_law(before: float, after: float, left: float, right: float, beta: float) -> tuple[float, float]:
    """The mean and the variance that `bridge_law` gives, for one time strictly between two known values."""
    early, late, whole = before, after, before + after
    if beta >= NEGLIGIBLE_BETA:
        early, late, whole = (-expm1(-2 * beta * h) / (2 * beta) for h in (early, late, whole))
        left, right = left * exp(-beta * before), right * exp(-beta * after)
    if whole == 0:
        return left, 0.0
    return (late * left + early * right) / whole, early * late / whole


@dataclass(frozen=True)
class UnitBridge:
    """A bridge from (0, x0) to (1, x1) with sigma2 = 1. Any other bridge is one of these, rescaled in t and x.

    If x1 is FREE, it stands for the process that starts at x0 and ends where it will.
    """

    x0: float
    x1: float
    beta: float = 0.0

    @classmethod
    def scaled(cls, x0: float, x1: float, length: float, sigma2: float, beta: float) -> tuple["UnitBridge", float]:
        """The unit bridge for one in a user's units, and the sd that its heights are measured in."""
        sd = sqrt(sigma2) * sqrt(length)
        # A pull makes 0 a special level. Without one only differences matter, and they keep more digits.
        known = [x0] if isnan(x1) else [x0, x1]
        origin = 0.0 if beta else min(known)
        if not (sd > 0 and isfinite(sd) and max(abs(x - origin) for x in known) < STEEPEST * sd):
            raise ValueError("the bridge and sigma2 differ too much in scale for double precision; rescale them")
        return cls((x0 - origin) / sd, (x1 - origin) / sd, beta * length), sd

    @property
    def has_free_end(self) -> bool:
        return isnan(self.x1)

    @property
    def rise(self) -> float:
        """How much higher the bridge ends than it starts."""
        return self.x1 - self.x0

    def marginals(self, t: Floats) -> Marginals:
        """The mean and the sd of X(t)."""
        law = bridge_law(t, 1 - t, self.beta)
        return Marginals(law.mean(self.x0, self.x1), np.sqrt(law.variance))
