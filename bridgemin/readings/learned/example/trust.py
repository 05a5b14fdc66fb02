"""How far the readings trust an example: each is left out in turn, and predicted from the example and by `learned`."""

from math import isclose

import numpy as np
from scipy.special import expit, ndtri

from bridgemin.core.base import TINY, Floats
from bridgemin.core.paths.scale import Scale
from bridgemin.readings.learned.example.analogues import Analogues
from bridgemin.readings.learned.example.record import Example
from bridgemin.readings.learned.inference.readings import scattered
from bridgemin.readings.learned.model import Learned

MOST_LEFT_OUT = 48
# `learned` fits a daily cycle to the very hours that are read, while an example helps most at the others. So if both
# have such a cycle, the example passes with a score at the readings that is within this factor of that of `learned`.
TOLERANCE = 1.2
# The log odds of an example that just passes, and what each standard error of difference adds.
LOG_ODDS, LOG_ODDS_A_STANDARD_ERROR = 3.0, 1.5
# Two records of one series differ in the size of their steps by a lognormal factor with this log sd.
LOG_STEP_RATIO_SD = 0.3
NORMAL_SCORES = ndtri((np.arange(64) + 0.5) / 64)


def trust_in(example: Example, scale: Scale, y: Floats, alone: Learned) -> float:
    """The weight of the example, from 0 to 1. `y` has the readings on its `scale`."""
    t, x, posterior = alone.points.t, alone.points.x, alone.posterior
    likeliest, sample = posterior.hypotheses[int(posterior.weights.argmax())], posterior.readings.sample
    (errors, variances), (_, unit) = likeliest.fit.left_out(), posterior.readings.frame(likeliest.scale)
    # In a long record, only the rows in the runs of the sample have both their neighbours there.
    inner = 1 + np.flatnonzero(sample[2:] - sample[:-2] == 2)
    are_both_daily = example.is_daily and any(isclose(period, 1) for period, _ in alone.traits.swings)
    tolerance = TOLERANCE if are_both_daily else 1.0
    gains, step_ratios = [], []
    for index in scattered(inner, MOST_LEFT_OUT):
        row = int(sample[index])
        if analogues := Analogues.of(example, t, y, row - 1, row + 1):
            (predicted,), (residuals,) = analogues.courses(example, t[[row]])
            departures = errors[index] + np.sqrt(likeliest.size * variances[index]) * NORMAL_SCORES
            by_learned = likeliest.scale.values(likeliest.scale.of(x[row]) - unit * departures)
            by_example = scale.values(predicted + residuals)
            of_learned, of_example = (crps(alone.bounded(draws) - x[row]) for draws in (by_learned, by_example))
            gains.append(tolerance * of_learned - of_example)
            step_ratios.append(analogues.step_ratio)
    if len(gains) < 2 or not np.ptp(gains):
        return float(expit(LOG_ODDS))
    standard_errors = np.mean(gains) / np.std(gains) * np.sqrt(len(gains))
    mismatch = np.log(np.mean(step_ratios) + TINY) / LOG_STEP_RATIO_SD
    return float(expit(LOG_ODDS + LOG_ODDS_A_STANDARD_ERROR * standard_errors - mismatch**2 / 2))


def crps(errors: Floats) -> float:
    """The continuous ranked probability score of draws with these errors: E|X - truth| - E|X - X'|/2."""
    ranks = (2 * np.arange(len(errors)) + 1) / len(errors) - 1
    return float(np.abs(errors).mean() - np.mean(ranks * np.sort(errors, kind="stable")))
