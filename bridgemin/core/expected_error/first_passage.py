"""The chance that an Ornstein-Uhlenbeck bridge reaches a level y.

It is the integral of G, the density of the time at which the bridge first gets there. A path that is at y at the time t
first came there at some time s <= t, which relates G to known densities through a Volterra equation:

    G(t) = direct(t) + integral from 0 to t of kernel(t, s) G(s) ds,
    direct(t) = beta (x0 - y cosh(beta t))/sinh(beta t) p(t),
    kernel(t, s) = beta y tanh(beta (t - s)/2) p(t|s),

where p(t) is the density of X(t) at y, and p(t|s) is the same given X(s) = y. G at one time needs only G before it, so
the equation is solved panel after panel, forwards in time, with G a polynomial on each.

An eigenfunction series would be shorter, but cancellation ruins it once an end lies a few stationary sd from 0.
"""

from math import pi, sqrt

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.quadrature import panel_rule, unit_rule
from bridgemin.core.simulators.ou import UnitBridge, bridge_law, step_variance

# Gauss-Legendre nodes in a panel.
ORDER = 12
# The chance at which a level counts as reached. After that, G is a difference of large terms and only adds error.
CERTAIN = 1 - 1e-9
# A floor that keeps the kernel clear of subnormal numbers, which some processors handle very slowly.
LEAST_EXPONENT = -300


def chance_of_reaching(bridge: UnitBridge, levels: Floats, edges: Floats) -> Floats:
    """The chance of reaching each level below both ends. `edges` bound the time panels; G must be 0 outside them."""
    t, weight = panel_rule(edges, ORDER)
    chance = np.zeros(len(levels))
    # One row for each level not yet reached. It holds G up to the current panel, and the direct term from there on.
    density = _direct_term(bridge, levels, t)
    still_open = np.arange(len(levels))
    for panel in range(len(edges) - 1):
        y = levels[still_open]
        own = slice(panel * ORDER, (panel + 1) * ORDER)
        now = t[own, None]

        known = density[:, own, None].copy()
        if panel > 0:
            previous = slice(own.start - ORDER, own.start)
            earlier = slice(0, previous.start)
            known += _panel_integral(bridge, y, now, edges[panel - 1], edges[panel]) @ density[:, previous, None]
            # Over the earlier panels the kernel is smooth, so their own Gauss-Legendre rule is accurate.
            known += _kernel(bridge, y, now, now - t[earlier]) @ (weight[earlier] * density[:, earlier])[..., None]
        # Within its own panel, G appears on both sides of the equation.
        system = np.eye(ORDER) - _panel_integral(bridge, y, now, edges[panel], edges[panel + 1])
        density[:, own] = np.linalg.solve(system, known)[..., 0]

        chance[still_open] += density[:, own] @ weight[own]
        unsure = chance[still_open] < CERTAIN
        density, still_open = density[unsure], still_open[unsure]
    return np.minimum(chance, 1)


def _direct_term(bridge: UnitBridge, levels: Floats, t: Floats) -> Floats:
    """direct(t), indexed by level and t. Without a pull it equals G."""
    beta = bridge.beta
    y = levels[:, None]
    mean, sd = bridge.marginals(t)
    # beta (x0 - y cosh(beta t))/sinh(beta t), in a form that neither overflows nor cancels.
    approach = (np.exp(-beta * t) * (bridge.x0 - y) - y * np.expm1(-beta * t) ** 2 / 2) / step_variance(t, beta)
    return np.asarray(approach * np.exp(-(((y - mean) / sd) ** 2) / 2) / (sqrt(2 * pi) * sd))


def _kernel(bridge: UnitBridge, levels: Floats, now: Floats, lag: Floats) -> Floats:
    """kernel(t, s) for the column of times `now` and s = t - lag. Indexed by level, t and s."""
    beta = bridge.beta
    y = levels[:, None, None]
    law = bridge_law(lag, 1 - now, beta)
    exponent = (y * (1 - law.left_weight) - law.right_weight * bridge.x1) ** 2 / (-2 * law.variance)
    factor = np.tanh(beta * lag / 2) / np.sqrt(2 * pi * law.variance)
    return beta * y * factor * np.exp(np.maximum(exponent, LEAST_EXPONENT))


def _panel_integral(bridge: UnitBridge, levels: Floats, now: Floats, start: float, end: float) -> Floats:
    """The matrix that takes G at a panel's nodes to the integral of kernel(t, s) G(s) over that panel, up to s = t.

    Near s = t the kernel behaves as sqrt(t - s), which no polynomial follows. So the integral is taken over that root,
    in which the kernel is smooth, and G is interpolated to the new nodes. Indexed by level, t and node.
    """
    nodes, weights = unit_rule(ORDER)
    least_root = np.sqrt(np.maximum(now - end, 0))
    width = np.sqrt(now - start) - least_root
    root = least_root + width * nodes
    weighted_kernel = _kernel(bridge, levels, now, root**2) * (2 * root * width * weights)
    interpolation = _lagrange_basis((now - start - root**2) / (end - start))
    return np.asarray(np.einsum("lts,tsj->ltj", weighted_kernel, interpolation))


def _lagrange_basis(at: Floats) -> Floats:
    """The Lagrange polynomials of the Gauss nodes, evaluated at points of [0, 1] and stacked along a new last axis.

    They are summed from their Legendre coefficients, which the Gauss rule gives exactly.
    """
    nodes, weights = unit_rule(ORDER)
    legendre_values = np.polynomial.legendre.legvander
    coefficients = (2 * np.arange(ORDER) + 1)[:, None] * legendre_values(2 * nodes - 1, ORDER - 1).T * weights
    return np.asarray(legendre_values(2 * at - 1, ORDER - 1) @ coefficients)
