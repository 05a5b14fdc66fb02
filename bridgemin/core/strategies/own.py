"""A user's own strategy: a plain function that samples one path at a time, in the user's units."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ulp
from typing import Any, TypeAlias

import numpy as np

from bridgemin.core.simulators.base import SampledPaths, TimedValues

# A strategy is called as function(f, n, rng). Only its calls of f are scored, and not its return value.
StrategyFunction: TypeAlias = Callable[[Any, int, np.random.Generator], object]
ULPS_PAST_AN_END = 2


class StrategyError(ValueError):
    """A user's strategy broke the rules, or raised."""


@dataclass(frozen=True)
class OwnSearch:
    """A user's strategy function, set up for one bridge. A height of 1 on the paths is `sd` in the user's units."""

    name: str
    function: StrategyFunction
    bounds: tuple[float, float]
    ends: tuple[float, float | None]
    sigma2: float
    sd: float

    def __call__(self, paths: SampledPaths, n: int, rng: np.random.Generator) -> TimedValues:
        """Sample the paths as `Strategy.search` does, but return only the lowest point seen on each."""
        lowest = []
        for path in paths.one_by_one(n):
            f = SampledFunction(self, path, paths.bridge.x0, n)
            try:
                returned = self.function(f, n, rng)
            except (Exception, SystemExit) as error:
                raise StrategyError(f"the strategy {self.name!r} {f._fault or f'raised {error!r}'}") from error
            if f.calls_left == n and returned is not None:
                raise f._broken(f"returned a {type(returned).__name__}, and never called f(t) to take its samples")
            # The strategy, or a library that it uses, may have caught the StrategyError and gone on.
            if f._fault:
                raise StrategyError(f"the strategy {self.name!r} {f._fault}")
            lowest.append(f._lowest)
        x, t = np.array(lowest).T
        return TimedValues(t[:, None], x[:, None])


class SampledFunction:
    """The `f` that a strategy of your own is given: one random path, to be called as `f(t)`.

    `t` is a number, or an array of which each entry counts as a call. Every call counts, also one at an end or at an
    earlier t.

    Attributes:
        bounds: The times of the bridge's ends, which are the config's `interval`.
        ends: The values there. They are known without a call, and count as seen. A free end is None: its value costs a
            call, like any other.
        sigma2: The variance per unit of t that the config tells strategies to assume.
        calls_left: How often `f` may still be called.
    """

    def __init__(self, search: OwnSearch, path: Callable[[float], float], start: float, n: int) -> None:
        self.bounds, self.ends, self.sigma2 = search.bounds, search.ends, search.sigma2
        self.calls_left = n
        self._search, self._path, self._start, self._n = search, path, start, n
        # The lowest value seen, and its time on the unit bridge.
        self._lowest = (start, 0.0)
        self._fault = ""

    def __call__(self, t: Any) -> Any:
        if not isinstance(t, float) and np.ndim(t):
            return np.reshape([self(one) for one in np.ravel(t).tolist()], np.shape(t))
        time, (t0, t1) = float(t), self._search.bounds
        if self.calls_left <= 0:
            raise self._broken(f"called f more than n = {self._n} times")
        if not t0 <= time <= t1:
            # t0 + (t1 - t0) may miss t1 by a rounding error.
            slack = ULPS_PAST_AN_END * ulp(max(abs(t0), abs(t1)))
            if not t0 - slack <= time <= t1 + slack:
                raise self._broken(f"called f at t = {time!r}, which is not between {t0:.15g} and {t1:.15g}")
            time = min(max(time, t0), t1)
        self.calls_left -= 1
        share = (time - t0) / (t1 - t0)
        height = self._path(share)
        if height < self._lowest[0]:
            self._lowest = (height, share)
        return self._search.ends[0] + self._search.sd * (height - self._start)

    def _broken(self, fault: str) -> StrategyError:
        self._fault = self._fault or fault
        return StrategyError(f"the strategy {self._search.name!r} {fault}")
