"""What the comparison engine asks of a simulator."""

from collections.abc import Callable, Iterator
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.simulators.ou import UnitBridge


class TimedValues(NamedTuple):
    """Times and the values at them, with one row, or one number, for each path."""

    t: Floats
    x: Floats


class SampledPaths(Protocol):
    """Many paths, one a row. Strategies sample them in turn, and all see the same paths."""

    @property
    def count(self) -> int:
        """The number of paths."""

    @property
    def bridge(self) -> UnitBridge:
        """The bridge that all the paths follow."""

    @property
    def ends(self) -> Floats:
        """The values at the times 0 and 1, one row a path. Only a free end differs from row to row."""

    @property
    def resolution(self) -> float:
        """The time step at whose multiples paths are known. Any other time gets the value at the nearest multiple."""

    def at(self, t: Floats) -> Floats:
        """The values at k times for each path. `t` has the shape (count, k), or (k,) if all paths share them."""

    def one_by_one(self, most: int) -> Iterator[Callable[[float], float]]:
        """Yield each path as a function of time that may be called `most` times. The iterator must be exhausted."""

    def minimum(self) -> Floats:
        """Each path's own minimum. Ask for it last: values that are drawn later need not respect it."""

    def lowest_point(self) -> TimedValues:
        """Each path's own minimum, drawn with the same random numbers as by `minimum`, and its time."""


class Simulator(Protocol):
    """A law of paths. It is a dataclass, whose fields are its parameters."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def cost(self, bridge: UnitBridge) -> float:
        """Roughly how many numbers one path takes. It sets the size of a block, so changing it changes results."""

    def draw(self, bridge: UnitBridge, count: int, rng: np.random.Generator) -> SampledPaths:
        """`count` independent paths between the ends of `bridge`, of which the last may be free."""


def end_points(paths: SampledPaths) -> TimedValues:
    """The two ends of each path, as the first points that are known of it."""
    return TimedValues(np.tile([0.0, 1.0], (paths.count, 1)), paths.ends)
