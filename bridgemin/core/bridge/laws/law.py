"""What the exact laws have in common: the methods of a frozen `scipy.stats` distribution."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from itertools import permutations
from math import inf, log, prod, ulp
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from bridgemin.core.base import AccuracyError, Estimate, Floats
from bridgemin.core.bridge.laws.averages import EDGES, FINE_EDGES, TOLERANCE, integrate

Seed: TypeAlias = np.random.Generator | np.random.RandomState | int | None

# The relative accuracy of a mean that is found by quadrature.
ACCURACY = 1e-7
# The least chance of lying between the bounds of `expect`. The quantiles do not reach far beyond it.
RAREST_RANGE = 1e-80


class Integral(NamedTuple):
    """The integral of func(x, pdf(x)) times the density, from lb to ub. The last two fields are for `integrate`."""

    func: Callable[[Floats, Floats], Floats]
    lb: float = -inf
    ub: float = inf
    edges: Floats = EDGES
    least_size: float = 0.0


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
        """The quantile: the inverse of `cdf`. For a time, the chance is met only to an absolute 1e-12.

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
            random_state: A seed or a NumPy generator, as in `scipy.stats`. By default NumPy's global state is used.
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
        return float(self._integral(Integral(lambda x, _: x**order)))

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
            "s": lambda: self._standardized_moment(3),
            "k": lambda: self._standardized_moment(4) - 3,
        }
        found = tuple(method() for letter, method in methods.items() if letter in moments)
        return found[0] if len(found) == 1 else found

    def entropy(self) -> float:
        """The differential entropy, -E[log pdf(X)], in nats."""
        # An entropy may be 0, so its accuracy is absolute.
        return float(self._integral(Integral(lambda _, pdf: -np.log(pdf), least_size=1.0)))

    def expect(
        self,
        func: Callable[[Any], float] | None = None,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
    ) -> float:
        """The integral of func(x) times the density, from lb to ub.

        The function is known only where it is sampled, and the samples lie up to 0.2% of the probability apart. For a
        time they lie up to 0.2% of a gap apart. A spike or a window that is narrower may be missed, so put `lb` and
        `ub` around it. Otherwise the error is under 1e-7 of the integral of |func|, or `AccuracyError` is raised.

        Args:
            func: A function of one number. By default it is x itself.
            lb, ub: The bounds of the integral. By default they are the ends of the support.
            conditional: Divide by the chance of lying between the bounds, which gives the conditional mean.
        """
        lb, ub = -inf if lb is None else lb, inf if ub is None else ub
        if not lb <= ub:
            raise ValueError("lb and ub must be in order, and neither may be NaN")
        chance = self._chance_between(lb, ub)
        if chance < RAREST_RANGE and (conditional or chance > 0):
            raise AccuracyError(f"{self.subject} lies between lb and ub too rarely for an accurate mean")
        of_array = np.vectorize(func or float, otypes=[float])
        integral = Integral(lambda x, _: of_array(x), lb, ub, EDGES if func is None else FINE_EDGES)
        try:
            found = self._integral(integral)
            if self._lost_to_rounding(of_array, lb, ub) > found.error * ACCURACY / TOLERANCE:
                raise AccuracyError("the integral may diverge: values within rounding of an end of the law decide it")
        except (ZeroDivisionError, OverflowError) as error:
            raise AccuracyError("the integral may diverge: the function is infinite somewhere") from error
        return found / (chance if conditional else 1)

    def _lost_to_rounding(self, func: Callable[[Floats], Floats], lb: float, ub: float) -> float:
        """How much the integral changes between the last two doubles inside each end of the support."""
        lost = 0.0
        for end, other in permutations(self.support()):
            if lb <= end <= ub and 0 < abs(end) < inf:
                last = end + (np.nextafter(end, other) - end) * np.array([1, 2])
                lost += self._chance_between(*sorted([end, last[1]])) * float(np.ptp(func(last)))
        return lost

    def _standardized_moment(self, order: int) -> float:
        mean, std = self.mean(), self.std()
        if order * ulp(mean) > ACCURACY * std:
            raise AccuracyError(f"{self.subject} varies too little beside its mean for a skewness or a kurtosis")
        return float(self._integral(Integral(lambda x, _: ((x - mean) / std) ** order)))

    def _chance_between(self, lb: float, ub: float) -> float:
        """The difference is taken in the nearer tail, where it keeps its digits."""
        tail = self.logcdf if self.cdf(lb) < 0.5 else self.logsf
        return float(np.ptp(np.exp(tail([lb, ub]))))

    def _nodes_between(self, lb: float, ub: float, u: Floats) -> tuple[Floats, Floats, Floats]:
        """The value that each u on the line stands for, the density there, and the probability per unit of u.

        Here u is the log odds of the share of the probability between the bounds that lies below the value. A law may
        give several values for each u, as rows.
        """
        chance = self._chance_between(lb, ub)
        below, above = self.cdf(lb) + chance * expit(u), self.sf(ub) + chance * expit(-u)
        x = np.where(below < above, self.ppf(below), self.isf(above))
        return x, self.pdf(x), chance * expit(u) * expit(-u)

    def _integral(self, integral: Integral) -> Estimate:
        func, lb, ub, edges, least_size = integral
        lowest, highest = self.support()
        # A node may round to an end of the support, where a function such as log(1 - t) has no value.
        inside = np.nextafter([lowest, highest], [highest, lowest])

        def integrand(u: Floats) -> Floats:
            with np.errstate(all="ignore"):
                x, pdf, mass = np.atleast_2d(*self._nodes_between(lb, ub, u))
                mass[mass > 0] *= func(np.clip(x[mass > 0], *inside), pdf[mass > 0])
            return np.asarray(mass.sum(axis=0))

        return integrate(integrand, edges, least_size)


def generator(random_state: Seed, rng: Seed) -> np.random.Generator:
    """The generator for `rvs`, from whichever of its two arguments was given."""
    if random_state is not None and rng is not None:
        raise ValueError("give random_state or rng, not both")
    seed = random_state if rng is None else rng
    if seed is None:
        # As in SciPy, `np.random.seed` then decides the draws.
        return np.random.default_rng(np.random.randint(2**31, size=4))  # noqa: NPY002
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
