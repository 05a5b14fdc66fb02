"""What the exact laws have in common: the methods of a frozen `scipy.stats` distribution."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from math import prod
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.core.base import Floats

Seed: TypeAlias = np.random.Generator | np.random.RandomState | int | None


class Law(ABC):
    """A continuous law, with the methods of a frozen `scipy.stats` distribution.

    The methods take a number or an array of any shape, and return the same shape. Only `rvs` uses random numbers.
    """

    # The name of the random quantity, for `repr`.
    subject = "the depth"

    @abstractmethod
    def _pdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _ppf(self, p: Floats) -> Floats: ...

    @abstractmethod
    def _draw(self, size: int, rng: np.random.Generator) -> Floats: ...

    def _sf(self, x: Floats) -> Floats:
        return 1 - self._cdf(x)

    def _isf(self, p: Floats) -> Floats:
        return self._ppf(1 - p)

    def __repr__(self) -> str:
        low, median, high = self.ppf([0.025, 0.5, 0.975])
        return f"<Law of {self.subject}: median {median:.6g}, 95% between {low:.6g} and {high:.6g}>"

    def pdf(self, x: ArrayLike) -> Any:
        """The density. The density of a time jumps at each known point, and is given as 0 there.

        Args:
            x: Where to evaluate it.
        """
        return _piecewise(self._pdf, x, self.support(), below=0.0, above=0.0)

    def cdf(self, x: ArrayLike) -> Any:
        """The chance of being at most x. For the minimum, that is the chance of having passed the level x.

        Args:
            x: Where to evaluate it.
        """
        return _piecewise(self._cdf, x, self.support(), below=0.0, above=1.0)

    def sf(self, x: ArrayLike) -> Any:
        """The chance of being above x. For the maximum, that is the chance of having passed the level x.

        Args:
            x: Where to evaluate it.
        """
        return _piecewise(self._sf, x, self.support(), below=1.0, above=0.0)

    def ppf(self, q: ArrayLike) -> Any:
        """The quantile: the inverse of `cdf`.

        Args:
            q: A probability. Outside [0, 1] the answer is NaN.
        """
        lowest, highest = self.support()
        return _piecewise(self._ppf, _probabilities(q), (0.0, 1.0), below=lowest, above=highest)

    def isf(self, q: ArrayLike) -> Any:
        """The inverse of `sf`.

        Args:
            q: A probability. Outside [0, 1] the answer is NaN.
        """
        lowest, highest = self.support()
        return _piecewise(self._isf, _probabilities(q), (0.0, 1.0), below=highest, above=lowest)

    def interval(self, confidence: ArrayLike = 0.95) -> tuple[Any, Any]:
        """The two ends of the interval that leaves equal chances on both sides.

        Args:
            confidence: The probability that the interval contains the value.
        """
        level = np.asarray(confidence, dtype=float)
        if np.any((level < 0) | (level > 1)):
            raise ValueError("confidence must be between 0 and 1")
        low, high = self.ppf([(1 - level) / 2, (1 + level) / 2])
        return low, high

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None, *, rng: Seed = None) -> Any:
        """Exact random draws.

        Args:
            size: The number of draws, or the shape of their array. By default a single draw is returned.
            random_state: A seed or a NumPy generator, as in `scipy.stats`.
            rng: Another name for `random_state`, as in `ConditionedBridge.sample`.
        """
        if random_state is not None and rng is not None:
            raise ValueError("give random_state or rng, not both")
        seed = random_state if rng is None else rng
        if isinstance(seed, np.random.RandomState):
            seed = int(seed.randint(2**31))
        shape = np.broadcast_shapes(() if size is None else size)
        return self._draw(prod(shape), np.random.default_rng(seed)).reshape(shape)[()]

    def median(self) -> Any:
        """The value that leaves half of the probability on each side."""
        return float(self.ppf(0.5))

    @abstractmethod
    def mean(self) -> Any:
        """The expected value."""

    @abstractmethod
    def std(self) -> Any:
        """The standard deviation. For dates it is a `Timedelta`."""

    def var(self) -> float:
        """The variance. For dates it is in days squared."""
        return float(self.std()) ** 2

    @abstractmethod
    def support(self) -> tuple[Any, Any]:
        """The lowest and the highest value that is possible."""


def _probabilities(q: ArrayLike) -> Floats:
    p = np.asarray(q, dtype=float)
    return np.where((p >= 0) & (p <= 1), p, np.nan)


def _piecewise(
    inside: Callable[[Floats], Floats], at: ArrayLike, ends: tuple[float, float], below: float, above: float
) -> Any:
    """Evaluate `inside` strictly between the two `ends`, and give `below` or `above` elsewhere. NaN stays NaN."""
    x = np.asarray(at, dtype=float)
    start, end = ends
    result = np.select([x <= start, x >= end], [below, above], np.nan)
    within = (x > start) & (x < end)
    if within.any():
        result[within] = inside(x[within])
    return result[()]
