"""The logarithms of the density and the tails of the minimum's location, however small they are.

The shared rule of `depth_rule` covers only the likely depths and pieces. A rare location comes from rare ones, so each
location here gets a quadrature of its own, in logarithms.
"""

from collections.abc import Callable
from math import log

import numpy as np

from bridgemin.core.base import TINY, AccuracyError, Floats, Ints, tiles
from bridgemin.core.bridge.laws.location_given_depth import Conditional
from bridgemin.core.bridge.mixture import Mixture

# The integrand is left out where it is under exp(-NEGLIGIBLE) of its peak.
NEGLIGIBLE = 60.0
# The deepest depth that can matter, in units of the largest sd.
DEEPEST = 25.0
# The first step in log depth, and the most nodes that halving it may lead to.
FIRST_STEP = 0.25
MOST_NODES = 2**16
# The relative change in the logarithm at which halving stops. Each halving about squares the error.
TOLERANCE = 1e-10


def log_average(mixture: Mixture, piece: int, ratio: float, conditional: Conditional, others: Ints) -> float:
    """The logarithm of E[g], where g depends on which piece holds the minimum.

    If `piece` holds it, log g is `conditional` at this `ratio`. If one of `others` does, g is 1, and otherwise 0.
    """
    pieces, likely = mixture.pieces, mixture.pieces[mixture.contenders]
    if len(others):
        # At this depth no likely piece competes any more, so a piece that gets there holds the minimum.
        others = others[pieces[others].contenders(likely.reach(likely.cutoff()))]
    needed = np.unique(np.concatenate([mixture.contenders, others, [piece]]))
    mixture, column = mixture[needed], int(needed.searchsorted(piece))
    counted = np.isin(needed, others)
    own = mixture[column : column + 1].stacked

    def log_integrand(z: Floats) -> Floats:
        joint = mixture.log_joint_density(z)
        with np.errstate(all="ignore"):
            at_own = joint[..., [column]] + conditional(*own.heights(z[:, None]), own.free, np.array(ratio))
        # A height that underflows gives NaN, where the integrand is negligible.
        terms = np.concatenate([joint[..., counted], np.fmax(at_own, -np.inf)], axis=-1)
        return np.asarray(np.logaddexp.reduce(np.logaddexp.reduce(terms, axis=-1), axis=0))

    # A location at a fraction s from an end of its piece comes from depths down to s times the finest scale.
    finest = mixture.pieces.scaled(float(mixture.scales.min())).finest_scale()
    shallowest = max(log(finest) - abs(log(max(ratio, TINY))) - NEGLIGIBLE, log(TINY))
    deepest = log(DEEPEST * mixture.pieces.sd.max())
    return _log_integral(log_integrand, shallowest, deepest, width=len(mixture) * len(mixture.scales))


def _log_integral(log_integrand: Callable[[Floats], Floats], start: float, end: float, width: int) -> float:
    """The trapezoidal rule in u = log z. Each round narrows the range of u to the peak, and halves the step."""
    step, previous = FIRST_STEP, np.inf
    while (end - start) / step < MOST_NODES:
        u = start + step * np.arange(int((end - start) / step) + 2)
        terms = u + np.concatenate([log_integrand(np.exp(u[rows])) for rows in tiles(len(u), width)])
        total = float(np.logaddexp.reduce(terms)) + log(step)
        if total == -np.inf or abs(total - previous) <= TOLERANCE * max(1, abs(total)):
            return total
        peak = u[terms >= terms.max() - NEGLIGIBLE]
        start, end, step, previous = peak[0] - step, peak[-1] + step, step / 2, total
    raise AccuracyError("the quadrature for a rare time of the extreme did not converge")
