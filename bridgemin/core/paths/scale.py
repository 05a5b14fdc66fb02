"""How the values of a series relate to the y that a model works with."""

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from bridgemin.core.base import Floats

# The powers that a scale may have. 0 stands for the logarithm.
AS_IT_IS, ROOT, LOGARITHM = 1.0, 0.5, 0.0


@dataclass(frozen=True)
class Scale:
    """y = (value - origin)^power. `power` is one for all, or one for each path, which is the last axis of an array.

    Above the height `knee` over the origin, the logarithm goes on along its tangent.
    """

    power: float | Floats = AS_IT_IS
    origin: float = 0.0
    knee: float = inf

    def values(self, y: Any) -> Any:
        with np.errstate(over="ignore"):
            return self.origin + self._by_power(y, self._exponential, lambda y: y * np.abs(y))

    def of(self, values: Any) -> Any:
        """A value that the scale cannot reach is infinitely far down."""
        above = np.subtract(values, self.origin)
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._by_power(above, self._logarithm, lambda x: np.where(x < 0, -inf, x**0.5))

    def _exponential(self, y: Any) -> Any:
        if self.knee == inf:
            return np.exp(y)
        top = np.log(self.knee)
        return np.exp(np.minimum(y, top)) * (1 + np.maximum(y - top, 0))

    def _logarithm(self, height: Any) -> Any:
        if self.knee == inf:
            return np.log(np.maximum(height, 0))
        return np.log(np.clip(height, 0, self.knee)) + np.maximum(height / self.knee - 1, 0)

    def _by_power(self, given: Any, for_logarithm: Any, for_root: Any) -> Any:
        result = given
        for power, function in ((LOGARITHM, for_logarithm), (ROOT, for_root)):
            if np.any(self.power == power):
                result = np.where(self.power == power, function(given), result)
        return result
