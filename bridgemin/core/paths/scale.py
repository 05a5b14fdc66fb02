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
    """y = (value - origin)^power. `power` is one for all, or one for each path, which is the last axis of an array."""

    power: float | Floats = AS_IT_IS
    origin: float = 0.0

    def values(self, y: Any) -> Any:
        with np.errstate(over="ignore"):
            return self.origin + self._by_power(y, np.exp, lambda y: y * np.abs(y))

    def of(self, values: Any) -> Any:
        """A value that the scale cannot reach is infinitely far down."""
        above = np.subtract(values, self.origin)
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._by_power(above, lambda x: np.log(np.maximum(x, 0)), lambda x: np.where(x < 0, -inf, x**0.5))

    def _by_power(self, given: Any, for_logarithm: Any, for_root: Any) -> Any:
        result = given
        for power, function in ((LOGARITHM, for_logarithm), (ROOT, for_root)):
            if np.any(self.power == power):
                result = np.where(self.power == power, function(given), result)
        return result
