"""What `learned` believes before it sees the values. Times count in usual steps between readings.

A hypothesis is a function of independent standard normal scores, so that those are all that has to be sampled.
"""

from dataclasses import dataclass
from math import cos, exp, pi, sqrt
from typing import NamedTuple, TypeVar

from scipy.special import ndtr

from bridgemin.core.base import Floats
from bridgemin.core.learning.kernel import HARMONICS, Cycle, Kernel, Part

T = TypeVar("T")

# Time scales are log-uniform, from so many steps to so many spans of the record. The longest rough ones are Brownian.
ROUGH_TIMES = (0.1, 20.0)
SMOOTH_TIMES = (0.2, 2.0)
# Over more steps than these, one step's variance would be lost in the rounding of the part's own.
LONGEST_ROUGH, LONGEST_SMOOTH = 1e7, 1e3
# The cycle's: each harmonic's variance over that of the one before, and the periods over which its shape is forgotten.
FALLS = (0.02, 0.4)
MEMORIES = (3.0, 300.0)
# What the smooth part and the cycle add to one step's variance, over what the rough part does, is lognormal.
SMOOTH_MEDIAN, CYCLE_MEDIAN, LOG_SHARE_SD = 1.0, 1.0, 2.0
# Sparse readings cannot rule out roughness between them, so this much of the other parts' share is always rough.
LEAST_ROUGH = 0.15
# A cycle that hardly moves in a step counts as if it moved this much, in its own variances.
SLOWEST_CYCLE = 1e-4
# Where errors are stated, the size of the series over that of its steps is lognormal with this sd.
LOG_SIZE_SD = 1.5


class Scores(NamedTuple):
    """Those that matter most come first, since a sequence of low discrepancy is most even there."""

    rough_time: float
    smooth_share: float
    smooth_time: float
    period: float
    power: float
    cycle_share: float
    fall: float
    memory: float
    size: float


class Hypothesis(NamedTuple):
    """The kernel's steps have a variance of about 1, which `size` multiplies. `power` is that of a `Scale`."""

    kernel: Kernel
    power: float
    size: float


@dataclass(frozen=True)
class Prior:
    """All `periods` are equally likely, with None for no cycle. So are all `powers`."""

    span: float
    periods: tuple[float | None, ...]
    powers: tuple[float, ...]

    def hypothesis(self, normal: Floats) -> Hypothesis:
        score = Scores(*normal.tolist())
        rough_time = _log_uniform(score.rough_time, ROUGH_TIMES[0], min(ROUGH_TIMES[1] * self.span, LONGEST_ROUGH))
        smooth_time = _log_uniform(score.smooth_time, SMOOTH_TIMES[0], min(SMOOTH_TIMES[1] * self.span, LONGEST_SMOOTH))
        period = _one_of(score.period, self.periods)

        smooth_share = SMOOTH_MEDIAN * exp(LOG_SHARE_SD * score.smooth_share)
        cycle_share = CYCLE_MEDIAN * exp(LOG_SHARE_SD * score.cycle_share) if period else 0.0
        rough_share = 1 + LEAST_ROUGH * (smooth_share + cycle_share)
        total = rough_share + smooth_share + cycle_share

        # A part with the correlation r after one step adds 2 (1 - r) times its variance to that of the step.
        rough = Part(rough_share / total / (2 - 2 * exp(-1 / rough_time)), rough_time)
        lag = sqrt(3) / smooth_time
        smooth = Part(smooth_share / total / (2 - 2 * (1 + lag) * exp(-lag)), smooth_time)
        cycle = None
        if period:
            shape = Cycle(1.0, period, _log_uniform(score.fall, *FALLS), _log_uniform(score.memory, *MEMORIES))
            cycle = shape._replace(variance=cycle_share / total / _step_variance(shape))
        kernel = Kernel(rough, smooth, cycle)
        return Hypothesis(kernel, _one_of(score.power, self.powers), exp(LOG_SIZE_SD * score.size))


def _step_variance(cycle: Cycle) -> float:
    """A step of over a quarter period counts as one between unrelated phases, even if it is a whole period."""
    angles = (min(2 * pi * harmonic / cycle.period, pi / 2) for harmonic in HARMONICS.tolist())
    lasting = exp(-1 / (cycle.memory * cycle.period))
    parts = zip(cycle.variances.tolist(), angles, strict=True)
    return max(SLOWEST_CYCLE, sum(2 * variance * (1 - lasting * cos(angle)) for variance, angle in parts))


def _log_uniform(score: float, low: float, high: float) -> float:
    return float(low * (high / low) ** ndtr(score))


def _one_of(score: float, choices: tuple[T, ...]) -> T:
    return choices[min(int(ndtr(score) * len(choices)), len(choices) - 1)]
