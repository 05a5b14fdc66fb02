"""Stochastic volatility, for the calm and wild stretches, jumps and spikes that a Gaussian process lacks.

A path's departure from its mean is scaled twice: in each gap by the squared innovations of the nearby readings, which
are 1 on average, and as a whole by a random factor.
"""

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.gaussian.sampling import lognormal_factors

# The weights of a gap's own squared innovation and of the four on each side.
NEIGHBOURHOOD = 2.0 ** -np.abs(np.arange(-4, 5))
# The weight of that local mean in a gap's variance factor. The rest goes to the mean of the whole record.
NEARBY_SHARE = 0.4
# A path's variance factor is lognormal. The variance of its logarithm is this constant plus the record's spikiness.
LEAST_VARIANCE = 0.85
# The log of the factor's mean falls from ROUGHER to -ROUGHER as cycles make up more of a step's variance. What drives a
# strong cycle, such as the sun, also makes a series smooth. Other series are rougher than their readings suggest.
ROUGHER = 0.35


def spikiness(innovations: Floats) -> Floats:
    """For each row, the logarithm of the ratio of its kurtosis to a normal law's, or 0 if that is negative."""
    # The tiny term avoids 0/0 when the guide is a copy of the series, so that all innovations are 0.
    squares = innovations**2 + 1e-100
    return np.asarray(np.maximum(0, np.log(np.mean(squares**2, axis=-1) / np.mean(squares, axis=-1) ** 2 / 3)))


def factors_of_gaps(squares: Floats) -> Floats:
    """The variance factor of the gap before each reading, and of the time after the last, from squared innovations."""
    # The first reading ends no gap, so its innovation is left out. Near the ends, the weights are renormalised.
    reach = len(NEIGHBOURHOOD) // 2
    sums, weights = (
        np.convolve(own, NEIGHBOURHOOD)[reach - 1 : 1 - reach] for own in (squares[1:], np.ones(len(squares) - 1))
    )
    return np.asarray(1 - NEARBY_SHARE + NEARBY_SHARE * sums / weights)


def factors_of_paths(spikes: float, shares_of_cycles: Floats, rng: np.random.Generator) -> Floats:
    """A random factor on the variance of each path, given the share of cycles in its hypothesis."""
    return lognormal_factors(ROUGHER * (1 - 2 * shares_of_cycles), LEAST_VARIANCE + spikes, rng)
