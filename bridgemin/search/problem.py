"""A search's options and evaluations, and how they are put on the axis on which the rules work."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.bridge.laws.extreme_law import ValueScale
from bridgemin.errors import bad_value
from bridgemin.models.base import check_values
from bridgemin.options import ModelOptions
from bridgemin.search.axis import Axis
from bridgemin.search.evaluations import Evaluations
from bridgemin.series.points import Points

# Up to this size, doubles are fine enough to place a point between any two whole numbers.
LARGEST_INTEGER, LARGEST_INTEGER_ON_A_LOG_SCALE = 1e15, 1e13


@dataclass(frozen=True)
class SearchProblem:
    """A search's options, and its evaluations, `points`, of which the `unvalued` ones failed. Dates count in days.

    If the option `sigma2` is a number, the function is taken to be Brownian. A name only selects a variance estimator.
    With `integer`, t is a whole number, and with `log_t` the search works on its logarithm. The evaluations at the
    `pending` times are still running. Those outside the `bounds` inform the interval, but none of them is the best.
    """

    points: Points
    bounds: tuple[float, float]
    options: ModelOptions
    budget: int | None = None
    maximum: bool = False
    integer: bool = False
    pending: Floats = field(default_factory=lambda: np.empty(0))
    log_t: bool = False

    def __post_init__(self) -> None:
        check_values(self.points, self.options)
        if self.log_t and self.points.calendar is not None:
            raise bad_value("dates have no logarithmic scale", "log_t")
        if self.log_t and self.bounds[0] <= 0:
            raise bad_value(f"the bounds must be above 0, not {self.points.label(self.bounds[0])}", "log_t")
        if self.log_t and not (np.diff(self.everything.t).all() and self.known.span):
            raise bad_value("two values of t are too close for their logarithms to differ", "log_t")
        if self.integer:
            largest = LARGEST_INTEGER_ON_A_LOG_SCALE if self.log_t else LARGEST_INTEGER
            times = np.concatenate([self.points.t, self.points.unvalued, self.pending, self.bounds])
            faulty = times[(times % 1 != 0) | (np.abs(times) > largest) | (self.points.calendar is not None)]
            if len(faulty):
                demand = f"the bounds and every t must be whole numbers up to {largest:g}"
                raise bad_value(f"{demand}, not {self.points.label(faulty[0])}", "integer")

    @cached_property
    def axis(self) -> Axis:
        if self.integer:
            return Axis(1.0, self.log_t)
        return Axis(0.0 if self.points.calendar is None else self.points.calendar.resolution, self.log_t)

    def _positions(self, t: Floats) -> Floats:
        """The positions of these times. On a logarithmic axis, those at or below 0 are left out."""
        return np.asarray(self.axis.positions(t[self.axis.holds(t)]))

    def _times(self, positions: Floats) -> Floats:
        """The times at these positions. A bound or a time that was tried keeps its own last digit."""
        if not self.log_t:
            return positions
        given = np.union1d(self.points.t[self.axis.holds(self.points.t)], self.bounds)
        exact = dict(zip(self._positions(given).tolist(), given.tolist(), strict=True))
        return np.array([exact.get(one, self.axis.nearest_times(one)) for one in positions.tolist()])

    @cached_property
    def everything(self) -> Evaluations:
        """The evaluations as the rule sees them, with bounds that take in all values. It always looks for a minimum."""
        t, values = self._positions(self.points.t), self.points.x[self.axis.holds(self.points.t)]
        values = np.log(values) if self.options.log else values
        ends, failed = np.append(t, self._positions(np.array(self.bounds))), self._positions(self.points.unvalued)
        failed = np.setdiff1d(failed, t)
        pending = np.setdiff1d(self._positions(self.pending), np.union1d(t, failed))
        bounds = float(ends.min()), float(ends.max())
        return Evaluations(t, -values if self.maximum else values, failed, bounds, pending, self.axis)

    @cached_property
    def known(self) -> Evaluations:
        """Those of the evaluations that lie within the bounds."""
        return self.everything.within(*self._positions(np.array(self.bounds)).tolist())

    @property
    def _inside(self) -> slice:
        return self.points.between(*self.bounds)

    @property
    def count_outside(self) -> int:
        t, (low, high) = self.points.each_reading[0], self.bounds
        return int(np.count_nonzero((t < low) | (t > high)))

    @property
    def _budget_within_bounds(self) -> int | None:
        return None if self.budget is None else self.budget - self.count_outside

    @property
    def running(self) -> Floats:
        """The pending times that count. Without noise, a time that has been tried is no longer pending."""
        return self._times(self.everything.pending)

    @property
    def times_left(self) -> float:
        """How many times can still be proposed."""
        return self.bounds[1] - self.bounds[0] + 1 - len(self.known) if self.integer else np.inf

    def as_given(self, t: Any) -> Any:
        """One time or an array of them, as the user's kind of object: floats, integers or dates."""
        if self.integer:
            return t.astype(np.int64) if np.ndim(t) else int(t)
        return self.points.as_given(t)

    @property
    def given_sigma2(self) -> float | None:
        return None if isinstance(self.options.sigma2, str) else self.options.sigma2

    @property
    def scale(self) -> ValueScale:
        return ValueScale(float(self.points.x[self._inside][self.known.best]), self.maximum, self.options.log)

    @property
    def extreme_name(self) -> str:
        return "maximum" if self.maximum else "minimum"

    @property
    def is_constant(self) -> bool:
        return len(self.everything.t) > 1 and self.everything.spread == 0
