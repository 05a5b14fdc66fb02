"""Whether a record looks like a Brownian path of one constant variance.

On such a path the scaled steps are independent normals of variance sigma2. One test compares their size with a
sigma2 that the user gave. Three more look for the ways in which real records depart from any one sigma2.
"""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import chdtr, chdtrc, ndtri

from bridgemin.core.base import Floats
from bridgemin.core.fitting.steps import scaled_steps, stretches

SIZE_FALSE_ALARM = 1e-4
# The level of each of the three pattern tests. Together they warn on about one Brownian path in a hundred.
PATTERN_FALSE_ALARM = 0.003
CRITICAL_SCORE = -float(ndtri(PATTERN_FALSE_ALARM))
# The fewest steps in which a pattern can be detected.
FEWEST_STEPS = 7

# The smallest effect sizes that are worth a warning. With many points, even a trifling departure is significant.
PLAIN_RATIO = 1.25
PLAIN_CORRELATION = 0.1
PLAIN_SHORTFALL = 0.03
# The number and length of the stretches that are sampled from a long record. They suffice for effects of that size.
STRETCHES = 16
STRETCH_STEPS = 256

# Geary's ratio (mean absolute value over root mean square) for a normal law, and n times its variance in a sample.
NORMAL_EVENNESS = sqrt(2 / pi)
EVENNESS_VARIANCE = 1 - 3 / pi


class Misfit(NamedTuple):
    """Whether the size of the steps contradicts the given sigma2, and a pattern that no one sigma2 explains."""

    in_size: bool = False
    pattern: str | None = None


def misfit(t: Floats, x: Floats, given_sigma2: float | None) -> Misfit:
    steps = scaled_steps(*stretches(t, x, STRETCHES, STRETCH_STEPS)).ravel()
    if not len(steps):
        return Misfit()
    with np.errstate(over="ignore"):
        rate = float(steps @ steps) / len(steps)
    in_size = given_sigma2 is not None and _contradicts(rate / given_sigma2, len(steps))
    can_show_a_pattern = len(steps) >= FEWEST_STEPS and 0 < rate < np.inf
    return Misfit(in_size, _pattern(steps / sqrt(rate)) if can_show_a_pattern else None)


def _contradicts(ratio: float, count: int) -> bool:
    """A two-sided test: with n steps, n times the estimate over sigma2 is a chi-square of n degrees of freedom."""
    if 1 / PLAIN_RATIO < ratio < PLAIN_RATIO:
        return False
    return bool(2 * min(chdtr(count, count * ratio), chdtrc(count, count * ratio)) < SIZE_FALSE_ALARM)


def _pattern(steps: Floats) -> str | None:
    """Describe the first pattern found in these steps, whose mean square is 1, or return None."""
    sizes = np.abs(steps)
    mean_size = float(sizes.sum()) / len(sizes)
    if _follow_each_other(steps):
        return "steps tend to go on in the same direction, so the series is smoother than a Brownian path"
    if _follow_each_other(sizes - mean_size):
        return "large steps come in clusters"
    # Geary's test: steps of unequal variance have a small mean size for their mean square.
    if NORMAL_EVENNESS - mean_size > max(PLAIN_SHORTFALL, CRITICAL_SCORE * sqrt(EVENNESS_VARIANCE / len(sizes))):
        return "a few steps are far larger than the rest"
    return None


def _follow_each_other(values: Floats) -> bool:
    """Whether the lag-1 autocorrelation is clearly positive. For n independent values its variance is 1/(n + 2)."""
    least_correlation = max(PLAIN_CORRELATION, CRITICAL_SCORE / sqrt(len(values) + 2))
    return float(values[1:] @ values[:-1]) > least_correlation * float(values @ values)
