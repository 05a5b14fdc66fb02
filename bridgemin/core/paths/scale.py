"""How the values of a series relate to the y that a model works with."""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints


class Scale(NamedTuple):
    """The values as they are, or a logarithm of their distance from an `origin`. y always rises with the value.

    If `side` is 1, the values lie above the origin, and vary more where they are higher. If it is -1 they lie below the
    origin, and 0 means no logarithm. At distances under `near` or over `far`, the logarithm continues along its
    tangent.

    A bound that the series never reaches is made *soft*. A value that would lie z below `lowest` then lies at
    floor + (lowest - floor) exp(-z/(lowest - floor)), and likewise from `highest` towards the `ceiling`.

    Each field is one number, or an array with one entry for each path along its last axis.
    """

    side: Any = 0.0
    origin: Any = 0.0
    near: Any = 0.0
    far: Any = inf
    floor: Any = -inf
    lowest: Any = -inf
    highest: Any = inf
    ceiling: Any = inf

    @classmethod
    def of_paths(cls, scales: Sequence["Scale"], counts: Ints) -> "Scale":
        """Combine scales into one with an entry for each path, where `counts[i]` paths have `scales[i]`."""
        return scales[0] if len(set(scales)) == 1 else cls(*np.repeat(scales, counts, axis=0).T)

    def of(self, values: Any) -> Any:
        """Transform values to y. A value outside the scale's domain maps to plus or minus infinity."""
        values = self._past_soft_bounds(values, _logarithm)
        if not np.any(self.side):
            return values
        with np.errstate(divide="ignore", invalid="ignore"):
            distance = self.side * np.subtract(values, self.origin)
            bent = np.clip(distance, self.near, self.far)
            beyond = np.where((distance == bent) | (bent == 0), 0, (distance - bent) / bent)
            return np.where(self.side, self.side * (np.log(bent) + beyond), values)

    def values(self, y: Any) -> Any:
        if not np.any(self.side):
            return self._past_soft_bounds(y, np.expm1)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            logarithm = self.side * y
            bent = np.clip(logarithm, np.log(self.near), np.log(self.far))
            distance = np.exp(bent) * np.where(logarithm == bent, 1, 1 + logarithm - bent)
            return self._past_soft_bounds(np.where(self.side, self.origin + self.side * distance, y), np.expm1)

    def with_hard_bounds(self) -> "Scale":
        return Scale(self.side, self.origin, self.near, self.far)

    def _past_soft_bounds(self, values: Any, bend: Callable[[Any], Any]) -> Any:
        """Bend the values that lie past `lowest` or `highest`, in units of the distance from there to the bound."""
        for start, bound, is_past in ((self.lowest, self.floor, np.less), (self.highest, self.ceiling, np.greater)):
            if np.isfinite(start).any():
                with np.errstate(all="ignore"):
                    room = start - bound
                    values = np.where(is_past(values, start), start + room * bend((values - start) / room), values)
        return values

    def slopes(self, values: Floats) -> Floats:
        """dy/dx, for a scale that all paths share and for values from `lowest` to `highest`."""
        if not self.side:
            return np.ones(len(values))
        return np.asarray(1 / np.clip(self.side * (values - self.origin), self.near, self.far))


def _logarithm(relative: Any) -> Any:
    """The inverse of expm1, which is minus infinity at and past the bound."""
    return np.log1p(np.maximum(relative, -1))


IDENTITY = Scale()
LOGARITHM = Scale(side=1.0)
