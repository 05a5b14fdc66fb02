"""The law of the minimum or the maximum of each bridge in an array, in closed form."""

from math import pi, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx

from bridgemin.core.base import TILE, TINY, Floats
from bridgemin.core.bridge.laws.law import Seed, generator, probabilities
from bridgemin.core.bridge.pieces import log_chance_of_staying


class ArrayLaw:
    """The laws of the extremes of independent bridges, like a frozen `scipy.stats` distribution with array parameters.

    Measure in units of sqrt(sigma2 * length / 2). If the ends of a bridge are `rise` apart, its extreme lies more than
    z beyond the `best` end with probability exp(-q), where q = z (z + rise). This is equation (2).

    The argument of a method broadcasts against the bridges. As in SciPy, a level of NaN or a probability outside
    [0, 1] gives NaN. The methods that simulations call most work in place, since allocation is most of their cost.
    """

    def __init__(self, best: Floats, rise: Floats, unit: Floats, maximum: bool) -> None:
        self._best = best
        self._rise = rise
        # The step in the value for each unit of z.
        self._step = unit if maximum else -unit
        self._maximum = maximum

    def __repr__(self) -> str:
        return f"<Law of the {'maximum' if self._maximum else 'minimum'} of bridges, of shape {self._rise.shape}>"

    def pdf(self, x: ArrayLike) -> Any:
        """The density at x."""
        return np.exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Any:
        """The chance of being at most x. For the minimum, that is the chance of having passed the level x."""
        return self._staying(x) if self._maximum else self._passing(x)

    def sf(self, x: ArrayLike) -> Any:
        """The chance of being above x. For the maximum, that is the chance of having passed the level x."""
        return self._passing(x) if self._maximum else self._staying(x)

    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of `pdf`, which stays accurate where the density underflows."""
        z = self._depth(x)
        with np.errstate(all="ignore"):
            inside = np.log(z + self._rise / 2) + np.log(2 / np.abs(self._step)) + self._log_passing(z.copy())
        return np.where((z == 0) | (z == np.inf), -np.inf, inside)[()]

    def logcdf(self, x: ArrayLike) -> Any:
        """The logarithm of `cdf`, which stays accurate where the chance underflows."""
        return (self._log_staying if self._maximum else self._log_passing)(self._depth(x))[()]

    def logsf(self, x: ArrayLike) -> Any:
        """The logarithm of `sf`, which stays accurate where the chance underflows."""
        return (self._log_passing if self._maximum else self._log_staying)(self._depth(x))[()]

    def ppf(self, q: ArrayLike) -> Any:
        """The quantile: the inverse of `cdf`."""
        return self._quantile(q, of_passing=not self._maximum)

    def isf(self, q: ArrayLike) -> Any:
        """The inverse of `sf`."""
        return self._quantile(q, of_passing=self._maximum)

    def mean(self) -> Any:
        """The expected value, at which z = sqrt(pi)/2 erfcx(rise/2)."""
        return self._best + self._step * sqrt(pi) / 2 * erfcx(self._rise / 2)

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None, *, rng: Seed = None) -> Any:
        """Exact and independent random draws.

        Args:
            size: The shape of the result, to which the bridges must broadcast. By default each bridge gets one draw.
                For 100 draws of each of 12 bridges, give (100, 12).
            random_state: A seed or a NumPy generator, as in `scipy.stats`.
            rng: Another name for `random_state`.
        """
        shape = self._rise.shape if size is None else np.broadcast_shapes(size)
        if np.broadcast_shapes(shape, self._rise.shape) != shape:
            raise ValueError(f"size {shape} does not hold a draw for each bridge; their shape is {self._rise.shape}")
        return self._value_at(generator(random_state, rng).standard_exponential(shape))[()]

    def _depth(self, x: ArrayLike) -> Floats:
        """The z of each level, or 0 if an end of the bridge has already passed it."""
        level = np.asarray(x, dtype=float)
        z = np.empty(np.broadcast_shapes(level.shape, self._rise.shape))
        with np.errstate(over="ignore"):
            np.subtract(level, self._best, out=z)
            z /= self._step
        return np.clip(z, 0.0, np.inf, out=z)

    def _log_passing(self, z: Floats) -> Floats:
        """Overwrite z with -q. Working in tiles spares a second array of the full size."""
        in_tiles = np.nditer(
            [z, self._rise],
            ["external_loop", "buffered", "zerosize_ok"],
            [["readwrite"], ["readonly"]],
            buffersize=TILE,
        )
        with in_tiles, np.errstate(over="ignore"):
            for depth, rise in in_tiles:
                # Subtracting from 0 avoids a negative zero.
                np.subtract(0.0, depth * (depth + rise), out=depth)
        return z

    def _log_staying(self, z: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            log_q = np.log(z) + np.log(z + self._rise)
        return log_chance_of_staying(np.abs(self._log_passing(z)), log_q)

    def _passing(self, x: ArrayLike) -> Any:
        minus_q = self._log_passing(self._depth(x))
        return np.exp(minus_q, out=minus_q)[()]

    def _staying(self, x: ArrayLike) -> Any:
        minus_q = self._log_passing(self._depth(x))
        return np.subtract(0.0, np.expm1(minus_q, out=minus_q), out=minus_q)[()]

    def _quantile(self, q: ArrayLike, of_passing: bool) -> Any:
        chance = probabilities(q)
        exponent = np.empty(np.broadcast_shapes(chance.shape, self._rise.shape))
        with np.errstate(divide="ignore", invalid="ignore"):
            exponent[...] = -np.log(chance) if of_passing else -np.log1p(-chance)
            return np.where(exponent == np.inf, self._step * np.inf, self._value_at(exponent))[()]

    def _value_at(self, q: Floats) -> Floats:
        """The value that is passed with probability exp(-q). Nothing cancels in z = 2q/(rise + sqrt(rise^2 + 4q))."""
        result = np.multiply(q, 4, out=np.empty_like(q))
        result += self._rise**2
        np.sqrt(result, out=result)
        result += self._rise
        result += TINY
        np.divide(q, result, out=result)
        result *= 2 * self._step
        result += self._best
        return result
