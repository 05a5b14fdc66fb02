"""`Optimizer`: the search, with the caller in charge of the loop."""

from dataclasses import replace
from math import isfinite
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.core.base import Floats
from bridgemin.errors import warn_of
from bridgemin.files.arrays import finite_vector, real_vector
from bridgemin.files.times import on_axis
from bridgemin.logbook import Logbook
from bridgemin.option_values import checked, probability, repeats_for, whole
from bridgemin.options import ModelOptions
from bridgemin.search.noise_option import search_with_noise, two_values_as_noise
from bridgemin.search.state import Search
from bridgemin.series.calendar import Calendar
from bridgemin.series.points import Points
from bridgemin.series.rows import Rows
from bridgemin.series.stamps import are_moments

if TYPE_CHECKING:
    from bridgemin.search.api.result import SearchResult


class Optimizer:
    """Search for the minimum of a costly function of one variable, rough or smooth, an evaluation at a time.

    Its only state is what it has been told, and the same values always give the same answers.

    Args:
        bounds: The lowest and the highest t, as numbers or dates, or a SciPy `Bounds`. With dates, every t is a date.
        sigma2: "auto" or "local" let the search judge how rough the function is, and say how its variance is estimated
            if it is rough. A number states that it is a Brownian path with this variance per unit of t.
        budget: The number of evaluations planned in all. The search then explores early and closes in at the end.
        maximum: Search for the maximum.
        log: Model the logarithm of the values, which must be above 0. Results are still in their own units.
        noise: The sd of a value's error, a percentage of the value such as "5%", or "auto" to learn it. Results are
            then about the function without its noise, and one t may have several values.
        integer: Search the whole numbers only. Every t is then an integer, and without `noise` none is asked for twice.
        floor, ceiling: Values that the function cannot pass. The interval and the expected gain stay within them.
        log_t: Search on a logarithmic scale of t, whose bounds must be above 0. Every t is still in its own units.

    Raises:
        ValueError: If an argument is unusable.

    >>> optimizer = Optimizer((0, 4))
    >>> for _ in range(12):
    ...     t = optimizer.ask()
    ...     optimizer.tell(t, abs(t - 1.3))
    >>> round(optimizer.result().x, 1)
    1.3
    """

    def __init__(
        self,
        bounds: Any,
        *,
        sigma2: float | str = "auto",
        budget: int | None = None,
        maximum: bool = False,
        log: bool = False,
        noise: float | str | None = None,
        integer: bool = False,
        floor: float | None = None,
        ceiling: float | None = None,
        log_t: bool = False,
    ) -> None:
        ends, calendar = _read_bounds(bounds)
        if budget is not None:
            budget = checked("budget", whole(1), budget)
        nothing = Points(np.empty(0), np.empty(0), calendar)
        options = ModelOptions.among({"sigma2": sigma2, "log": log, "floor": floor, "ceiling": ceiling})
        self._search = search_with_noise(Search(nothing, ends, options, budget, maximum, integer, log_t=log_t), noise)
        self._repeats = repeats_for(noise)
        # The evaluations in the order in which they were told, with NaN as the value of a failure.
        self._times = np.empty(0)
        self._values = np.empty(0)

    @overload
    def ask(self, *, pending: Any = None) -> float: ...

    @overload
    def ask(self, n: int, *, pending: Any = None) -> Floats: ...

    def ask(self, n: int | None = None, *, pending: Any = None) -> Any:
        """What to evaluate next. Asking again before telling gives the same answer.

        Args:
            n: Ask for this many distinct points to evaluate in parallel, or for all whole numbers left if fewer.
            pending: The t of evaluations that are still running. They count towards the budget, and are kept away from.

        Returns:
            One t, or with `n` an array of them.

        Raises:
            AccuracyError: If every t that can be told apart has been tried.
        """
        search = self._search
        if pending is not None and np.size(pending):
            search = replace(search, pending=self._read_times(pending, "pending"))
        if n is None:
            return search.as_given(float(search.propose(1)[0]))
        return search.as_given(search.propose(checked("n", whole(1), n)))

    def tell(self, t: Any, x: ArrayLike) -> None:
        """Record one evaluation or several.

        Args:
            t: Where the function was evaluated. It need not have been asked for, nor lie within the bounds.
            x: The value there. NaN, an infinity or a masked value says that the evaluation failed: that t is not
                asked for again, and the search keeps away from a region that goes on failing.

        Raises:
            ValueError: If without `noise` a t already has another value. Nothing is then recorded.
        """
        times, values = self._read_times(t, "t"), real_vector(x, "x")
        values[np.isinf(values)] = np.nan
        if len(times) != len(values):
            raise ValueError(f"t has {len(times)} values but x has {len(values)}")
        times, values = np.append(self._times, times), np.append(self._values, values)
        rows = Rows(times, values, self._search.points.calendar)
        with two_values_as_noise():
            points = rows.as_points(Logbook(), fewest=0, repeats=self._repeats)
        self._search = replace(self._search, points=points)
        self._times = times
        self._values = values

    def result(self, confidence: float = 0.95) -> "SearchResult":
        """The best point so far, and what is left to gain. Warnings are issued as `BridgeminWarning`.

        Args:
            confidence: The probability with which the result's `interval` holds the true minimum.

        Returns:
            A SciPy `OptimizeResult` with `x`, `fun`, `interval`, `expected_gain`, `model` and `sigma2`, all
            evaluations in order as `x_iters` and `func_vals`, and a method `plot()`.

        Raises:
            ValueError: If `confidence` is not between 0 and 1.
        """
        result = quiet_result(self, checked("confidence", probability, confidence))
        warn_of(vars(result)["remarks"])
        return result

    def _read_times(self, t: Any, name: str) -> Floats:
        points = self._search.points
        if are_moments(t) != (points.calendar is not None):
            raise ValueError(f"{name} and the bounds must both be numbers, or both be dates")
        return finite_vector(t if points.calendar is None else on_axis(t, points.calendar, name), name)


def quiet_result(optimizer: Optimizer, confidence: float = 0.95) -> "SearchResult":
    """The result, without issuing its warnings. It serves to inspect a search that is still running."""
    # SciPy's optimisers are slow to import, and asking and telling need none of them.
    from bridgemin.search.api.result import result_of

    return result_of(optimizer._search, optimizer._times, optimizer._values, confidence)


def _read_bounds(bounds: Any) -> tuple[tuple[float, float], Calendar | None]:
    if bounds is None:
        raise ValueError("bounds are required: the search covers all between them, and needs no bracket or start")
    # SciPy's optimisers take a Bounds, or a list with one pair for each dimension.
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.append(bounds.lb, bounds.ub).tolist()
    given, calendar = bounds if np.ndim(bounds) == 1 else np.ravel(bounds), None
    if are_moments(given):
        given, calendar = Calendar.measure(given)
    ends = finite_vector(given, "bounds").tolist()
    if len(ends) != 2 or not ends[0] < ends[1]:
        raise ValueError(f"bounds must be (low, high) with low < high, not {bounds!r}")
    low, high = ends
    if not isfinite(high - low):
        raise ValueError(f"bounds are too far apart for double precision: {bounds!r}")
    return (low, high), calendar
