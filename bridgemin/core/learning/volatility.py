"""Real series have calm and wild stretches, jumps and spikes, which no Gaussian process has.

So a path's departure from its mean is scaled: in each gap by how surprising the readings nearby were, and as a whole by
an unknown factor. A surprise is a squared innovation, which is 1 on average. The constants were chosen on the diaries
that docs/real-data.md lists as in view.
"""

from math import log, sqrt

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.learning.kernel import Kernel

# The weights of a gap's own surprise and of those on each side.
NEIGHBOURHOOD = 2.0 ** -np.abs(np.arange(-4, 5))
# How much their mean counts against that of the whole record. A power under 1 then tempers one huge surprise.
NEARBY_SHARE = 0.6
TEMPERING = 0.85
# The logarithm of a path's factor is normal on each side of its median, with at least this sd.
MEDIAN = 0.1
LEAST_SD = 0.3
# What spikes add to its variance. Above the median: one may be hidden. Below: they overstate the usual movement.
ABOVE_BY_SPIKES, BELOW_BY_SPIKES = 0.3, 3.0
# The two lengths of step at which the variance rate is compared, in usual steps.
SHORT_AND_LONG = np.array([0.25, 2.0])


def spikiness(innovations: Floats) -> float:
    """The logarithm of their kurtosis over the normal law's, or 0 if that is negative."""
    squares = innovations**2
    return max(0.0, log(np.mean(squares**2) / np.mean(squares) ** 2 / 3))


def factors_of_gaps(surprises: Floats) -> Floats:
    """Of the variance: one for the gap before each reading, and one for the time after the last."""
    # The first reading ends no gap, so its surprise is left out.
    padded = np.pad(surprises[1:], len(NEIGHBOURHOOD) // 2 + 1, mode="symmetric")
    nearby = np.convolve(padded, NEIGHBOURHOOD / NEIGHBOURHOOD.sum(), mode="valid")
    return np.asarray((1 - NEARBY_SHARE + NEARBY_SHARE * nearby) ** TEMPERING)


def factors_of_paths(kernel: Kernel, spikes: float, count: int, rng: np.random.Generator) -> Floats:
    """Of the variance. A series whose rate changes with the length of the step may be calmer still on short ones."""
    short, long = kernel.bridge_variances(SHORT_AND_LONG) / SHORT_AND_LONG
    unlike_brownian = min(1.0, abs(log(short / long)))
    above = sqrt(LEAST_SD**2 + ABOVE_BY_SPIKES * spikes)
    below = sqrt(LEAST_SD**2 + BELOW_BY_SPIKES * spikes + unlike_brownian)
    scores = rng.standard_normal(count)
    return np.asarray(np.exp(MEDIAN + scores * np.where(scores > 0, above, below)))
