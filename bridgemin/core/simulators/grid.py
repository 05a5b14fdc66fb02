"""Gaussian paths that are exact on a grid of 2^grid steps, and unknown in between.

A simulator draws free paths, which start at x0 and end where they will. Any Gaussian process with the covariance R
then becomes its bridge by the formula of the paper's section 5.3: X(t) + (x1 - X(1)) R(t, 1)/R(1, 1).
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.simulators.base import TimedValues
from bridgemin.core.simulators.ou import UnitBridge

# To see what a grid does to a result, the same paths are read again at every fourth node.
COARSENING = 4
# The grid nodes that cost as much as one sampled point, the unit of `cost`. A node is drawn once and never sorted.
NODES_PER_COST = 4


class FreePaths(NamedTuple):
    """Paths on the grid before their end is pinned.

    Attributes:
        values: One path a row, from X(0) = x0.
        regression: R(t, 1)/R(1, 1) at each node: how far the value there moves when the end is moved by 1.
        order: The grid's minimum exceeds the path's by a multiple of step^order. One number, or one for each path.
    """

    values: Floats
    regression: Floats
    order: Floats | float


@dataclass(frozen=True)
class GridPaths:
    """Paths on a grid, one a row of `values`. `order` is as in FreePaths, or None if it is not known."""

    bridge: UnitBridge
    values: Floats
    order: Floats | float | None

    @property
    def count(self) -> int:
        return len(self.values)

    @property
    def ends(self) -> Floats:
        return self.values[:, [0, -1]]

    @property
    def resolution(self) -> float:
        steps = int(self.values.shape[1]) - 1
        return 1 / steps

    def at(self, t: Floats) -> Floats:
        node = np.rint(t / self.resolution).astype(np.int64)
        return np.take_along_axis(self.values, np.broadcast_to(node, (self.count, t.shape[-1])), axis=1)

    def one_by_one(self, most: int) -> Iterator[Callable[[float], float]]:
        return (partial(_at_nearest_node, path) for path in self.values)

    def minimum(self) -> Floats:
        return np.asarray(self.values.min(axis=1))

    def lowest_point(self) -> TimedValues:
        return TimedValues(self.values.argmin(axis=1) * self.resolution, self.minimum())

    def coarser(self) -> "GridPaths":
        """The same paths, read at every COARSENING-th node only."""
        return replace(self, values=self.values[:, ::COARSENING])


def _at_nearest_node(path: Floats, t: float) -> float:
    return float(path[round(t * (len(path) - 1))])


@dataclass(frozen=True, kw_only=True)
class Grid:
    """The 2^grid equal steps on which a simulator draws whole paths."""

    grid: int = 14

    @property
    def steps(self) -> int:
        return int(2**self.grid)

    @property
    def times(self) -> Floats:
        return np.linspace(0, 1, self.steps + 1)

    def cost(self, bridge: UnitBridge) -> float:
        return self.steps / NODES_PER_COST


@dataclass(frozen=True, kw_only=True)
class GridSimulator(Grid, ABC):
    """A Gaussian simulator. A subclass defines `free_paths`, and inherits the pinning and the estimate of bias."""

    @abstractmethod
    def free_paths(self, bridge: UnitBridge, count: int, rng: np.random.Generator) -> FreePaths:
        """Draw `count` paths at `self.times`, starting from `bridge.x0`."""

    def draw(self, bridge: UnitBridge, count: int, rng: np.random.Generator) -> GridPaths:
        free = self.free_paths(bridge, count, rng)
        values = free.values
        if not bridge.has_free_end:
            values += (bridge.x1 - values[:, -1:]) * free.regression
            # Rounding must not move the end.
            values[:, -1] = bridge.x1
        return GridPaths(bridge, values, free.order)


def accumulate(start: float, increments: Floats) -> Floats:
    """Paths that begin at `start` and move by each row's increments."""
    count, steps = increments.shape
    values = np.zeros((count, steps + 1))
    np.cumsum(increments, axis=1, out=values[:, 1:])
    values += start
    return values
