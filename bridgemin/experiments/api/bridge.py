"""`ConditionedBridge`: the fitted model, as Python callers see it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, wraps
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.core.base import Floats
from bridgemin.core.bridge.laws.law import Law
from bridgemin.core.bridge.laws.location_law import LocationLaw
from bridgemin.errors import warn_of
from bridgemin.experiments.on_points.whole_path import WholePath
from bridgemin.files.arrays import read_arrays
from bridgemin.files.times import on_axis
from bridgemin.models.brownian import PAPERS_SIGMA2
from bridgemin.models.exact_extreme import ExactExtreme
from bridgemin.option_values import checked, whole
from bridgemin.options import ModelOptions, Question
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


class Draws(NamedTuple):
    """Draws of the minimum, and the time at which each is attained."""

    minimum: Floats
    argmin: Any


class ConditionedBridge:
    """A Brownian path through known points, with the exact laws of its extremes.

    Points may come in any order. Where they have dates, every time in an answer is a date too. If the answers may be
    unreliable, a `BridgeminWarning` says why.

    Args:
        t: The times, as numbers or dates. Or a pandas Series, whose index has the times; then leave out `x`.
        x: The values at those times.
        sigma2: The variance that the path gains in a unit of t, or in a day for dates; 1 by default. `"local"` fits
            variances that vary along the record, and is the one to use on real data. `"auto"` estimates one constant
            variance and takes it as known.
        until: Let the path go on freely from the last point to this time.
        log: Model the logarithm of the values, which must be above 0. Answers are still in the values' own units.

    Raises:
        ValueError: If there are under two distinct points, a time has two values, or sigma2 cannot be estimated.

    >>> bridge = ConditionedBridge([0, 0.1, 0.2, 0.5, 1], [0, 0.1, 0.2, 0.3, 0.4])
    >>> bridge.interval_probabilities().round(5).tolist()
    [0.35396, 0.10269, 0.25126, 0.2921]
    >>> bridge.minimum.cdf([-0.5, -0.25]).round(4).tolist()
    [0.0812, 0.514]
    """

    def __init__(
        self,
        t: ArrayLike,
        x: ArrayLike | None = None,
        sigma2: float | str | None = None,
        *,
        until: Any = None,
        log: bool = False,
    ) -> None:
        options = ModelOptions.among(locals())
        self._points = points = read_arrays(t, x)
        # A Series or dated points are surely real data. Their sigma2 stays unset, so that the default gives a warning.
        if sigma2 is None and x is not None and points.calendar is None:
            options = replace(options, sigma2=PAPERS_SIGMA2)
        self._whole = WholePath(points, options, Question(until=until))
        self._model = self._whole.model
        self._lowest = self._whole.exact
        warn_of(self._whole.warnings())
        # The arrays are made read-only last, since NumPy copies a read-only array in order to search it.
        points.t.flags.writeable = points.x.flags.writeable = False

    def __repr__(self) -> str:
        ends = self._whole.edges[[0, -1]]
        first, last = (f"{end:g}" for end in ends) if self._points.calendar is None else self._points.labels(ends)
        return f"<ConditionedBridge: {len(self.x)} points on [{first}, {last}], sigma2={self.sigma2:g}>"

    @property
    def t(self) -> Any:
        """The times, sorted and without repeats."""
        return self._points.as_given(self._points.t)

    @property
    def x(self) -> Floats:
        """The values at the times `t`."""
        return self._points.x

    @property
    def sigma2(self) -> float:
        """The variance in use, given or estimated. Under `"local"` it is the average along the record."""
        return self._model.facts.sigma2

    @property
    def minimum(self) -> Law:
        """The exact law of the lowest value on the path."""
        return self._lowest.value

    @property
    def maximum(self) -> Law:
        """The exact law of the highest value on the path."""
        return self._highest.value

    @cached_property
    def argmin(self) -> Law | DatedLaw:
        """The exact law of the time of the minimum."""
        return self._law_of_time(self._lowest)

    @cached_property
    def argmax(self) -> Law | DatedLaw:
        """The exact law of the time of the maximum."""
        return self._law_of_time(self._highest)

    def interval_probabilities(self, *, maximum: bool = False) -> Floats:
        """The chance that each interval between neighbouring times holds the minimum, to 1e-12.

        With `until` there is one more interval, from the last point to that time.

        Args:
            maximum: Give the chances of holding the maximum instead.
        """
        return (self._highest if maximum else self._lowest).chances.copy()

    def sample(self, size: int, rng: np.random.Generator | int | None = None) -> Draws:
        """Exact draws of the minimum together with its time, as the two arrays `minimum` and `argmin`.

        Args:
            size: How many pairs to draw.
            rng: A seed or a NumPy generator.
        """
        minima, times = self._lowest.sample(checked("size", whole(0), size), np.random.default_rng(rng))
        return Draws(minima, self._points.as_given(times))

    @cached_property
    def _highest(self) -> ExactExtreme:
        return self._model.laws(True, *self._whole.edges[[0, -1]].tolist())

    def _law_of_time(self, extreme: ExactExtreme) -> Law | DatedLaw:
        calendar = self._points.calendar
        return extreme.time if calendar is None else DatedLaw(extreme.time, calendar)
