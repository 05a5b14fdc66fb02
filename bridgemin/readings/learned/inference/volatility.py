"""Real series have calm and wild stretches, jumps and spikes, which no Gaussian process has.

So a path's departure from its mean is scaled: in each gap by how surprising the readings nearby were, and as a whole by
an unknown factor. A surprise is a squared innovation, which is 1 on average.
"""

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.gaussian.sampling import lognormal_factors

# The weights of a gap's own surprise and of those on each side.
NEIGHBOURHOOD = 2.0 ** -np.abs(np.arange(-4, 5))
# How much their mean counts against that of the whole record.
NEARBY_SHARE = 0.4
# A path's factor is lognormal. The variance of its logarithm is this, plus the record's spikiness.
LEAST_VARIANCE = 0.85
# The logarithm of its mean is this without a cycle, and falls to minus this as cycles make up more of each step.
# What drives a strong cycle, such as the sun, also makes the series smooth. Other series hide more than they show.
ROUGHER = 0.35


def spikiness(innovations: Floats) -> Floats:
    """For each row, the logarithm of its kurtosis over the normal law's, or 0 if that is negative."""
    # A guide that is a copy of the series leaves none.
    squares = innovations**2 + 1e-100
    return np.asarray(np.maximum(0, np.log(np.mean(squares**2, axis=-1) / np.mean(squares, axis=-1) ** 2 / 3)))


def factors_of_gaps(surprises: Floats) -> Floats:
    """Of the variance: one for the gap before each reading, and one for the time after the last."""
    # The first reading ends no gap, so its surprise is left out. At the ends, the weights that are left count for all.
    reach = len(NEIGHBOURHOOD) // 2
    sums, weights = (
        np.convolve(own, NEIGHBOURHOOD)[reach - 1 : 1 - reach] for own in (surprises[1:], np.ones(len(surprises) - 1))
    )
    return np.asarray(1 - NEARBY_SHARE + NEARBY_SHARE * sums / weights)


def factors_of_paths(spikes: float, shares_of_cycles: Floats, rng: np.random.Generator) -> Floats:
    """A random factor on the variance of each path, given the share of cycles in its hypothesis."""
    return lognormal_factors(ROUGHER * (1 - 2 * shares_of_cycles), LEAST_VARIANCE + spikes, rng)
