"""`minimize`: the whole search in one call, in the manner of SciPy."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps
from math import isfinite, nan
from typing import TYPE_CHECKING, Any, Literal, ParamSpec, cast

import numpy as np

from bridgemin.core.base import AccuracyError
from bridgemin.errors import warn_of
from bridgemin.files.arrays import real_vector
from bridgemin.option_values import checked, whole
from bridgemin.remarks import Remark
from bridgemin.search.api.optimizer import Optimizer, quiet_result
from bridgemin.search.state import EXHAUSTIVE

if TYPE_CHECKING:
    from bridgemin.search.api.result import SearchResult

# The default number of evaluations, which is enough for most smooth functions with several local minima.
DEFAULT_BUDGET = 32
# With a tolerance, the budget is only a safeguard. SciPy's `minimize_scalar` has the same one.
DEFAULT_BUDGET_WITH_TOL = 500
# The fewest values before `tol` may stop a search. Fewer can lie on a smooth curve and yet miss its deepest dip.
FEWEST_BEFORE_STOPPING = 10
# What SciPy passes to every method, and the options of its own methods. None of them applies here.
OPTIONS_OF_SCIPY = {
    "disp", "xatol", "xtol", "fatol", "ftol", "gtol", "jac", "hess", "hessp", "eps", "return_all", "adaptive", "iprint",
    "verbose", "workers",
}  # fmt: skip
P = ParamSpec("P")


def _also_for_vectors(search: Callable[P, "SearchResult"]) -> Callable[P, "SearchResult"]:
    """Adapt to `scipy.optimize.minimize`, which passes a start in place of the bounds and uses vectors of one entry."""
    untyped: Any = search

    @wraps(search)
    def either_way(*given: P.args, **named: P.kwargs) -> "SearchResult":
        if len(given) != 2 or "bounds" not in named:
            return search(*given, **named)
        if np.size(cast(Any, given[1])) != 1 or named.pop("constraints", None):
            raise ValueError("bridgemin searches one variable, with bounds and no other constraints")
        f: Any = given[0]
        result: SearchResult = untyped(lambda t, *args: f(np.array([t]), *args), **named)
        result["x"] = np.array([result["x"]])
        return result

    return either_way


@_also_for_vectors
def minimize(
    f: Callable[..., float],
    bounds: Any,
    budget: int | None = None,
    *,
    sigma2: float | str = "auto",
    args: Any = (),
    tol: float | None = None,
    callback: Callable[..., object] | None = None,
    on_failure: Literal["stop", "continue"] = "stop",
    maximum: bool = False,
    log: bool = False,
    noise: float | str | None = None,
    integer: bool = False,
    floor: float | None = None,
    ceiling: float | None = None,
    log_t: bool = False,
    maxiter: int | None = None,
    bracket: object = None,
    **options: object,
) -> "SearchResult":
    """Minimise a costly function of one variable, rough or smooth.

    It also serves as `scipy.optimize.minimize_scalar(f, bounds=..., method=minimize, options={"budget": ...})`, and
    likewise as a method of `scipy.optimize.minimize` in one variable, whose starting point it ignores.
    Warnings about the result are issued as `BridgeminWarning`. Ctrl-C, or an error in the callback, propagates with
    the result so far in the exception's attribute `result`.

    Args:
        f: The function, called as `f(t, *args)`.
        bounds: The lowest and the highest t, as numbers or dates, or a SciPy `Bounds`.
        budget: The number of evaluations, the two bounds included. By default it is 32, or at most 500 with `tol`.
        sigma2: "auto", "local" or the variance of a Brownian function, as for `Optimizer`.
        args: Further arguments of `f`.
        tol: Stop once the expected gain is under this, in the units of `f`, but not before ten values.
        callback: Called after each evaluation with the best t, or with the result so far if its one parameter is
            named `intermediate_result`. It may raise `StopIteration` to end the search.
        on_failure: What to do if `f` raises or gives no finite number. "stop" ends the search with a `RuntimeWarning`,
            `success=False` and the `exception`. "continue" records the failure and steers away from it.
        maximum: Search for the maximum.
        log, noise: Whether to model the logarithm, and the size of the values' errors, as for `Optimizer`.
        integer: Call `f` with integers only. Without `noise`, the search ends early if it has tried them all.
        floor, ceiling: Values that `f` cannot pass. The interval and the expected gain stay within them.
        log_t: Search on a logarithmic scale of t, whose bounds must be above 0.
        maxiter: SciPy's name for `budget`, which is spent in full unless `tol` is met. If both are given, the
            smaller counts.
        bracket: Ignored. `minimize_scalar` passes it to every method.
        options: Those of SciPy's own methods, such as `disp` and `xatol`, are ignored, except that `maxfev` and
            `maxfun` are budgets too. Any other is ignored with a warning.

    Returns:
        A SciPy `OptimizeResult`, with the same fields as that of `Optimizer.result`.

    Raises:
        ValueError: If an argument is unusable.

    >>> from math import sin
    >>> found = minimize(lambda t: sin(t) + sin(10 * t / 3), (2.7, 7.5), budget=30)
    >>> round(found.x, 6), round(found.fun, 9), found.model
    (5.145735, -1.899599349, 'smooth')
    """
    if on_failure not in ("stop", "continue"):
        raise ValueError(f"on_failure must be 'stop' or 'continue', not {on_failure!r}")
    if tol is not None and not tol > 0:
        raise ValueError(f"tol must be a positive number, not {tol!r}")
    budgets = {"budget": budget, "maxiter": maxiter} | {name: options.pop(name, None) for name in ("maxfev", "maxfun")}
    budget = _budget(budgets, tol)
    _warn_of_unknown(options)
    # With `tol` the search may stop at any time, so it must not save its refinement for the end of the budget.
    planned = budget if tol is None else None
    optimizer = Optimizer(
        bounds,
        sigma2=sigma2,
        budget=planned,
        maximum=maximum,
        log=log,
        noise=noise,
        integer=integer,
        floor=floor,
        ceiling=ceiling,
        log_t=log_t,
    )
    loop = _Loop(optimizer, f, args if isinstance(args, tuple) else (args,), on_failure, tol, _on_results(callback))
    try:
        result = loop.run(budget)
    except (KeyboardInterrupt, Exception) as interruption:
        vars(interruption)["result"] = quiet_result(optimizer)
        raise
    if on_failure == "stop" and loop.last_failure is not None:
        warnings.warn(result["message"], RuntimeWarning, stacklevel=3)
    else:
        warn_of(vars(result)["remarks"])
    return result


@dataclass
class _Loop:
    optimizer: Optimizer
    f: Callable[..., float]
    args: tuple[Any, ...]
    on_failure: str
    tol: float | None
    callback: Callable[["SearchResult"], object] | None
    last_failure: Exception | None = None

    def run(self, budget: int) -> "SearchResult":
        for _ in range(budget):
            try:
                t = self.optimizer.ask()
            except AccuracyError as error:
                return self._ended(f"stopped early: {error}")
            try:
                self.optimizer.tell(t, self._value_at(t))
            except Exception as error:
                self.last_failure = error
                if self.on_failure == "stop":
                    return self._stopped_at(t)
                self.optimizer.tell(t, nan)
            if early_end := self._look_at_progress():
                return early_end
        if self.tol is None:
            return self._ended()
        return self._ended("the budget ran out before the expected gain was under tol", success=False)

    def _value_at(self, t: Any) -> float:
        value = real_vector(np.ravel(self.f(t, *self.args)), "the value of f").item()
        if not isfinite(value):
            raise ValueError(f"f returned {value}")
        return float(value)

    def _look_at_progress(self) -> "SearchResult | None":
        """The final result, if the callback or the tolerance ends the search here."""
        if self.callback is None and self.tol is None:
            return None
        so_far = quiet_result(self.optimizer)
        has_enough_values = (
            np.isfinite(so_far["func_vals"]).sum() >= FEWEST_BEFORE_STOPPING or so_far["model"] == EXHAUSTIVE
        )
        is_done = self.tol is not None and has_enough_values and so_far["expected_gain"] < self.tol
        if self.callback is not None:
            try:
                self.callback(so_far)
            except StopIteration:
                return self._ended("the callback raised StopIteration", success=False)
        return self._ended("the expected gain is under tol") if is_done else None

    def _ended(self, cause: str = "", *, success: bool = True) -> "SearchResult":
        result = quiet_result(self.optimizer)
        result["success"] = result["success"] and success
        if cause:
            result["message"] = f"{cause}; {result['message']}"
        if self.last_failure is not None:
            result["exception"] = self.last_failure
            result["message"] += f"; the last failure was {self.last_failure!r}"
        return result

    def _stopped_at(self, t: Any) -> "SearchResult":
        result = self._ended(success=False)
        result["message"] = (
            f"stopped at t = {t!r} after {result['nfev']} evaluations: {self.last_failure!r}; "
            'on_failure="continue" would go on'
        )
        return result


def _budget(given: Mapping[str, object], tol: float | None) -> int:
    budgets = [checked(name, whole(1), value) for name, value in given.items() if value is not None]
    return min(budgets, default=DEFAULT_BUDGET if tol is None else DEFAULT_BUDGET_WITH_TOL)


def _warn_of_unknown(options: Iterable[str]) -> None:
    arguments = ", ".join(list(inspect.signature(minimize).parameters)[2:-1])
    unknown = sorted(set(options) - OPTIONS_OF_SCIPY)
    warn_of(Remark(name, f"the option {name} is ignored", f"the options are {arguments}") for name in unknown)


def _on_results(callback: Callable[..., object] | None) -> Callable[["SearchResult"], object] | None:
    """The callback as a function of the result. As in SciPy, the name of its parameter says what it wants."""
    if callback is None:
        return None
    if not callable(callback):
        raise ValueError(f"callback must be a function, not {callback!r}")
    # Some built-in functions have no signature.
    with suppress(ValueError):
        if list(inspect.signature(callback).parameters) == ["intermediate_result"]:
            return lambda result: callback(intermediate_result=result)
    return lambda result: callback(result["x"])
