"""The expected minimum of Brownian paths, given the points that were sampled: step 4 of the paper's section 5.1.

Errors that are measured from it have the same mean as those from a drawn minimum, and less noise. Both functions take
one path a row, and serve all rows at once.
"""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints, tiles
from bridgemin.core.bridge.pieces import fall
from bridgemin.core.quadrature import panel_rule

# A chance under exp(-CUTOFF), which is 2e-9, counts as 0.
CUTOFF = 20.0
# The rule over depths, as fractions of the greatest that matters. Nodes crowd near 0, where short pieces add curvature.
NODES, WEIGHTS = panel_rule(np.array([0, 1 / 128, 1 / 32, 1 / 8, 0.3, 0.55, 1]), order=6)


class Contenders(NamedTuple):
    """The pieces that can go below their path's lowest point, path after path.

    `a` and `b` are the heights of a piece's ends above that point. `starts` has the position of each path's first
    piece, which is how NumPy's `reduceat` takes groups of unequal size.
    """

    starts: Ints
    a: Floats
    b: Floats
    variance: Floats

    @classmethod
    def of(cls, t: Floats, height: Floats) -> "Contenders":
        a, b = height[:, :-1], height[:, 1:]
        variance = np.diff(t, axis=1)
        contends = 2 * a * b < CUTOFF * variance
        counts = contends.sum(axis=1)
        return cls(counts.cumsum() - counts, a[contends], b[contends], variance[contends])

    def deepest(self, exponent: Floats | float) -> Floats:
        """For each path, the greatest depth that one of its pieces passes with the chance exp(-exponent)."""
        depth = fall(np.abs(self.a - self.b), self.variance * exponent) - np.minimum(self.a, self.b)
        return np.maximum.reduceat(depth, self.starts, axis=-1)


def by_quadrature(t: Floats, x: Floats) -> Floats:
    """Each path's expected minimum, to 1e-6 of its depth: the mean depth is the integral of P(depth > z) over z."""
    lowest: Floats = x.min(axis=1)
    pieces = Contenders.of(t, x - lowest[:, None])
    reach = pieces.deepest(CUTOFF)
    reach_by_piece = np.repeat(reach, np.diff(pieces.starts, append=len(pieces.a)))

    share_of_reach = np.zeros(len(x))
    for node, weight in zip(NODES, WEIGHTS, strict=True):
        z = node * reach_by_piece
        stays_above = 1 - np.exp(-2 * (pieces.a + z) * (pieces.b + z) / pieces.variance)
        share_of_reach += weight * (1 - np.multiply.reduceat(stays_above, pieces.starts))
    return lowest - reach * share_of_reach


def by_inner_draws(t: Floats, x: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """The mean of `draws` simulated minima of each path, as in the paper. A piece's exponent is drawn as Exp(1)."""
    lowest: Floats = x.min(axis=1)
    pieces = Contenders.of(t, x - lowest[:, None])
    total_depth = np.zeros(len(x))
    for part in tiles(draws, len(pieces.a)):
        exponents = rng.standard_exponential((part.stop - part.start, len(pieces.a)))
        total_depth += pieces.deepest(exponents).sum(axis=0)
    return lowest - total_depth / draws
