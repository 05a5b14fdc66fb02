"""How the values of a series relate to the y that a model works with."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints


class Scale(NamedTuple):
    """The values as they are, or a logarithm of their distance from an `origin`. y always rises with the value.

    With the `side` 1 the values lie above the origin, and move more where they are higher. With -1 they lie below it,
    and with 0 there is no logarithm. At distances under `near` or over `far`, it goes on along its tangent.
    Each field is one number, or one for each path, which is the last axis of an array.
    """

    side: Any = 0.0
    origin: Any = 0.0
    near: Any = 0.0
    far: Any = inf

    @classmethod
    def of_paths(cls, scales: Sequence["Scale"], counts: Ints) -> "Scale":
        """So many paths have each of these scales."""
        return scales[0] if len(set(scales)) == 1 else cls(*np.repeat(scales, counts, axis=0).T)

    def of(self, values: Any) -> Any:
        """A value that the scale cannot reach is infinitely far off."""
        if not np.any(self.side):
            return values
        with np.errstate(divide="ignore", invalid="ignore"):
            distance = self.side * np.subtract(values, self.origin)
            bent = np.clip(distance, self.near, self.far)
            beyond = np.where((distance == bent) | (bent == 0), 0, (distance - bent) / bent)
            return np.where(self.side, self.side * (np.log(bent) + beyond), values)

    def values(self, y: Any) -> Any:
        if not np.any(self.side):
            return y
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            logarithm = self.side * y
            bent = np.clip(logarithm, np.log(self.near), np.log(self.far))
            distance = np.exp(bent) * np.where(logarithm == bent, 1, 1 + logarithm - bent)
            return np.where(self.side, self.origin + self.side * distance, y)

    def slopes(self, values: Floats) -> Floats:
        """dy/dx, for a scale that all paths share."""
        if not self.side:
            return np.ones(len(values))
        return np.asarray(1 / np.clip(self.side * (values - self.origin), self.near, self.far))


IDENTITY = Scale()
LOGARITHM = Scale(side=1.0)
