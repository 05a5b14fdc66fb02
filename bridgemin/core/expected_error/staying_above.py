"""The chance that a Brownian or Ornstein-Uhlenbeck bridge is above a level at each of some fixed times.

Follow the density of the paths that have stayed above the level y. From one sample to the next it spreads by the
transition density, and at each sample the part below y is cut off. The chance is the density that arrives at the
bridge's end, divided by the density that would arrive with no cutting.

Many levels are needed, and one sweep serves them all. The density is held on a grid of heights above the level. With Y
for a value less its mean, the transition density over a step h is, up to factors that cancel over a bridge,

    exp(-stiffness (Y' - Y)^2) exp(-pull (Y^2 + Y'^2)) / sqrt(2 pi v).

Here v is the step's variance, stiffness = exp(-beta h)/(2v) and pull = (beta/2) tanh(beta h/2). Only the first factor
mixes heights, and Y' - Y does not depend on the level, so it is one matrix for all levels. Taking out the mean keeps
the densities of a steep bridge from underflowing.
"""

from dataclasses import dataclass, replace
from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import TINY, AccuracyError, Floats, Ints
from bridgemin.core.expected_error.convergence import REFINEMENTS, SIGMAS
from bridgemin.core.quadrature import panel_rule
from bridgemin.core.simulators.ou import UnitBridge, step_variance

# A panel of heights has ORDER Gauss-Legendre nodes, enough to integrate a normal density over PANEL_SDS of its sd.
ORDER = 16
PANEL_SDS = 10.5
# Limits on the grid nodes: over all samples (some twenty seconds' work), and at any one sample (which sets the memory).
MOST_NODES = 6e6
MOST_NODES_AT_ONCE = 6e5
# A step moves no density further than BAND_SDS of its sd, so its matrix is banded. BAND_ROWS rows are built at a time.
BAND_SDS = SIGMAS + 0.5
BAND_ROWS = 3 * ORDER
# Floors that keep products of densities clear of subnormal numbers, which some processors handle very slowly.
LEAST_MASS = 1e-100
LEAST_EXPONENT = -200


@dataclass(frozen=True)
class Chain:
    """The samples that have a chance of being the lowest, in order of time.

    Attributes:
        index: Their positions among all the times.
        steps: The times between them, with the step from the start first and the step to the end last.
        mean: The mean of each one's value.
        sd: Its standard deviation.
        beta: The bridge's pull.
        bottom: A level that the lowest sample is sure to be above.
        top: A level that it is sure not to be above.
    """

    index: Ints
    steps: Floats
    mean: Floats
    sd: Floats
    beta: float
    bottom: float
    top: float

    @classmethod
    def of(cls, bridge: UnitBridge, t: Floats, lowered: Floats | float = 0.0) -> "Chain":
        """The chain of the samples at the times t, which include both ends. `lowered` is subtracted from each value."""
        mean, sd = bridge.marginals(t)
        mean = mean - lowered
        top = float((mean + SIGMAS * sd).min())
        floor = mean - SIGMAS * sd
        index = np.flatnonzero(floor < top)
        steps = np.diff(t[index], prepend=0.0, append=1.0)
        return cls(index, steps, mean[index], sd[index], bridge.beta, float(floor.min()), top)

    @property
    def is_empty(self) -> bool:
        """Whether no sample can be lower than the bridge's lower end, which is then `top`."""
        return len(self.index) == 0

    def reversed(self) -> "Chain":
        """The same samples, from the end to the start."""
        return replace(self, index=self.index[::-1], steps=self.steps[::-1], mean=self.mean[::-1], sd=self.sd[::-1])


class Sweep(NamedTuple):
    """The results of `sweep`, with one column for each level.

    Attributes:
        survival: The chance that all samples are above the level.
        density_at_level: For each sample, the density of the paths that arrive exactly at the level. It leaves out the
            factors of the pull, so it holds for beta = 0.
        slope_at_level: The derivative of that density in the height.
    """

    survival: Floats
    density_at_level: Floats
    slope_at_level: Floats


class Transitions(NamedTuple):
    """For each step of a chain, the terms of the transition density. `norm` is 1/sqrt(2 pi v)."""

    variance: Floats
    decay: Floats
    stiffness: Floats
    pull: Floats
    norm: Floats

    @classmethod
    def of(cls, steps: Floats, beta: float) -> "Transitions":
        variance = step_variance(steps, beta)
        decay = np.exp(-beta * steps)
        pull = beta / 2 * np.tanh(beta * steps / 2)
        return cls(variance, decay, decay / (2 * variance), pull, 1 / np.sqrt(2 * pi * variance))


class Grids(NamedTuple):
    """For each sample, the range of heights above a level that it can have, and how many panels that range needs."""

    low: Floats
    high: Floats
    panels: Floats

    @classmethod
    def of_chain(cls, chain: Chain, fineness: float) -> "Grids":
        """Choose each sample's grid to resolve a normal curve: the product of the transitions into it and out of it."""
        step = Transitions.of(chain.steps, chain.beta)
        low = np.maximum(chain.mean - SIGMAS * chain.sd - chain.top, 0)
        high = chain.mean + SIGMAS * chain.sd - chain.bottom
        curve_sd = 1 / np.sqrt(1 / step.variance[:-1] + step.decay[1:] ** 2 / step.variance[1:])
        return cls.covering(low, high, curve_sd, fineness, chain.steps.min())

    @classmethod
    def covering(cls, low: Floats, high: Floats, curve_sd: Floats, fineness: float, closest: float) -> "Grids":
        """Grids that resolve normal curves of these sd. If they are too large, the error names the `closest` gap."""
        grids = cls(low, high, np.ceil((high - low) * fineness / (PANEL_SDS * curve_sd)))
        # The first refinement is always made, so its size is checked here, and a refusal comes before any work is done.
        nodes_once_refined = grids.nodes.sum() * REFINEMENTS[0] / fineness
        if grids.nodes.max() > MOST_NODES_AT_ONCE or nodes_once_refined > MOST_NODES:
            raise AccuracyError(
                f"{len(low):,} points, the closest {closest:.2g} of the interval apart, need too fine a grid"
            )
        return grids

    @property
    def nodes(self) -> Floats:
        return ORDER * self.panels

    def rule(self, sample: int) -> tuple[Floats, Floats]:
        """The heights and their weights."""
        return panel_rule(np.linspace(self.low[sample], self.high[sample], int(self.panels[sample]) + 1), ORDER)


def sweep(chain: Chain, levels: Floats, fineness: float) -> Sweep:
    """Carry the density from the start through every sample to the end. Raises AccuracyError if that is too costly."""
    step = Transitions.of(chain.steps, chain.beta)
    grids = Grids.of_chain(chain, fineness)
    at_level, slope = np.empty((2, len(chain.index), len(levels)))
    # The previous sample's nodes, and the probability at each of them for each level. Y is a node plus a level.
    source = np.empty(0)
    mass = np.empty((0, len(levels)))
    for k, stiffness in enumerate(step.stiffness[:-1]):
        heights, weight = grids.rule(k)
        target = heights - chain.mean[k]
        # The position of the level itself (height 0) on the same scale as the nodes.
        barrier = -chain.mean[k]
        if k == 0:
            # Every path starts at Y = 0.
            density = np.exp(-stiffness * (target[:, None] + levels) ** 2)
            at_level[k] = np.exp(-stiffness * (barrier + levels) ** 2)
            slope[k] = -2 * stiffness * (barrier + levels) * at_level[k]
        else:
            density = spread(source, mass, target, stiffness)
            to_barrier = np.exp(-stiffness * (barrier - source) ** 2)
            at_level[k] = to_barrier @ mass
            slope[k] = (-2 * stiffness * (barrier - source) * to_barrier) @ mass
        density *= (step.norm[k] * weight)[:, None]
        if chain.beta:
            density *= np.exp(-(step.pull[k] + step.pull[k + 1]) * (target[:, None] + levels) ** 2)
        density += LEAST_MASS
        source, mass = target, density

    # Every path ends at Y = 0.
    arrived = step.norm[-1] * (mass * np.exp(-step.stiffness[-1] * (source[:, None] + levels) ** 2)).sum(axis=0)
    without_cutting = Transitions.of(np.ones(1), chain.beta).norm
    return Sweep(arrived / without_cutting, at_level * step.norm[:-1, None], slope * step.norm[:-1, None])


def spread(source: Floats, mass: Floats, target: Floats, stiffness: float) -> Floats:
    """At each target, the sum over the sources within reach of exp(-stiffness (target - source)^2) times their mass."""
    reach = BAND_SDS / sqrt(2 * stiffness + TINY)
    result = np.empty((len(target), mass.shape[1]))
    for start in range(0, len(target), BAND_ROWS):
        rows = slice(start, start + BAND_ROWS)
        targets = target[rows]
        first, last = source.searchsorted((targets[0] - reach, targets[-1] + reach))
        # In place, which saves 5% of a whole sweep.
        kernel = targets[:, None] - source[first:last]
        kernel *= kernel
        kernel *= -stiffness
        np.exp(np.maximum(kernel, LEAST_EXPONENT, out=kernel), out=kernel)
        np.matmul(kernel, mass[first:last], out=result[rows])
    return result
