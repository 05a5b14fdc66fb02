"""The paper's acceptance/rejection draw of the time of the minimum, given its value (section 6).

A time s is proposed uniformly, and accepted with the chance f(s)/max f, where f is the density (9). That depends only
on A and B, the heights of the piece's left and right end above its minimum, in units of its sd.
"""

from dataclasses import dataclass

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.bridge.draws import locate_by_mixture

# A floor for s(1 - s), so that a proposal of exactly 0 has a finite logarithm.
LEAST_SPREAD = 1e-305
# The mode is found by bisection on log s. The bracket starts near the logarithm of the smallest double, and after
# HALVINGS steps only rounding error is left.
LEAST_LOG_MODE = -700.0
HALVINGS = 60


@dataclass
class RejectionLocator:
    """A sampler that draws, by rejection, how far along its piece each minimum lies.

    When the minimum falls just below an end value, f is a spike and nearly every proposal fails; the mean number of
    trials is infinite. So draws that are not accepted within `most_trials` are made by `locate_by_mixture`, which has
    the same law. `capped` counts them.
    """

    most_trials: int
    capped: int = 0

    def __call__(self, left: Floats, right: Floats, rng: np.random.Generator) -> Floats:
        near, far = np.minimum(left, right), np.maximum(left, right)
        # Swapping the ends mirrors f, and leaves its peak as high.
        log_peak = log_density(mode(near, far), near, far)
        fraction = np.empty(len(left))
        pending = np.arange(len(left))
        for _ in range(self.most_trials):
            if not len(pending):
                break
            proposal = rng.random(len(pending))
            shortfall = log_peak[pending] - log_density(proposal, left[pending], right[pending])
            # An exponential exceeds the shortfall with the chance exp(-shortfall), which is f(s)/max f.
            accepted = rng.standard_exponential(len(pending)) > shortfall
            fraction[pending[accepted]] = proposal[accepted]
            pending = pending[~accepted]
        self.capped += len(pending)
        fraction[pending] = locate_by_mixture(left[pending], right[pending], rng)
        return fraction


def log_density(s: Floats, left: Floats, right: Floats) -> Floats:
    """log f(s) up to a constant: -(3/2) log(s(1 - s)) - (A(1 - s) - Bs)^2 / (2s(1 - s))."""
    spread = np.maximum(s * (1 - s), LEAST_SPREAD)
    with np.errstate(over="ignore"):
        return np.asarray(-1.5 * np.log(spread) - (left * (1 - s) - right * s) ** 2 / (2 * spread))


def mode(near: Floats, far: Floats) -> Floats:
    """The time at which f is highest, for A <= B. It lies in the half of the piece that is next to the lower end.

    With w = 1 - s, the slope of f has the sign of 3sw(s - w) + A^2 w^2 - B^2 s^2, which has one root in (0, 1/2]. The
    paper's cubic has a factor C(y) on the first term, which does not belong there.
    """
    low = np.full(len(near), LEAST_LOG_MODE)
    high = np.full(len(near), np.log(0.5))
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        s = np.exp(middle)
        rising = 3 * s * (1 - s) * (2 * s - 1) + (near * (1 - s)) ** 2 > (far * s) ** 2
        low = np.where(rising, middle, low)
        high = np.where(rising, high, middle)
    return np.asarray(np.exp(high))
