"""The law of the minimum or the maximum, in the units of the data."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bridgemin.core.base import AccuracyError, Floats
from bridgemin.core.bridge.laws.depth_law import DepthLaw
from bridgemin.core.bridge.laws.law import Law

# A moment is trusted only if the deepest node of its quadrature contributes less than this fraction of it.
NEGLIGIBLE_SHARE = 1e-9
# The last exponent of the quadrature for a maximum under `log`, whose moments come from very rare depths.
RAREST_EXPONENT = 400.0


@dataclass(frozen=True)
class ValueScale:
    """How a depth in the model becomes a value of the data.

    The mathematics is always about a minimum, at a depth z below the `best` point. For a `maximum` the values were
    negated first, and with `log` their logarithms were taken. These methods take numbers or arrays.
    """

    best: float
    maximum: bool = False
    log: bool = False

    @property
    def direction(self) -> float:
        """The direction from the best point to the extreme: +1 for a maximum, and -1 for a minimum."""
        return 1.0 if self.maximum else -1.0

    def value(self, depth: Any) -> Any:
        if self.log:
            with np.errstate(over="ignore"):
                return self.best * np.exp(self.direction * depth)
        return self.best + self.direction * depth

    def depth(self, value: Any) -> Any:
        """The depth that corresponds to a value. It is negative if the points have already passed that value."""
        if self.log:
            with np.errstate(divide="ignore", over="ignore"):
                return self.direction * np.log(np.maximum(value, 0) / self.best)
        return self.direction * (value - self.best)

    def distance(self, depth: Any) -> Any:
        """How far the value is from the best point. It keeps its digits where the value itself would not."""
        if self.log:
            with np.errstate(over="ignore"):
                return self.direction * self.best * np.expm1(self.direction * depth)
        return depth

    def beyond(self, distance: Any, origin: float = 0.0) -> Any:
        """The value at this distance from the best point, less `origin`."""
        return (self.best - origin) + self.direction * distance

    def depth_at_distance(self, distance: Any) -> Any:
        if self.log:
            with np.errstate(divide="ignore"):
                return self.direction * np.log1p(np.maximum(self.direction * distance / self.best, -1))
        return distance

    def stretch(self, depth: Any) -> Any:
        """The derivative of the distance with respect to the depth."""
        return self.value(depth) if self.log else 1.0


class ExtremeLaw(Law):
    """The law of the extreme value, which rises with the depth for a maximum and falls with it for a minimum."""

    def __init__(self, depth_law: DepthLaw, scale: ValueScale) -> None:
        self._depth_law = depth_law
        self._scale = scale
        self.subject = "the maximum" if scale.maximum else "the minimum"

    def support(self) -> tuple[float, float]:
        best, farthest = self._scale.best, float(self._scale.value(np.inf))
        return min(best, farthest), max(best, farthest)

    def mean(self) -> float:
        return float(self._scale.beyond(self.mean_distance))

    def std(self) -> float:
        depth, _ = self._nodes
        with np.errstate(over="ignore", invalid="ignore"):
            relative_squares = (self._scale.distance(depth) / self.mean_distance - 1) ** 2
        return self.mean_distance * float(np.sqrt(self._mean_of(relative_squares)))

    def entropy(self) -> float:
        """The differential entropy, in nats: that of the depth, plus under `log` the mean logarithm of the value."""
        scale, depth = self._scale, self._depth_law
        return depth.entropy() + (float(np.log(scale.best)) + scale.direction * depth.mean() if scale.log else 0.0)

    def _standardized_moment(self, order: int) -> float:
        if self._scale.log:
            return super()._standardized_moment(order)
        # The depth keeps its digits, however far from 0 the values lie.
        return self._scale.direction**order * self._depth_law._standardized_moment(order)

    @cached_property
    def mean_distance(self) -> float:
        """How far the extreme lies beyond the best point, on average."""
        depth, _ = self._nodes
        return self._mean_of(self._scale.distance(depth))

    @cached_property
    def _nodes(self) -> tuple[Floats, Floats]:
        if self._scale.log and self._scale.maximum:
            return self._depth_law.nodes_until(RAREST_EXPONENT)
        return self._depth_law.nodes

    def _mean_of(self, at_nodes: Floats) -> float:
        depth, mass = self._nodes
        with np.errstate(invalid="ignore"):
            terms = mass * at_nodes
        total = float(terms.sum())
        if self._scale.log and not terms[depth.argmax()] < NEGLIGIBLE_SHARE * total:
            raise AccuracyError(f"{self.subject} spans too many orders of magnitude for a mean or a standard deviation")
        return total

    def _draw(self, size: int, rng: np.random.Generator) -> Floats:
        return np.asarray(self._scale.value(self._depth_law.rvs(size, rng)))

    def _pdf(self, x: Floats) -> Floats:
        depth = self._scale.depth(x)
        return np.asarray(self._depth_law.pdf(depth) / self._scale.stretch(depth))

    def _cdf(self, x: Floats) -> Floats:
        chance = self._depth_law.cdf if self._scale.maximum else self._depth_law.sf
        return np.asarray(chance(self._scale.depth(x)))

    def _sf(self, x: Floats) -> Floats:
        chance = self._depth_law.sf if self._scale.maximum else self._depth_law.cdf
        return np.asarray(chance(self._scale.depth(x)))

    def _logpdf(self, x: Floats) -> Floats:
        return np.asarray(self._depth_law.logpdf(self._scale.depth(x)) - (np.log(x) if self._scale.log else 0.0))

    def _logcdf(self, x: Floats) -> Floats:
        log_chance = self._depth_law.logcdf if self._scale.maximum else self._depth_law.logsf
        return np.asarray(log_chance(self._scale.depth(x)))

    def _logsf(self, x: Floats) -> Floats:
        log_chance = self._depth_law.logsf if self._scale.maximum else self._depth_law.logcdf
        return np.asarray(log_chance(self._scale.depth(x)))

    def _ppf(self, p: Floats) -> Floats:
        quantile = self._depth_law.ppf if self._scale.maximum else self._depth_law.isf
        return np.asarray(self._scale.value(quantile(p)))

    def _isf(self, p: Floats) -> Floats:
        quantile = self._depth_law.isf if self._scale.maximum else self._depth_law.ppf
        return np.asarray(self._scale.value(quantile(p)))
