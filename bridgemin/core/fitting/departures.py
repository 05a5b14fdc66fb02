"""Three measures of how far a record is from a Brownian path of constant variance. On such a path each is near 0.

None changes when t or x is shifted or scaled, or when time is reversed.
"""

from math import log, pi
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bridgemin.core.base import Floats

# Added to both sides of a quotient of mean step sizes, so that a straight line has a finite smoothness.
SMALL_STEP = 0.05
# Shrinkage: measures from n steps are multiplied by n/(n + IMAGINED_STEPS), since few steps show patterns by chance.
IMAGINED_STEPS = 2
# Confinement is judged over this many readings, so that it does not grow with the length of a record.
READINGS_IN_VIEW = 32


class Departures(NamedTuple):
    """The number of steps and the three measures. They are arrays when the constants are fitted to many records."""

    steps: Any
    smoothness: Any
    unevenness: Any
    confinement: Any


def measure(t: Floats, x: Floats, scaled_steps: Floats) -> Departures:
    """Measure the departures. Each row is a stretch of the record, and `scaled_steps` (dx/sqrt(dt)) are not all 0."""
    count = scaled_steps.size
    rate = float(np.mean(scaled_steps**2))
    unit_steps = scaled_steps / np.sqrt(rate)
    shrinkage = count / (count + IMAGINED_STEPS)
    return Departures(
        steps=count,
        smoothness=shrinkage * _smoothness(unit_steps),
        unevenness=shrinkage * max(0.0, _unevenness(unit_steps)),
        confinement=_confinement(t, (x - x[:, :1]) / np.sqrt(rate)),
    )


def _smoothness(steps: Floats) -> float:
    """Positive if steps tend to go on in the same direction, and negative if they tend to turn back.

    It is log(mean |s + s'| / mean |s - s'|) over neighbouring steps. For normal steps that is Fisher's z of their
    correlation, but one jump does not sway it.
    """
    if steps.shape[1] < 2:
        return 0.0
    earlier, later = steps[:, :-1], steps[:, 1:]
    return log((np.abs(later + earlier).mean() + SMALL_STEP) / (np.abs(later - earlier).mean() + SMALL_STEP))


def _unevenness(steps: Floats) -> float:
    """Positive if some steps are far larger than others: log(mean s^2 / (mean |s|)^2), less its value for normals."""
    return -2 * log(np.abs(steps).mean()) - log(pi / 2)


def _confinement(t: Floats, x: Floats) -> float:
    """Positive if the values keep to a narrower range than steps of this size would wander over, as in a cycle.

    Over a time T, the values of a Brownian path of unit variance have a variance of T/6 about their own mean. This is
    the logarithm of the ratio of that variance to the observed one.
    """
    width = min(READINGS_IN_VIEW, t.shape[1])
    seen = sliding_window_view(x, width, axis=1).var(axis=2)
    expected = (t[:, width - 1 :] - t[:, : t.shape[1] - width + 1]) / 6
    return -log(np.mean(seen / expected))
