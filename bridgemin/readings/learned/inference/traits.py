"""The features of a posterior that are reported to the user: cycles, mean reversion, skew and the guide's effect."""

from math import exp, sqrt

import numpy as np

from bridgemin.core.gaussian.kernel import Cycle
from bridgemin.core.paths.scale import IDENTITY
from bridgemin.models.facts import Following, Jump, Swing, Traits
from bridgemin.readings.learned.inference.posterior import Posterior

# A trait is reported if its posterior probability is at least this threshold.
SURE = 0.85
# Mean reversion (a *pull*) that takes longer than this fraction of the record cannot be told from none.
SLOWEST_PULL = 0.25


def traits_of(posterior: Posterior) -> Traits:
    periods = sorted({cycle.period for one in posterior.hypotheses for cycle in one.kernel.cycles})
    sides = np.array([one.scale.side for one in posterior.hypotheses])
    side = next((side for side in (1, -1) if posterior.weights @ (sides == side) >= SURE), 0)
    swings = [swing for period in periods if (swing := _swing(posterior, period))]
    return Traits(swings, _pull(posterior), side, _following(posterior), _jumps(posterior))


def _jumps(posterior: Posterior) -> list[Jump]:
    t, jumps = posterior.readings.t, posterior.readings.jumps
    return list(map(Jump, t[jumps.gaps], t[jumps.gaps + 1], jumps.sizes(IDENTITY)))


def _following(posterior: Posterior) -> Following | None:
    readings = posterior.readings
    if readings.guide is None:
        return None
    steps, of_guide = (np.diff(x) / np.ptp(readings.x) for x in (readings.x, readings.guide.at(readings.t)))
    residuals = steps - posterior.coefficient * of_guide
    explained = max(0.0, 1 - float(residuals @ residuals / (steps @ steps)))
    return Following(posterior.coefficient * readings.guide.stretch, explained)


def _swing(posterior: Posterior, period: float) -> Swing | None:
    cycles = [[cycle for cycle in one.kernel.cycles if cycle.period == period] for one in posterior.hypotheses]
    weights = posterior.weights * list(map(len, cycles))
    if weights.sum() < SURE:
        return None
    likeliest = int(weights.argmax())
    _, scale, _, fit = posterior.hypotheses[likeliest]
    centre, unit = posterior.readings.frame(scale)
    low, high = scale.values(centre + unit * sqrt(2) * fit.part(cycles[likeliest][0]).std() * np.array([-1, 1]))
    return Swing(period * posterior.readings.usual_step, float(high - low) / 2)


def _pull(posterior: Posterior) -> float | None:
    readings = posterior.readings
    lags = np.append(0, np.geomspace(0.1, max(0.1, SLOWEST_PULL * readings.steps_since_start(readings.t[-1:])[0]), 60))
    acyclic = [[part for part in one.kernel.parts if not isinstance(part, Cycle)] for one in posterior.hypotheses]
    covariances = np.array([sum(part.at(lags) for part in parts) for parts in acyclic])
    decayed = posterior.weights @ np.logical_or.accumulate(covariances < covariances[:, :1] * exp(-1), axis=1)
    if decayed[-1] < SURE:
        return None
    return float(lags[np.argmax(decayed >= 0.5)] * readings.usual_step)
