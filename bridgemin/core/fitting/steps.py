"""The steps between neighbouring points, which are all that the data say about variances."""

import numpy as np

from bridgemin.core.base import Floats

# The median length would be a short one where readings come in pairs.
USUAL_STEP_QUANTILE = 0.75
# A gap of over this many usual steps, such as an outage, is too long to take its variance from the steps around it.
LONG_GAP = 4


def usual_length(lengths: Floats) -> float:
    """The length of the *usual step*, among steps with these lengths."""
    return float(np.quantile(lengths, USUAL_STEP_QUANTILE))


def scaled_steps(t: Floats, x: Floats) -> Floats:
    """dx/sqrt(dt). On a Brownian path these are independent normals of variance sigma2, however t is spaced."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.diff(x) / np.sqrt(np.diff(t))


def mean_rate(t: Floats, x: Floats) -> float:
    """The mean of dx^2/dt: the maximum-likelihood estimate of one sigma2, however the points were chosen."""
    with np.errstate(over="ignore"):
        return float(np.mean(scaled_steps(t, x) ** 2))


def require_estimate(estimate: float, x: Floats) -> None:
    """Raise a ValueError that gives the reason if the estimate is not positive and finite."""
    if not 0 < estimate < np.inf:
        raise ValueError("all values are equal" if x.min() == x.max() else "it is outside the range of a double")


def stretches(t: Floats, x: Floats, count: int, steps: int) -> tuple[Floats, Floats]:
    """A sample of a long record, one row for each of `count` evenly spread stretches. A short one is one whole row.

    `count` is even, and the second half of the stretches mirrors the first, so that reversing time changes nothing.
    """
    if len(t) <= count * steps:
        return t[None], x[None]
    last_start = len(t) - steps - 1
    first_half = np.arange(count // 2) * last_start // (count - 1)
    starts = np.concatenate([first_half, last_start - first_half[::-1]])
    rows = starts[:, None] + np.arange(steps + 1)
    return t[rows], x[rows]


def rate_at_lag(t: Floats, x: Floats, lag: int) -> float:
    """The sigma2 that explains how far points lie from the line through those `lag` rows before and after them.

    If those two are h1 and h2 away in time, a Brownian point's distance from that line has the variance
    sigma2 h1 h2/(h1 + h2).
    """
    before, after = t[lag:-lag] - t[: -2 * lag], t[2 * lag :] - t[lag:-lag]
    late_share = before / (before + after)
    distance = (1 - late_share) * (x[lag:-lag] - x[: -2 * lag]) + late_share * (x[lag:-lag] - x[2 * lag :])
    return float(np.sum(distance**2) / np.sum(late_share * after))
