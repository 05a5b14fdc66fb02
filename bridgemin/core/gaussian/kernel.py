"""The covariance of a series, as a sum of parts: `Rough(1, 20) + Smooth(2, 3) + Cycle(4, 24, ...)`.

A part's parameters are numbers, or arrays of equal length that make it a batch of kernels. A new kind of part needs to
define only its `terms`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import sqrt
from typing import Any, NamedTuple, Self

import numpy as np

from bridgemin.core.base import Floats


class Terms(NamedTuple):
    """celerite's form of a kernel, with a term for each entry of the last axis:

    k(lag) = sum of variance exp(-rate lag)
           + sum of exp(-damping lag) (cosine cos(frequency lag) + sine sin(frequency lag))
    """

    variance: Floats
    rate: Floats
    cosine: Floats
    sine: Floats
    damping: Floats
    frequency: Floats

    @classmethod
    def of(cls, decays: list[tuple[Any, Any]], waves: list[tuple[Any, Any, Any, Any]]) -> "Terms":
        batch = np.broadcast_shapes(*(np.shape(value) for term in (*decays, *waves) for value in term))
        columns = [np.empty((*batch, len(terms))) for terms in (decays, decays, waves, waves, waves, waves)]
        for terms, own in ((decays, columns[:2]), (waves, columns[2:])):
            for position, term in enumerate(terms):
                for column, value in zip(own, term, strict=True):
                    column[..., position] = value
        return cls(*columns)

    def at(self, lag: Any) -> Any:
        lag = np.asarray(lag)[..., None]
        angle = self.frequency * lag
        waves = np.exp(-self.damping * lag) * (self.cosine * np.cos(angle) + self.sine * np.sin(angle))
        return (self.variance * np.exp(-self.rate * lag)).sum(axis=-1) + waves.sum(axis=-1)


class Kernel(ABC):
    @property
    def parts(self) -> tuple["Part", ...]:
        raise NotImplementedError

    @property
    @abstractmethod
    def terms(self) -> Terms: ...

    @abstractmethod
    def bridge_variances(self, lengths: Floats) -> Floats: ...

    def __add__(self, other: "Kernel") -> "Sum":
        return Sum(self.parts + other.parts)

    def at(self, lag: Any) -> Any:
        """The covariance. Either the lag or the kernel may be a batch."""
        return self.terms.at(lag)


@dataclass(frozen=True)
class Part(Kernel):
    variance: Any

    @property
    def parts(self) -> tuple["Part", ...]:
        return (self,)

    def one(self, index: int) -> Self:
        """The kernel at this index of a batch."""
        batches = {own.name: value for own in fields(self) if np.ndim(value := getattr(self, own.name))}
        return replace(self, **{name: float(batch[index]) for name, batch in batches.items()})

    def step_variance(self) -> Any:
        """This part's contribution to the variance of a step of length 1."""
        return 2 * (self.at(0.0) - self.at(1.0))

    def bridge_variances(self, lengths: Floats) -> Floats:
        """For each step length T, the variance v of the Brownian bridge that matches this part at the step's midpoint.

        About the chord, the midpoint's variance is v/4 for the bridge, and 3k(0)/2 - 2k(T/2) + k(T)/2 for the part.
        """
        whole, half = self.at(np.array([lengths, lengths / 2]))
        return np.asarray(np.maximum(6 * self.variance - 8 * half + 2 * whole, 0))


@dataclass(frozen=True)
class Sum(Kernel):
    summands: tuple[Part, ...]

    @property
    def parts(self) -> tuple[Part, ...]:
        return self.summands

    @cached_property
    def terms(self) -> Terms:
        return Terms(*(np.concatenate(own, axis=-1) for own in zip(*(part.terms for part in self.parts), strict=True)))

    def one(self, index: int) -> "Sum":
        return Sum(tuple(part.one(index) for part in self.parts))

    @property
    def cycles(self) -> list["Cycle"]:
        return [part for part in self.parts if isinstance(part, Cycle)]

    @cached_property
    def share_of_cycles(self) -> float:
        """The fraction of a step's variance that comes from the cycles."""
        if not self.cycles:
            return 0.0
        of_cycles, of_all = (sum(part.step_variance() for part in parts) for parts in (self.cycles, self.parts))
        return float(of_cycles / of_all)

    @cached_property
    def brownian_share(self) -> float:
        """The fraction of a step's variance that comes from a rough part, less what its pull takes away in one step."""
        rough = sum(part.step_variance() * np.exp(-2 / part.time) for part in self.parts if isinstance(part, Rough))
        return float(rough / sum(part.step_variance() for part in self.parts))

    def bridge_variances(self, lengths: Floats) -> Floats:
        return np.asarray(sum(part.bridge_variances(lengths) for part in self.parts))


@dataclass(frozen=True)
class Rough(Part):
    """Ornstein-Uhlenbeck, as in the paper's Table 5. With a long `time` it is a Brownian path."""

    time: Any

    @cached_property
    def terms(self) -> Terms:
        return Terms.of([(self.variance, 1 / self.time)], [])

    def bridge_variances(self, lengths: Floats) -> Floats:
        """The formula of `Part`, rearranged to avoid cancellation. On a short step it is sigma2 T, as in the paper."""
        lost = -np.expm1(-lengths / (2 * self.time))
        return np.asarray(2 * self.variance * lost * (2 + lost))


@dataclass(frozen=True)
class Smooth(Part):
    """A smooth process with the spectrum 1/(1 + (time frequency)^6), that of a Butterworth filter of order 3.

    It has two derivatives, like the Matern 5/2 process, which cannot be used because it is not a sum of damped waves.
    """

    time: Any

    @cached_property
    def terms(self) -> Terms:
        half, rate = self.variance / 2, 1 / self.time
        return Terms.of([(half, rate)], [(half, sqrt(3) * half, rate / 2, sqrt(3) * rate / 2)])


@dataclass(frozen=True)
class Cycle(Part):
    """A quasi-periodic process, whose shape drifts and decorrelates over `memory` periods.

    Each harmonic is a lightly damped oscillator, with `sharpness` times the variance of the one before.
    """

    period: float
    sharpness: Any
    memory: Any
    harmonics: int

    @cached_property
    def terms(self) -> Terms:
        shares = [self.sharpness**order for order in range(self.harmonics)]
        unit, damping, waves = self.variance / sum(shares), 1 / (self.memory * self.period), []
        for order, share in enumerate(shares, 1):
            frequency = 2 * np.pi * order / self.period
            # This sine term makes the oscillator's paths smooth.
            waves.append((unit * share, unit * share * damping / frequency, damping, frequency))
        return Terms.of([], waves)

    def step_variance(self) -> Any:
        """The variance of a unit step. Past a quarter period its ends count as uncorrelated, even at a whole period."""
        _, _, variances, _, damping, frequency = self.terms
        return 2 * (variances * (1 - np.exp(-damping) * np.cos(np.minimum(frequency, np.pi / 2)))).sum(axis=-1)

    def bridge_variances(self, lengths: Floats) -> Floats:
        """Zeros, since steps are short compared with the period, and the posterior mean gives the cycle's curvature."""
        return np.zeros(len(lengths))
