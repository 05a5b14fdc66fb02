"""The covariance of a series that is the sum of a rough part, a smooth part and perhaps a cycle."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from bridgemin.core.base import Floats

HARMONICS = np.arange(1, 4)
# Matern 3/2 is the limit of a damped wave as its frequency goes to 0. This is the frequency over the damping.
NEARLY_CRITICAL = 0.01


class Waves(NamedTuple):
    """The sum of exp(-damping lag) (cosine cos(frequency lag) + sine sin(frequency lag)), as celerite takes it."""

    cosine: Floats
    sine: Floats
    damping: Floats
    frequency: Floats

    def at(self, lag: Any) -> Any:
        lag = np.asarray(lag)[..., None]
        angle = self.frequency * lag
        return (np.exp(-self.damping * lag) * (self.cosine * np.cos(angle) + self.sine * np.sin(angle))).sum(axis=-1)


class Cycle(NamedTuple):
    """Each harmonic has `fall` times the variance of the one before. The shape is forgotten over `memory` periods."""

    variance: float
    period: float
    fall: float
    memory: float

    @property
    def variances(self) -> Floats:
        shares = self.fall**HARMONICS
        return np.asarray(self.variance * shares / shares.sum())


class Part(NamedTuple):
    variance: float
    time: float


@dataclass(frozen=True)
class Kernel:
    """The rough part is Ornstein-Uhlenbeck, and the smooth one is Matern 3/2."""

    rough: Part
    smooth: Part
    cycle: Cycle | None

    @cached_property
    def waves(self) -> Waves:
        """Each is a damped oscillator, whose sine term makes its paths smooth."""
        rate = sqrt(3) / self.smooth.time
        terms = [(self.smooth.variance, rate, NEARLY_CRITICAL * rate)]
        if cycle := self.cycle:
            for harmonic, variance in zip(HARMONICS.tolist(), cycle.variances.tolist(), strict=True):
                terms.append((variance, 1 / (cycle.memory * cycle.period), 2 * np.pi * harmonic / cycle.period))
        variances, damping, frequency = np.array(terms).T.copy()
        return Waves(variances, variances * damping / frequency, damping, frequency)

    def at(self, lag: Any) -> Any:
        return self.rough.variance * np.exp(-lag / self.rough.time) + self.waves.at(lag)

    def bridge_variances(self, lengths: Floats) -> Floats:
        """For each step, that of the bridge whose middle strays as far from the mean of its ends as the series does.

        The middle of a bridge of variance v strays by v/4, and that of the series by 3k(0)/2 - 2k(T/2) + k(T)/2.
        On a short step that gives sigma2 T for the paper's Ornstein-Uhlenbeck process.
        """
        whole, half = self.at(np.array([lengths, lengths / 2]))
        variances = 6 * self.at(0.0) - 8 * half + 2 * whole
        # On a tiny step rounding swamps that difference, but the rough part's own share can be had exactly.
        return np.asarray(np.maximum(variances, -2 * self.rough.variance * np.expm1(-lengths / self.rough.time)))
