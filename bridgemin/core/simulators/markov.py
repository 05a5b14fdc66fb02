"""Brownian and Ornstein-Uhlenbeck bridges, drawn exactly and only where they are asked for.

Both are Markov processes: a new value depends only on the nearest known value on each side. So a path needs no grid.
It is the list of the points revealed so far, and it grows each time a strategy asks for more.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import sqrt

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.simulators.base import TimedValues, end_points
from bridgemin.core.simulators.ou import UnitBridge, bridge_law, one_value_law, step_variance
from bridgemin.core.simulators.refinement import Minima, refined_minima

# Roughly how many numbers it takes to find a path's minimum: without a pull, and more for each unit of beta.
BASE_COST = 30
COST_PER_BETA = 8


@dataclass(frozen=True)
class Markov:
    """The simulator of Brownian and OU bridges. It has no parameters, as the pull comes with the bridge."""

    def cost(self, bridge: UnitBridge) -> float:
        return BASE_COST + COST_PER_BETA * bridge.beta

    def draw(self, bridge: UnitBridge, count: int, rng: np.random.Generator) -> "MarkovPaths":
        return MarkovPaths(bridge, count, rng)


class MarkovPaths:
    """Paths drawn on demand. `t` and `x` hold the points revealed so far: a row for each path, in order of time."""

    # Every multiple of the resolution up to 1 is exactly a double.
    resolution = 2.0**-52

    def __init__(self, bridge: UnitBridge, count: int, rng: np.random.Generator) -> None:
        self.bridge = bridge
        self.count = count
        self.rng = rng
        self.ends = np.tile([bridge.x0, bridge.x1], (count, 1)).astype(float)
        if bridge.has_free_end:
            # Given its last value the path is a bridge, so that value is drawn first.
            sd = np.sqrt(step_variance(np.ones(1), bridge.beta))
            self.ends[:, 1] = bridge.x0 * np.exp(-bridge.beta) + sd * rng.standard_normal(count)
        self.t, self.x = end_points(self)

    def at(self, t: Floats) -> Floats:
        t = np.broadcast_to(t, (self.count, t.shape[-1]))
        if t.shape[1] == 1:
            return self._reveal_one(t[:, 0])[:, None]
        return self._reveal_many(t)

    def one_by_one(self, most: int) -> Iterator[Callable[[float], float]]:
        # Rows stay equally long: a path that is sampled fewer than `most` times is padded with copies of its end.
        t, x = (np.pad(known, ((0, 0), (0, most)), mode="edge") for known in (self.t, self.x))
        for row, normals in enumerate(self.rng.standard_normal((self.count, most))):
            times, values = self.t[row].tolist(), self.x[row].tolist()
            yield partial(_reveal, times, values, self.bridge.beta, normals.tolist())
            t[row, : len(times)], x[row, : len(values)] = times, values
        self.t, self.x = t, x

    def minimum(self) -> Floats:
        return self._refined(locates=False).lowest

    def lowest_point(self) -> TimedValues:
        minima = self._refined(locates=True)
        return TimedValues(minima.draw_times(self.rng), minima.lowest)

    def _refined(self, locates: bool) -> Minima:
        return refined_minima(self.t, self.x, self.bridge.beta, self.rng, locates)

    def _reveal_one(self, new: Floats) -> Floats:
        """Draw one more value of each path, from its law given its two neighbours.

        An adaptive search asks point by point, and would take 1.4 times as long with a sort each time.
        """
        # Positions are indices into the flattened arrays.
        t, x = self.t.ravel(), self.x.ravel()
        row_starts = np.arange(self.count) * self.t.shape[1]
        after = row_starts + (self.t[:, :-1] <= new[:, None]).sum(axis=1)
        before = after - 1

        law = bridge_law(new - t[before], t[after] - new, self.bridge.beta)
        value: Floats = law.mean(x[before], x[after]) + np.sqrt(law.variance) * self.rng.standard_normal(self.count)
        self.t = np.insert(t, after, new).reshape(self.count, -1)
        self.x = np.insert(x, after, value).reshape(self.count, -1)
        return value

    def _reveal_many(self, new: Floats) -> Floats:
        """Merge the new times into each row, draw their values, and return those in the order asked."""
        # The end goes last, so that every new time has a known one on each side even in a tie.
        t = np.hstack([self.t[:, :-1], new, self.t[:, -1:]])
        x = np.hstack([self.x[:, :-1], np.zeros(new.shape), self.x[:, -1:]])
        first_new, last_column = self.t.shape[1] - 1, t.shape[1] - 1

        order = np.argsort(t, axis=1, kind="stable")
        is_new = (order >= first_new) & (order < last_column)
        # From here on, positions are indices into the flattened arrays.
        order += np.arange(self.count)[:, None] * t.shape[1]
        self.t, self.x = t.take(order), x.take(order)
        self._fill_in(np.flatnonzero(is_new), np.flatnonzero(~is_new))

        as_asked = np.empty(x.shape)
        as_asked.put(order, self.x)
        return as_asked[:, first_new:last_column]

    def _fill_in(self, new: Ints, known: Ints) -> None:
        """Draw the values at the positions `new`, given those at the positions `known`.

        Several new values between the same two known ones depend on each other. But a path's residuals from its
        conditional mean between two points do not depend on the values at those points. So we draw a free path through
        all the times, and add its residuals to the conditional mean of the real path.
        """
        t, x, beta = self.t, self.x, self.bridge.beta
        known_so_far = new - np.arange(len(new))
        before, after = known[known_so_far - 1], known[known_so_far]
        law = bridge_law(t.take(new) - t.take(before), t.take(after) - t.take(new), beta)

        free = _free_paths(np.diff(t, axis=1, prepend=0.0), beta, self.rng).ravel()
        residual = free[new] - law.left_weight * free[before] - law.right_weight * free[after]
        x.put(new, law.mean(x.take(before), x.take(after)) + residual)


def _reveal(times: list[float], values: list[float], beta: float, normals: list[float], new: float) -> float:
    """Do as `_reveal_one` for a single path, on plain lists. NumPy would take twenty times as long on scalars."""
    after = bisect_left(times, new)
    if times[after] == new:
        return values[after]
    mean, variance = one_value_law(new - times[after - 1], times[after] - new, values[after - 1], values[after], beta)
    value = mean + sqrt(variance) * normals.pop()
    times.insert(after, new)
    values.insert(after, value)
    return value


def _free_paths(steps: Floats, beta: float, rng: np.random.Generator) -> Floats:
    """Paths from X(0) = 0 with no fixed end, by the exact transitions X(t + h) = exp(-beta h) X(t) + noise.

    Each value is a sum of all the noise before it, decayed. A round of the loop doubles how many terms each value has
    gathered, so n steps take log2(n) rounds. At 100,000 steps that is ten times as quick as a round for each.
    """
    paths = np.sqrt(step_variance(steps, beta)) * rng.standard_normal(steps.shape)
    if beta == 0:
        return paths.cumsum(axis=1)
    decay = np.exp(-beta * steps)
    gathered = 1
    while gathered < steps.shape[1]:
        paths[:, gathered:] += decay[:, gathered:] * paths[:, :-gathered]
        decay[:, gathered:] = decay[:, gathered:] * decay[:, :-gathered]
        gathered *= 2
    return paths
