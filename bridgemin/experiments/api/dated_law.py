"""The law of a time, for points that have dates."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.core.base import Floats
from bridgemin.core.bridge.law import Seed
from bridgemin.core.bridge.location_law import LocationLaw
from bridgemin.files.times import on_axis
from bridgemin.series.calendar import Calendar

# Dates are rounded, so a function of them has small steps, which a tighter quadrature would try to resolve.
DATED_TOLERANCE = 1e-5


class DatedLaw:
    """A law with the methods of `Law`, which take and return dates in place of times.

    Densities, the variance and the entropy take the day as their unit. Dates have no zero, so `moment` is refused.
    """

    def __init__(self, law: LocationLaw, calendar: Calendar) -> None:
        self._law = law
        self._calendar = calendar

    def __repr__(self) -> str:
        low, median, high = self._calendar.labels(self._law.ppf([0.025, 0.5, 0.975]))
        return f"<Law of {self._law.subject}: median {median}, 95% between {low} and {high}>"

    def _dates(self, days: Floats | float) -> Any:
        """Convert days to a Timestamp or a DatetimeIndex, or in two or more dimensions to an array of Timestamps."""
        if np.ndim(days) > 1:
            return self._calendar.dates(np.ravel(days)).to_numpy(dtype=object).reshape(np.shape(days))
        return self._calendar.dates(days)

    def pdf(self, x: Any) -> Any:
        return self._law.pdf(on_axis(x, self._calendar, "x"))

    def cdf(self, x: Any) -> Any:
        return self._law.cdf(on_axis(x, self._calendar, "x"))

    def sf(self, x: Any) -> Any:
        return self._law.sf(on_axis(x, self._calendar, "x"))

    def logpdf(self, x: Any) -> Any:
        return self._law.logpdf(on_axis(x, self._calendar, "x"))

    def logcdf(self, x: Any) -> Any:
        return self._law.logcdf(on_axis(x, self._calendar, "x"))

    def logsf(self, x: Any) -> Any:
        return self._law.logsf(on_axis(x, self._calendar, "x"))

    def ppf(self, q: ArrayLike) -> Any:
        return self._dates(self._law.ppf(q))

    def isf(self, q: ArrayLike) -> Any:
        return self._dates(self._law.isf(q))

    def interval(self, confidence: ArrayLike = 0.95) -> tuple[Any, Any]:
        low, high = self._law.interval(confidence)
        return self._dates(low), self._dates(high)

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None, *, rng: Seed = None) -> Any:
        return self._dates(self._law.rvs(size, random_state, rng=rng))

    def median(self) -> Any:
        return self._dates(self._law.median())

    def mean(self) -> Any:
        return self._dates(self._law.mean())

    def std(self) -> Any:
        import pandas as pd

        return pd.Timedelta(days=self._law.std())

    def var(self) -> float:
        return self._law.var()

    def moment(self, order: int = 1) -> float:
        raise ValueError("dates have no zero, so they have no moments about it; use mean, var or stats")

    def stats(self, moments: str = "mv") -> Any:
        found = self._law.stats(moments)
        if "m" not in moments:
            return found
        return (self.mean(), *found[1:]) if isinstance(found, tuple) else self.mean()

    def entropy(self) -> float:
        return self._law.entropy()

    def expect(
        self,
        func: Callable[[Any], float] | None = None,
        lb: Any = None,
        ub: Any = None,
        conditional: bool = False,
        **kwds: Any,
    ) -> Any:
        """As `Law.expect`, where `func` takes a date and returns a number. Without `func` the answer is a date."""
        low = None if lb is None else on_axis(lb, self._calendar, "lb")
        high = None if ub is None else on_axis(ub, self._calendar, "ub")
        if "points" in kwds:
            kwds["points"] = on_axis(kwds["points"], self._calendar, "points")
        if func is not None:
            kwds.setdefault("epsrel", DATED_TOLERANCE)
            return self._law.expect(lambda days: func(self._dates(days)), low, high, conditional, **kwds)
        if not conditional and (lb is not None or ub is not None):
            raise ValueError("a date times a chance has no meaning; give func, or conditional=True")
        return self._dates(self._law.expect(None, low, high, conditional, **kwds))

    def support(self) -> tuple[Any, Any]:
        first, last = self._law.support()
        return self._dates(first), self._dates(last)
