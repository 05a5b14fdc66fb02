"""One quadrature rule over the depth of the minimum, shared by all pieces.

A piece holds the minimum if it reaches some depth z and no other piece goes deeper. Every piece's integrand has the
same factor S(z), the chance that none goes deeper, so one set of nodes serves them all and the cost is linear.
"""

from dataclasses import dataclass

import numpy as np

from bridgemin.core.base import AccuracyError, Floats, tiles
from bridgemin.core.bridge.pieces import Pieces
from bridgemin.core.quadrature import graded_edges, panel_rule

# Gauss-Legendre nodes in a panel.
ORDER = 16
# The absolute error allowed in one panel's probability. It keeps the sum over all panels within 1e-12.
PANEL_TOLERANCE = 2e-14
MOST_ROUNDS = 10
# Shallow panels are left out while the log-probability that the minimum is no deeper stays below this threshold.
NEGLIGIBLE_LOG_SURVIVAL = -100.0
# The most pieces for which S is a plain product. That is quicker than summing logarithms, but rounding errors add up.
MOST_MULTIPLIED = 64


@dataclass(frozen=True)
class DepthRule:
    """The depth, weight, S and density at each node of the rule, and each piece's chance of holding the minimum."""

    depth: Floats
    weight: Floats
    survival: Floats
    density: Floats
    probabilities: Floats


def depth_rule(pieces: Pieces, finest: float = 2.0, last_exponent: float | None = None) -> DepthRule:
    """Integrate (4) for every piece at once: P_i = integral of S(z) r_i(z) q_i'(z) dz.

    Panels halve towards z = 0, down to `finest` times the finest scale of any piece. Over a panel the integrals of all
    pieces must add up to the known increase of S; a panel where they do not is split. The rule ends where every piece's
    exponent has reached `last_exponent`; by default, where the remaining probability is negligible.
    """
    edges = graded_edges(finest * pieces.finest_scale(), pieces.reach(last_exponent or pieces.cutoff()))
    for _ in range(MOST_ROUNDS):
        at_edges = pieces.log_survival(edges)
        first = max(0, int(at_edges.searchsorted(NEGLIGIBLE_LOG_SURVIVAL)) - 1)
        edges, survival = edges[first:], np.exp(at_edges[first:])
        rule = _integrate(pieces, edges)
        mass = (rule.weight * rule.density).reshape(-1, ORDER).sum(axis=1)
        missed = ~(np.abs(mass - (survival[1:] - survival[:-1])) <= PANEL_TOLERANCE)
        if not missed.any():
            return rule
        edges = np.sort(np.concatenate([edges, (edges[:-1][missed] + edges[1:][missed]) / 2]))
    raise AccuracyError("the quadrature over the depth of the minimum did not converge")


def _integrate(pieces: Pieces, edges: Floats) -> DepthRule:
    depth, weight = panel_rule(edges, ORDER)
    survival, density = np.empty_like(depth), np.empty_like(depth)
    probabilities = np.zeros(len(pieces))
    for rows in tiles(len(depth), len(pieces)):
        z = depth[rows, None]
        odds = pieces.odds(z)
        if len(pieces) <= MOST_MULTIPLIED:
            survival[rows] = (1 / (1 + odds)).prod(axis=1)
        else:
            survival[rows] = np.exp(-np.log1p(odds).sum(axis=1))
        joint = pieces.exponent_slope(z)
        joint *= odds
        joint *= survival[rows, None]
        density[rows] = joint.sum(axis=1)
        probabilities += np.einsum("z,zi->i", weight[rows], joint)
    # Rounding can leave a probability of 1 an ulp too high.
    return DepthRule(depth, weight, survival, density, np.minimum(probabilities, 1.0))


def interval_probabilities(pieces: Pieces) -> Floats:
    """The chance that each piece holds the minimum, to 1e-12. Pieces with a negligible chance get 0."""
    live = pieces.contenders()
    probabilities = np.zeros(len(pieces))
    probabilities[live] = depth_rule(pieces[live]).probabilities
    return probabilities
