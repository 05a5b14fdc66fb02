"""The expected minimum of an Ornstein-Uhlenbeck bridge.

Take a level `top` that the minimum is sure to be under. Its mean is then `top`, less the integral over the levels y
below `top` of the chance that the bridge reaches y. `first_passage` computes that chance; this module chooses the
levels, and the panels of time that it needs.
"""

from functools import lru_cache
from math import ceil

import numpy as np

from bridgemin.core.base import AccuracyError, Estimate, Floats
from bridgemin.core.bridge.single_bridge import mean_depth
from bridgemin.core.expected_error.convergence import SIGMAS, converged
from bridgemin.core.expected_error.first_passage import ORDER, chance_of_reaching
from bridgemin.core.quadrature import graded_edges, panel_rule, subdivide
from bridgemin.core.simulators.ou import UnitBridge

# The largest beta allowed. The number of time panels grows in proportion to beta, and the work as its square.
MOST_BETA = 1000.0
# The limit on kernel evaluations at one fineness, which is about 20 seconds' work.
MOST_WORK = 2e9
# The farthest that an end may lie from 0, in sd. Beyond it, rounding in the heights exceeds the accuracy sought.
FARTHEST_END = 1e6
# The error estimate of the closed form for beta = 0, whose only error is rounding.
ROUNDING_ERROR = 1e-15
# A narrower range of levels is far within the accuracy sought, and needs no integral.
NEGLIGIBLE_RANGE = 1e-10
LEVEL_PANELS = 4

# The bridge's mean and sd are surveyed at times that lie at most 1/2000 apart, and close in on each end by a ratio.
SURVEY_STEP = 1 / 2000
SURVEY_RATIO = 1.2
SURVEY_CLOSEST = 1e-24
# The most that one time panel may span, in units of 1/beta, the time scale of the pull.
PANEL_PULL_TIMES = 5
# The most that the mean may change over a panel, in units of the sum of the sd at its two ends.
PANEL_MEAN_CHANGE = 1.5
# The most that the log odds of t may change over a panel.
PANEL_LOG_ODDS = 1.4
LEAST_PANELS = 6
# A path hardly ever moves a distance z in less than the time z^2/60: the chance is about exp(-30).
SOONEST_DIVISOR = 60
# Times closer than this to 1 have too few digits to be told apart.
CLOSEST_TO_END = 1e-13


@lru_cache(maxsize=256)
def expected_minimum(bridge: UnitBridge) -> Estimate:
    """The mean of the bridge's minimum. Raises AccuracyError if it cannot be computed."""
    low, high = sorted((bridge.x0, bridge.x1))
    if bridge.beta == 0:
        return Estimate(low - mean_depth(high - low), ROUNDING_ERROR)
    if bridge.beta > MOST_BETA:
        raise AccuracyError(f"beta times the length of the interval is over {MOST_BETA:g}")
    if max(-low, high) > FARTHEST_END:
        raise AccuracyError(f"an end of the bridge is over {FARTHEST_END:g} standard deviations from 0")
    # The bridge has the same law backwards. Its lower end goes first, since times near 0 have the most digits.
    rising = UnitBridge(low, high, bridge.beta)
    return converged(lambda fineness: _integrate_levels(rising, fineness), "the expected minimum")


def _integrate_levels(bridge: UnitBridge, fineness: float) -> float:
    first_half = subdivide(graded_edges(SURVEY_CLOSEST, 0.5, SURVEY_RATIO), SURVEY_STEP)
    survey = np.unique(np.concatenate([first_half, 1 - first_half]))
    mean, sd = bridge.marginals(survey)
    top = float((mean + SIGMAS * sd).min())
    bottom = float((mean - SIGMAS * sd).min())
    if top - bottom < NEGLIGIBLE_RANGE:
        return top

    depth, weight = panel_rule(np.linspace(0, top - bottom, ceil(LEVEL_PANELS * fineness) + 1), ORDER)
    edges = _time_panels(bridge, survey, top, depth[0], fineness)
    if (ORDER * len(edges)) ** 2 / 2 * len(depth) > MOST_WORK:
        raise AccuracyError("the expected minimum needs too fine a grid at this beta")
    return top - float(weight @ chance_of_reaching(bridge, top - depth, edges))


def _time_panels(bridge: UnitBridge, survey: Floats, top: float, least_depth: float, fineness: float) -> Floats:
    """The edges of panels that cover the times at which the bridge can be below `top`.

    Each step of the survey needs some fraction of a panel: the largest of the fractions that four criteria require. An
    edge goes wherever those fractions have added up to one more panel.
    """
    mean, sd = bridge.marginals(survey)
    can_be_low = mean - SIGMAS * sd <= top
    step_matters = can_be_low[:-1] | can_be_low[1:]
    first, last = np.flatnonzero(step_matters)[[0, -1]]
    covered = survey[first : last + 2]

    for_the_span = np.diff(survey) * (LEAST_PANELS / (covered[-1] - covered[0]))
    for_the_pull = np.diff(survey) * (bridge.beta / PANEL_PULL_TIMES)
    for_the_mean = np.where(step_matters, np.abs(np.diff(mean)) / (sd[:-1] + sd[1:]) / PANEL_MEAN_CHANGE, 0.0)
    # A level just below an end is reached very close to it, so panels shrink towards the ends, down to that time.
    from_start = (bridge.x0 - top + least_depth) ** 2 / SOONEST_DIVISOR
    from_end = max((bridge.x1 - top + least_depth) ** 2 / SOONEST_DIVISOR, CLOSEST_TO_END)
    for_the_ends = np.diff(np.log(survey + from_start) - np.log(1 - survey + from_end)) / PANEL_LOG_ODDS

    asked = np.max([for_the_span, for_the_pull, for_the_mean, for_the_ends], axis=0)[first : last + 1]
    panels_so_far = np.concatenate([[0], fineness * asked.cumsum()])
    total = panels_so_far[-1]
    return np.interp(np.linspace(0, total, ceil(total) + 1), panels_so_far, covered)
