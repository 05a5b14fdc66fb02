"""What `minimize` and `Optimizer.result` return."""

from math import nan
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import OptimizeResult

from bridgemin.core.base import AccuracyError, Floats
from bridgemin.remarks import as_argument, once_each
from bridgemin.search.plot import SearchPlot
from bridgemin.search.state import BROWNIAN, Search

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SearchResult(OptimizeResult):
    """A SciPy `OptimizeResult` that can draw itself.

    Attributes:
        x: The best t so far within the bounds.
        fun: The value there. With `noise`, the estimated value of the noiseless function.
        observed: Only with `noise`: the value that was observed at `x`, or the mean of several.
        noise: Only with `noise`: its sd, as it was stated or found.
        interval: The true minimum is in it with the stated confidence. NaN while the values say nothing about it.
        expected_gain: How far the true minimum lies beyond `fun`, on average.
        model: "smooth", "Brownian" or "noisy", whichever gave the interval and the expected gain, or None. It is
            "exhaustive" once every whole number has been tried.
        sigma2: The given variance per unit of t, or its estimate. With `log_t` it is per unit of log t.
        nfev, nit: The number of evaluations, failed ones included. Each iteration makes one.
        x_iters: Every t, in the order told.
        func_vals: Their values, with NaN for a failure.
        success: False if there is no value yet, if all values are equal, or if `minimize` was stopped.
        message: What happened, in words.
        warnings: The warnings about the result, which `message` repeats.
    """

    def plot(self) -> "Figure":
        """A Matplotlib figure of the evaluations, where the minimum may still be, and the next point."""
        from bridgemin.outputs.figures.rendering import draw_figure

        search, confidence = vars(self)["search"], vars(self)["confidence"]
        try:
            proposed = search.propose(1)
        except AccuracyError:
            proposed = np.empty(0)
        return draw_figure(SearchPlot(search, search.outlook(confidence), confidence, proposed))


def result_of(search: Search, times: Floats, values: Floats, confidence: float) -> SearchResult:
    """Build the result of a search. `times` and `values` are its evaluations, in the order in which they were told."""
    outlook, has_values = search.outlook(confidence), len(search.known.t) > 0
    best_t: Any = nan
    best_x = nan
    if has_values:
        best_t, best_x = search.as_given(search.best[0]), search.best[1]

    remarks = [f"{len(times)} evaluations"]
    if failures := int(np.isnan(values).sum()):
        remarks.append(f"{failures} failed")
    if outlook.model not in (None, BROWNIAN):
        remarks.append(outlook.description)

    result, warnings = SearchResult(), once_each(outlook.logbook.warnings, as_argument)
    result.update(
        x=best_t,
        fun=best_x,
        **search.about_noise,
        interval=outlook.interval,
        expected_gain=outlook.expected_gain,
        model=outlook.model,
        sigma2=outlook.sigma2,
        nfev=len(times),
        nit=len(times),
        x_iters=search.as_given(times.copy()),
        func_vals=values.copy(),
        success=has_values and not (search.is_constant and outlook.model is None),
        message="; ".join([*remarks, *warnings, *once_each(outlook.logbook.notes, as_argument)]),
        warnings=warnings,
    )
    # An ordinary attribute would become a key, and be printed with the rest.
    vars(result).update(search=search, confidence=confidence, remarks=outlook.logbook.warnings)
    return result
