"""A user's own process: a plain function that draws whole paths on a grid, in the user's units."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.simulators.grid import Grid, GridPaths
from bridgemin.core.simulators.ou import UnitBridge

# A process is called as function(t, x0, x1, count, rng), and returns an array of shape (count, len(t)). For a
# free end, x1 is None.
ProcessFunction: TypeAlias = Callable[[Floats, float, Any, int, np.random.Generator], Any]
# How far a path may miss an end by rounding, as a share of its largest value. Single precision meets this.
END_TOLERANCE = 1e-6


class ProcessError(ValueError):
    """A user's process broke the rules, or raised."""


@dataclass(frozen=True, kw_only=True)
class OwnProcess(Grid):
    """A user's function, set up for one bridge. A height of 1 on the unit bridge is `sd` in the user's units."""

    name: str
    function: ProcessFunction
    bounds: tuple[float, float]
    ends: tuple[float, float | None]
    sd: float

    def draw(self, bridge: UnitBridge, count: int, rng: np.random.Generator) -> GridPaths:
        t = np.linspace(*self.bounds, self.steps + 1)
        try:
            returned = self.function(t, *self.ends, count, rng)
        except (Exception, SystemExit) as error:
            hint = "; for a free end, its x1 is None" if bridge.has_free_end else ""
            raise ProcessError(f"the model {self.name!r} raised {error!r}{hint}") from error
        if fault := self._fault(returned, count):
            raise ProcessError(f"the model {self.name!r} {fault}")
        values = bridge.x0 + (np.asarray(returned, dtype=float) - self.ends[0]) / self.sd
        # Rounding must not move the ends.
        values[:, 0] = bridge.x0
        if not bridge.has_free_end:
            values[:, -1] = bridge.x1
        return GridPaths(bridge, values, order=None)

    def _fault(self, returned: Any, count: int) -> str | None:
        """Why the returned value is not `count` paths between the ends, or None if it is."""
        shape = (count, self.steps + 1)
        try:
            values = np.asarray(returned)
        except ValueError:
            return f"must return an array of shape (count, len(t)) = {shape}, not rows of different lengths"
        if values.shape != shape or values.dtype.kind not in "fiu":
            found = f"{values.dtype} of shape {values.shape}" if values.ndim else type(returned).__name__
            return f"must return real numbers of shape (count, len(t)) = {shape}, not {found}"
        if not np.isfinite(values).all():
            return "returned a value that is not finite"
        tolerance = END_TOLERANCE * np.abs(values).max()
        for verb, name, column, end in (("starts", "x0", 0, self.ends[0]), ("ends", "x1", -1, self.ends[1])):
            if end is None:
                continue
            worst = values[np.abs(values[:, column] - end).argmax(), column]
            if abs(worst - end) > tolerance:
                return f"returned a path that {verb} at {worst:.10g}, and not at {name} = {end:.10g}"
        return None
