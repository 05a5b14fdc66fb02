"""What the exact laws have in common: the methods of a frozen `scipy.stats` distribution."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, partial
from math import inf, log, prod
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.core.base import AccuracyError, Floats
from bridgemin.core.bridge.averages import Averages, Coordinate

Seed: TypeAlias = np.random.Generator | np.random.RandomState | int | None

# A conditional mean is trusted only if its quadrature finds the chance of the condition to this relative error.
CONDITION_TOLERANCE = 1e-7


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
    def _logpdf(self, x: Floats) -> Floats: ...

    # These two need to be accurate only for chances under 1/2. `_log_chance` derives the rest from the other tail.
    @abstractmethod
    def _logcdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _logsf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _coordinate(self) -> Coordinate:
        """The variable in which `moment`, `stats`, `expect` and `entropy` integrate."""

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

    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of `pdf`, which stays accurate where the density underflows.

        Args:
            x: Where to evaluate it.
        """
        return _piecewise(self._logpdf, x, self.support(), below=-inf, above=-inf)

    def logcdf(self, x: ArrayLike) -> Any:
        """The logarithm of `cdf`, which stays accurate where the chance underflows or rounds to 1.

        Args:
            x: Where to evaluate it.
        """
        return _piecewise(partial(_log_chance, self._logcdf, self._logsf), x, self.support(), below=-inf, above=0.0)

    def logsf(self, x: ArrayLike) -> Any:
        """The logarithm of `sf`, which stays accurate where the chance underflows or rounds to 1.

        Args:
            x: Where to evaluate it.
        """
        return _piecewise(partial(_log_chance, self._logsf, self._logcdf), x, self.support(), below=0.0, above=-inf)

    def ppf(self, q: ArrayLike) -> Any:
        """The quantile: the inverse of `cdf`.

        Args:
            q: A probability. Outside [0, 1] the answer is NaN.
        """
        lowest, highest = self.support()
        return _piecewise(self._ppf, probabilities(q), (0.0, 1.0), below=lowest, above=highest)

    def isf(self, q: ArrayLike) -> Any:
        """The inverse of `sf`.

        Args:
            q: A probability. Outside [0, 1] the answer is NaN.
        """
        lowest, highest = self.support()
        return _piecewise(self._isf, probabilities(q), (0.0, 1.0), below=highest, above=lowest)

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
        shape = np.broadcast_shapes(() if size is None else size)
        return self._draw(prod(shape), generator(random_state, rng)).reshape(shape)[()]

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

    def moment(self, order: int = 1) -> float:
        """The moment about zero, E[X^order].

        Args:
            order: A whole number, 0 or more.
        """
        if not (order >= 0 and float(order).is_integer()):
            raise ValueError(f"order must be a whole number, 0 or more, not {order!r}")
        return self._averages.moment(int(order))

    def stats(self, moments: str = "mv") -> Any:
        """The mean, variance, skewness and excess kurtosis, in that order: a tuple, or a number if only one is wanted.

        Args:
            moments: Which of them to give, as some of the letters "mvsk".
        """
        if not moments or set(moments) - set("mvsk"):
            raise ValueError(f"moments must be some of the letters 'mvsk', not {moments!r}")
        methods: dict[str, Callable[[], float]] = {
            "m": self.mean,
            "v": self.var,
            "s": lambda: self._averages.standardized_moment(3),
            "k": lambda: self._averages.standardized_moment(4) - 3,
        }
        found = tuple(method() for letter, method in methods.items() if letter in moments)
        return found[0] if len(found) == 1 else found

    def entropy(self) -> float:
        """The differential entropy, -E[log pdf(X)], in nats."""
        return self._averages.entropy()

    def expect(
        self,
        func: Callable[[Any], float] | None = None,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        **kwds: Any,
    ) -> float:
        """The integral of func(x) times the density, from lb to ub.

        Values with a chance under 1e-170 are left out, and so are times with a chance under 1e-15.

        Args:
            func: A function of one number. By default it is x itself.
            lb, ub: The bounds of the integral. By default they are the ends of the support.
            conditional: Divide by the chance of lying between the bounds, which gives the conditional mean.
            **kwds: Options for `scipy.integrate.quad`, such as `epsrel`.
        """
        bounds = np.array([-inf if lb is None else lb, inf if ub is None else ub], dtype=float)
        if not bounds[0] <= bounds[1]:
            raise ValueError("lb and ub must be in order, and neither may be NaN")
        bounds = np.clip(bounds, *self.support())
        integral = self._averages.integral(float if func is None else func, bounds, **kwds)
        if not conditional:
            return integral
        # The difference is taken in the nearer tail, where it keeps its digits.
        tail = self.logcdf if self.cdf(bounds[0]) < 0.5 else self.logsf
        chance = float(np.ptp(np.exp(tail(bounds))))
        if not abs(self._averages.integral(lambda _: 1.0, bounds) - chance) < CONDITION_TOLERANCE * chance:
            raise AccuracyError(f"{self.subject} lies between lb and ub too rarely for a conditional mean")
        return integral / chance

    @cached_property
    def _averages(self) -> Averages:
        return Averages(self._coordinate(), self.subject)


def generator(random_state: Seed, rng: Seed) -> np.random.Generator:
    """The generator for `rvs`, from whichever of its two arguments was given."""
    if random_state is not None and rng is not None:
        raise ValueError("give random_state or rng, not both")
    seed = random_state if rng is None else rng
    if isinstance(seed, np.random.RandomState):
        seed = int(seed.randint(2**31))
    return np.random.default_rng(seed)


def _log_chance(tail: Callable[[Floats], Floats], other_tail: Callable[[Floats], Floats], x: Floats) -> Floats:
    """The logarithm of a tail's chance. Near 1 the chance has lost its digits, so the other tail supplies them."""
    result = tail(x)
    if (likely := result > log(0.5)).any():
        result[likely] = np.log1p(-np.exp(other_tail(x[likely])))
    return result


def probabilities(q: ArrayLike) -> Floats:
    """q as an array, with NaN for whatever is not a probability."""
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
