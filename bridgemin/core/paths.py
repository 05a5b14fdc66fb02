"""Possible paths, as any model draws them.

A path is known at some times. Between two of those it is taken for a Brownian bridge, so the paper's formulas give
what it does there, and no answer has the bias of a grid.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.bridge.draws import locate_by_mixture
from bridgemin.core.bridge.location_law import place
from bridgemin.core.bridge.pieces import TINY, fall


@dataclass(frozen=True)
class Paths:
    """A row of `y` for each path, at the times `t`. Each step from one time to the next has a bridge of this `sd`.

    With `log`, y is the logarithm of the values.
    """

    t: Floats
    y: Floats
    sd: Floats
    log: bool = False

    def values(self, y: Any) -> Any:
        with np.errstate(over="ignore"):
            return np.exp(y) if self.log else y

    def draw_extremes(self, maximum: bool, rng: np.random.Generator) -> Floats:
        """The extreme of y on each step of each path, by the paper's equation (2)."""
        left, right, sd = self.y[:, :-1], self.y[:, 1:], self.sd + TINY
        beyond = sd * fall(np.abs(right - left) / sd, rng.standard_exponential(left.shape))
        return np.maximum(left, right) + beyond if maximum else np.minimum(left, right) - beyond

    def draw_times(self, step: Ints, extreme: Floats, rng: np.random.Generator) -> Floats:
        """When each path reaches its `extreme`, given the step in which it does."""
        rows = np.arange(len(self.y))
        sd = np.broadcast_to(self.sd, self.y[:, 1:].shape)[rows, step] + TINY
        left, right = (np.abs(self.y[rows, end] - extreme) / sd for end in (step, step + 1))
        return place(self.t, step, locate_by_mixture(left, right, rng))
