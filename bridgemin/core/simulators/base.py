"""What the comparison engine asks of a simulator."""

from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Protocol

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.simulators.ou import UnitBridge


class SampledPaths(Protocol):
    """Many paths, one a row. Strategies sample them in turn, and all see the same paths."""

    @property
    def count(self) -> int:
        """The number of paths."""

    @property
    def bridge(self) -> UnitBridge:
        """The two ends that all the paths share."""

    @property
    def resolution(self) -> float:
        """The time step at whose multiples paths are known. Any other time gets the value at the nearest multiple."""

    def at(self, t: Floats) -> Floats:
        """The values at k times for each path. `t` has the shape (count, k), or (k,) if all paths share them."""

    def one_by_one(self, most: int) -> Iterator[Callable[[float], float]]:
        """Yield each path as a function of time that may be called `most` times. The iterator must be exhausted."""

    def minimum(self) -> Floats:
        """Each path's own minimum. Ask for it last: values that are drawn later need not respect it."""


class Simulator(Protocol):
    """A law of paths. It is a dataclass, whose fields are its parameters."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def cost(self, bridge: UnitBridge) -> float:
        """Roughly how many numbers one path takes. It sets the size of a block, so changing it changes results."""

    def draw(self, bridge: UnitBridge, count: int, rng: np.random.Generator) -> SampledPaths:
        """`count` independent paths between the ends of `bridge`."""
