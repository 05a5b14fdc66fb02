"""The rule: where to evaluate a function next, given only its evaluations so far.

Most evaluations explore, by the Brownian rule or, once the points look smooth, by a spline. The others *close in* on
the best dip (local minimum): they go to its predicted bottom, or explore too if that is unclear or already found.
"""

from math import sqrt

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.fitting.steps import scaled_steps
from bridgemin.search.evaluations import Evaluations
from bridgemin.search.rule.plan import Plan
from bridgemin.search.rule.polish import bottom_of_best_dip, bottom_of_deepest_dip, foot_of_jump, tip_of_kink
from bridgemin.search.rule.spline import Bottom, Spline

# The number of rounds at the end of a budget that all close in. Three usually bring a smooth dip's error below 1e-6.
CLOSING_ROUNDS = 3
# From this many evaluations on, every other one closes in. A budget has its closing rounds, so it can start later.
FIRST_TURN = 8
FIRST_TURN_WITH_BUDGET = 16
# Above these log odds of smoothness, the function may be a smooth one whose dips lie between the points.
PERHAPS_SMOOTH = -2.0
# In that case the Brownian rule multiplies its sd by this factor, so that it explores more widely.
WIDER_LOOK = 2.0
# The precision to which the edge of a failing region is located, as a fraction of the range of t.
EDGE_PRECISION = 1e-6
# If a whole number next to the best one is predicted to differ by less than this share of the range, it is tried.
# At a bound, nothing else would ever show that the function turns just before it.
UNRESOLVED_HEIGHT, UNRESOLVED_AT_A_BOUND = 1e-8, 1e-3
# A cap on the sd, to avoid overflow. Differences in height are already negligible compared with it.
LARGEST_SD = 1e150
# The next three are for `exploring_sd`, and were tuned on random sums of sines and bumps, at a small cost on Brownian
# paths. The variance is inflated if it exceeds the mean of dx^2/dt over the short steps by more than this ratio.
TOLERATED_RATIO = 4
# The largest factor by which the variance is inflated.
LARGEST_RAISE = 8
# The factor by which it is inflated while there are too few steps to compare.
FIRST_RAISE = 2


def next_points(known: Evaluations, count: int, budget: int | None = None, sigma2: float | None = None) -> Floats:
    """Choose `count` distinct new times to evaluate. Any bounds that have not been tried come first.

    A `budget` is the number of evaluations planned in all. A `sigma2` states that the function is Brownian, so the
    Brownian rule alone is used.
    """
    plan, spline = Plan(known), Spline(known)
    remaining = None if budget is None else budget - len(known)
    if sigma2 is not None:
        sd = min(sqrt(sigma2) / known.spread, LARGEST_SD) if known.spread > 0 else exploring_sd(known)
        plan.fill_by_brownian_rule(count, sd, remaining)
        return np.array(plan.points[:count])

    is_ending = remaining is not None and remaining <= CLOSING_ROUNDS * count
    if known.can_show_a_shape and (is_ending or _is_turn_to_close_in(known, count, budget)):
        t = _closing_in(known, plan, spline)
        # As in a batch, one point at a time closes in. A pending point in the same piece is already doing so.
        if t is not None and known.tried.searchsorted(t) not in known.tried.searchsorted(known.pending):
            plan.add(t)

    if known.looks_smooth:
        plan.fill_by_spline(count, spline)
    else:
        widening = WIDER_LOOK if known.smoothness > PERHAPS_SMOOTH and not is_ending else 1.0
        plan.fill_by_brownian_rule(count, widening * exploring_sd(known), remaining)
    return np.array(plan.points[:count])


def _is_turn_to_close_in(known: Evaluations, count: int, budget: int | None) -> bool:
    if len(known) < (FIRST_TURN if budget is None else FIRST_TURN_WITH_BUDGET):
        return False
    return count > 1 or len(known) % 2 == 0


def _closing_in(known: Evaluations, plan: Plan, spline: Spline) -> float | None:
    """A time that should improve on the best value, if the shape of the function shows one."""
    bottom = _expected_bottom(known, spline)
    # Whole numbers cannot crowd together, so among them any gain is worth a try.
    is_integer = known.axis.step == 1
    least_gain = 0 if is_integer else known.smallest_gain
    if bottom and bottom.gain > least_gain and plan.is_new(bottom.t) and not plan.is_among_failures(bottom.t):
        return bottom.t
    unresolved = UNRESOLVED_AT_A_BOUND if known.t[known.best] in known.bounds else UNRESOLVED_HEIGHT
    for t in known.untried_neighbours.tolist() if is_integer else ():
        if abs(spline.height(t)) < unresolved and plan.is_new(t):
            return float(t)
    return _towards_failure(known, plan)


def _expected_bottom(known: Evaluations, spline: Spline) -> Bottom | None:
    if foot := foot_of_jump(known):
        return foot
    if not (known.looks_smooth or known.best_dip_looks_smooth):
        return None
    if tip := tip_of_kink(known):
        return tip
    if known.looks_smooth and (bottom := bottom_of_deepest_dip(spline)):
        return bottom
    return bottom_of_best_dip(known)


def _towards_failure(known: Evaluations, plan: Plan) -> float | None:
    """The midpoint between the best point and a failed neighbour, if any. Minima often lie next to a failing region."""
    best = float(known.t[known.best])
    position = int(np.searchsorted(known.tried, best))
    neighbours = known.tried[max(position - 1, 0) : position + 2]
    for neighbour in neighbours.tolist():
        halfway: float = best + (neighbour - best) / 2
        if neighbour in known.failed and abs(neighbour - best) > EDGE_PRECISION * known.span and plan.is_new(halfway):
            return halfway
    return None


def exploring_sd(known: Evaluations) -> float:
    """The sd of the heights over one unit of t. On a Brownian path it is close to the usual estimate.

    On other functions the usual estimate, the mean of dx^2/dt, collapses as points gather in one dip, and a search
    would never leave the dip. So take the larger of it and sum(dx^2)/sum(dt), which long steps dominate, and raise
    that further if the shortest third of the steps change too little.
    """
    if known.spread == 0:
        # While all values are equal, every sd gives the same choice.
        return 1 / sqrt(known.span)
    rates, lengths = scaled_steps(known.t, known.heights) ** 2, np.diff(known.t)
    variance = max(float(rates.mean()), float(np.average(rates, weights=lengths)))
    short_rates = rates[np.argsort(lengths, kind="stable")[: len(rates) // 3]]
    if not len(short_rates):
        return sqrt(FIRST_RAISE * variance)
    tolerated = TOLERATED_RATIO * float(short_rates.mean())
    if variance > LARGEST_RAISE * tolerated:
        return sqrt(LARGEST_RAISE * variance)
    return sqrt(max(1.0, variance / tolerated) * variance)
