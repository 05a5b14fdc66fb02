"""The axis on which the search works: t itself, or its logarithm."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Axis:
    """The rule sees each t as a *position*, which is t or with `log` its logarithm. The methods take numbers or arrays.

    If `step` is not 0, every t is a multiple of it.
    """

    step: float = 0.0
    log: bool = False

    def positions(self, t: Any) -> Any:
        return np.log(t) if self.log else t

    def times(self, positions: Any) -> Any:
        return np.exp(positions) if self.log else positions

    def nearest_times(self, positions: Any) -> Any:
        t = self.times(positions)
        return np.rint(t / self.step) * self.step if self.step else t

    def rounded(self, positions: Any) -> Any:
        return self.positions(self.nearest_times(positions))

    def spacing(self, positions: Any) -> Any:
        """The distance from each position to the one that is a step higher."""
        return np.log1p(self.step / self.times(positions)) if self.log else self.step

    def holds(self, t: Any) -> Any:
        """Whether each t has a position."""
        return t > (0 if self.log else -np.inf)
