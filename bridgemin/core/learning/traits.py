"""The few facts about a posterior that are worth telling."""

from dataclasses import replace
from math import sqrt
from typing import NamedTuple

import numpy as np

from bridgemin.core.learning.kernel import Part
from bridgemin.core.learning.posterior import Posterior
from bridgemin.core.paths.scale import AS_IT_IS, Scale

# A trait is told if the hypotheses that have it hold this much of the weight.
SURE = 0.85
# A pull that takes longer than this share of the record cannot be told from none.
SLOWEST_PULL = 0.25


class Traits(NamedTuple):
    """Times are in units of t. Each is None unless the readings show it.

    Attributes:
        swing: How far the cycle goes either way, in the values' units: the height of a sine with the same variance.
        pull: The time over which a departure from the mean, apart from the cycle, falls to 1/e of itself.
        proportional: Whether the series moves more where it is higher.
    """

    period: float | None
    swing: float | None
    pull: float | None
    proportional: bool

    @classmethod
    def of(cls, posterior: Posterior) -> "Traits":
        weights, step = posterior.weights, posterior.readings.usual_step
        periods = np.array([one.kernel.cycle.period if one.kernel.cycle else 0 for one in posterior.survivors])
        best = int(weights.argmax())
        period, swing = None, None
        if periods[best] and weights @ (periods == periods[best]) >= SURE:
            period, swing = float(periods[best] * step), _swing(posterior, best)
        transformed = weights @ [one.hypothesis.power != AS_IT_IS for one in posterior.survivors]
        return cls(period, swing, _pull(posterior), bool(transformed >= SURE))


def _swing(posterior: Posterior, index: int) -> float:
    (hypothesis, _, fit), readings = posterior.survivors[index], posterior.readings
    absent = Part(variance=0.0, time=1.0)
    cycle = fit.part(replace(hypothesis.kernel, rough=absent, smooth=absent))
    centre, unit = readings.frame(hypothesis.power)
    low, high = Scale(hypothesis.power, readings.origin).values(
        centre + unit * sqrt(2) * cycle.std() * np.array([-1, 1])
    )
    return float(high - low) / 2


def _pull(posterior: Posterior) -> float | None:
    readings = posterior.readings
    lags = np.geomspace(0.1, max(0.1, SLOWEST_PULL * readings.steps_since_start(readings.t[-1:])[0]), 100)
    kernels = [replace(one.kernel, cycle=None) for one in posterior.survivors]
    forgotten = posterior.weights @ np.array([kernel.at(lags) < kernel.at(0.0) / np.e for kernel in kernels])
    if forgotten[-1] < SURE:
        return None
    return float(lags[np.argmax(forgotten >= 0.5)] * readings.usual_step)
