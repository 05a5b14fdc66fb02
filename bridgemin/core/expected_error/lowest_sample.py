"""The expected lowest value of a Brownian or Ornstein-Uhlenbeck bridge at fixed times.

Take a level `top` that the lowest sample is sure to be under. Its mean is then `top`, less the integral over the levels
y below `top` of the chance that some sample is below y. `staying_above` computes the opposite chance.
"""

from math import ceil, pi, sqrt
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Estimate, Floats
from bridgemin.core.expected_error.convergence import TAIL_ERROR, converged
from bridgemin.core.expected_error.kac import mean_negative_part
from bridgemin.core.expected_error.staying_above import Chain, sweep
from bridgemin.core.quadrature import graded_edges, panel_rule, subdivide
from bridgemin.core.simulators.ou import UnitBridge

# The rule over levels has this many nodes in a panel. Its panels start at twice the smallest sd of a sample, and grow
# by a fixed ratio until they are one and a half times the largest.
LEVEL_ORDER = 8
NARROWEST_PANEL_SDS = 2
PANEL_GROWTH = 2.5
WIDEST_PANEL_SDS = 1.5
# The largest error that merging two samples may cause.
MERGE_ERROR = 5e-8
# The largest gap between two merged samples, as a fraction of the time over which anything else changes.
MERGE_SHARE = 1e-3


class Merged(NamedTuple):
    """The times left after merging, the amount to subtract from the value at each, and a bound on the error made."""

    times: Floats
    lowered: Floats
    error: float


def expected_lowest(bridge: UnitBridge, t: Floats) -> Estimate:
    """The mean of the lowest value at the times t and both ends. Raises AccuracyError if it cannot be computed."""
    merged = _merge_close_pairs(bridge, np.unique(np.concatenate([[0.0, 1.0], t])))
    chain = Chain.of(bridge, merged.times, merged.lowered)
    if chain.is_empty:
        return Estimate(chain.top, merged.error + TAIL_ERROR)

    def compute(fineness: float) -> float:
        levels, weight = level_rule(chain, fineness)
        return chain.top - float(weight @ (1 - sweep(chain, levels, fineness).survival))

    lowest = converged(compute, "the expected lowest sample")
    return Estimate(lowest, lowest.error + merged.error)


def lowest_and_gradient(rise: float, t: Floats) -> tuple[float, Floats]:
    """The mean lowest value of the Brownian bridge from 0 to `rise`, and its gradient in the increasing times t.

    At a sample, let u be the density of the paths that come from the start and have stayed above a level, and w that of
    those that come from the end. The chance of staying above is the integral of u w, over the density of the bridge's
    end. Both solve heat equations, so when the sample moves, all that is left are terms at the level itself:
    (u w' - u' w)/2 + rise u w. One sweep each way thus gives every derivative.
    """
    chain = Chain.of(UnitBridge(0.0, rise), np.concatenate([[0.0], t, [1.0]]))
    gradient = np.zeros(len(t))
    if chain.is_empty:
        return chain.top, gradient
    levels, weight = level_rule(chain, fineness=1.0)
    forward = sweep(chain, levels, fineness=1.0)
    backward = sweep(chain.reversed(), levels, fineness=1.0)
    u, du = forward.density_at_level, forward.slope_at_level
    w, dw = backward.density_at_level[::-1], backward.slope_at_level[::-1]
    # The chain's index counts the start, which t does not have.
    gradient[chain.index - 1] = sqrt(2 * pi) * ((u * dw - du * w) / 2 + rise * u * w) @ weight
    return chain.top - float(weight @ (1 - forward.survival)), gradient


def level_rule(chain: Chain, fineness: float) -> tuple[Floats, Floats]:
    """The nodes and weights of the quadrature over levels."""
    edges = graded_edges(NARROWEST_PANEL_SDS * chain.sd.min(), chain.top - chain.bottom, PANEL_GROWTH)
    edges = subdivide(edges, WIDEST_PANEL_SDS * chain.sd.max())
    depth, weight = panel_rule(edges, ceil(LEVEL_ORDER * fineness))
    return chain.top - depth, weight


def _merge_close_pairs(bridge: UnitBridge, t: Floats) -> Merged:
    """Replace two samples that are too close for any grid by one.

    The lower of two values is the first, less the fall from it to the second if there is one. Taking the mean of that
    fall is right to first order in sqrt(gap). What is left is under gap/scale, where `scale` is how far the path moves
    before anything else matters: another sample, the slope or the pull.
    """
    gap = np.diff(t)
    nearest_other_gap = np.minimum(np.append(gap[1:], np.inf), np.append(np.inf, gap[:-1]))
    scale = np.minimum(np.sqrt(nearest_other_gap), 1 / (1 + abs(bridge.rise) + sqrt(bridge.beta)))
    error = gap / scale
    close = np.flatnonzero((error < MERGE_ERROR) & (gap < MERGE_SHARE * scale**2))

    # The earlier of a pair is kept, unless the later is the end of the bridge.
    at_end = close == len(gap) - 1
    kept = np.where(at_end, close + 1, close)
    dropped = np.where(at_end, close, close + 1)
    mean = bridge.marginals(t).mean
    lowered = np.zeros(len(t))
    lowered[kept] = mean_negative_part(mean[dropped] - mean[kept], np.sqrt(gap[close]))
    return Merged(np.delete(t, dropped), np.delete(lowered, dropped), float(error[close].max(initial=0.0)))
