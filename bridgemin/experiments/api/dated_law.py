"""The law of a time, for points that have dates."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.bridge.law import Law
from bridgemin.core.bridge.location_law import LocationLaw
from bridgemin.files.times import on_axis
from bridgemin.series.calendar import Calendar


def _taking_dates(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def dated(self: "DatedLaw", x: Any) -> Any:
        return method(self._law, on_axis(x, self._calendar, "x"))

    return dated


def _giving_dates(method: Any) -> Callable[..., Any]:
    @wraps(method)
    def dated(self: "DatedLaw", *args: Any, **keywords: Any) -> Any:
        days = method(self._law, *args, **keywords)
        return tuple(map(self._dates, days)) if isinstance(days, tuple) else self._dates(days)

    return dated


class DatedLaw:
    """A law with the methods of `Law`, which take and return dates in place of times.

    Densities, the variance and the entropy take the day as their unit. `moment` and `expect` are refused.
    """

    pdf, cdf, sf = map(_taking_dates, (Law.pdf, Law.cdf, Law.sf))
    logpdf, logcdf, logsf = map(_taking_dates, (Law.logpdf, Law.logcdf, Law.logsf))
    ppf, isf, interval, rvs = map(_giving_dates, (Law.ppf, Law.isf, Law.interval, Law.rvs))
    median, mean, support = map(_giving_dates, (Law.median, LocationLaw.mean, LocationLaw.support))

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

    def expect(self, *args: Any, **keywords: Any) -> float:
        raise ValueError("expect needs times that are numbers, not dates; give the times as days since the first")
