"""Fits the constants of `local` to thinned records.

The aim is a low interval score for the 95% and the 50% intervals, with a penalty on each record whose 95% intervals
miss too often. The model's own `blend` and `log_factors` are used, on all windows of one length at once. The law of
the depth is worked out here in single precision on the likeliest pieces, which is quick and plenty for fitting.
"""

from collections.abc import Mapping
from dataclasses import astuple
from itertools import groupby

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, ndtri

from bridgemin.core.base import Floats
from bridgemin.core.fitting.local import Constants, Departures, StepStatistics, blend, log_factors
from bridgemin.core.fitting.uncertainty import NORMAL_WEIGHTS
from bridgemin.readings.backtest.windows import Window

# Every fit starts here, and not from the fitted constants, so that a record left out has no say.
START = Constants(0.1, 1.0, 0.5, 1.0, 2.0, 0.5, 1.0, 2.0, 2.0)
SHARES = (0.025, 0.25, 0.75, 0.975)
LIKELIEST_PIECES = 16
# A record may miss this often without penalty. Past it, each further 1% costs this much score, squared.
MISSES_ALLOWED = 0.09
MISS_PENALTY = 0.001
# The kinks of the score, and the edge between a hit and a miss, are rounded over these widths.
SCORE_SOFTNESS = 0.02
MISS_SOFTNESS = 0.15
DIFFERENCE_STEP = 0.01
MOST_EVALUATIONS = 20


class EqualWindows:
    """Windows with the same number of readings, one a row, in units of their typical step."""

    def __init__(self, windows: list[Window]) -> None:
        signs = np.array([-1 if window.maximum else 1 for window in windows]) / [w.typical_step for w in windows]
        t, x = np.array([w.t for w in windows]), signs[:, None] * np.array([w.x for w in windows])
        evidence = [StepStatistics.of(times, values) for times, values in zip(t, x, strict=True)]
        lowest = x.min(axis=1)
        self.truth_near = lowest - signs * [window.truth_near for window in windows]
        self.truth_far = lowest - signs * [window.truth_far for window in windows]

        left, right, length = x[:, :-1] - lowest[:, None], x[:, 1:] - lowest[:, None], np.diff(t)
        likeliest = np.argsort((left + 1) * (right + 1) / length, axis=1, kind="stable")[:, :LIKELIEST_PIECES]
        self.left, self.right, self.length, self.nearby_rates = (
            np.take_along_axis(column, likeliest, axis=1).astype(np.float32)
            for column in (left, right, length, np.array([one.nearby_rates for one in evidence]))
        )
        self.mean_rate = np.array([[one.mean_rate] for one in evidence])
        departures = Departures(*np.array([one.departures for one in evidence]).T[:, :, None])
        self.departures = departures._replace(steps=length.shape[1])

    def normal_score(self, constants: Constants, depths: Floats) -> Floats:
        """The chance that the depth is under each of `depths` (a row of them for each share), as a normal score."""
        variance = (self.length * blend(self.nearby_rates, self.mean_rate, self.departures, constants)).astype("f4")
        inverse_factors = np.exp(-log_factors(self.departures, constants)).astype("f4")
        chances = []
        for depth in depths.astype("f4")[:, :, None]:
            exponent = 2 * (self.left + depth) * (self.right + depth) / variance
            stays_above = 1 - np.exp(-np.minimum(exponent.T[:, :, None] * inverse_factors, 60))
            chances.append(stays_above.prod(axis=0) @ NORMAL_WEIGHTS)
        return ndtri(np.clip(chances, 1e-6, 1 - 1e-6))


class Objective:
    """The score and its gradient in the logarithms of the constants. Each record counts by its number of windows."""

    def __init__(self, records: Mapping[str, list[Window]]) -> None:
        labelled = [(number, window) for number, windows in enumerate(records.values()) for window in windows]
        labelled.sort(key=lambda pair: len(pair[1].t))
        self.record = np.array([number for number, _ in labelled])
        by_length = groupby((window for _, window in labelled), key=lambda window: len(window.t))
        self.groups = [EqualWindows(list(windows)) for _, windows in by_length]
        self.cuts = np.cumsum([len(group.left) for group in self.groups])[:-1]
        self.truth_near = np.concatenate([group.truth_near for group in self.groups])
        self.truth_far = np.concatenate([group.truth_far for group in self.groups])
        # Each solution is the start of the next.
        self.log_quantiles = np.full((len(SHARES), len(labelled)), -1.0)

    def _normal_score(self, log_constants: Floats, log_depths: Floats) -> Floats:
        constants, parts = Constants(*np.exp(log_constants)), np.split(np.exp(log_depths), self.cuts, axis=1)
        scores = [group.normal_score(constants, part) for group, part in zip(self.groups, parts, strict=True)]
        return np.concatenate(scores, axis=1)

    def _solve(self, log_constants: Floats) -> Floats:
        """Newton's method for the quantiles. It returns the slope of the normal score in the log depth there."""
        wanted = ndtri(SHARES)[:, None]
        for _ in range(12):
            here = self._normal_score(log_constants, self.log_quantiles)
            slope = np.maximum((self._normal_score(log_constants, self.log_quantiles + 0.05) - here) / 0.05, 0.1)
            step = np.clip((wanted - here) / slope, -1, 1)
            self.log_quantiles = np.clip(self.log_quantiles + step, -12, 6)
            if np.abs(step).mean() < 0.02:
                break
        return slope

    def _loss(self) -> tuple[float, Floats]:
        """The loss, and its derivative by each log quantile."""
        quantiles, shares = np.exp(self.log_quantiles), np.array(SHARES)[:, None]
        is_far = shares > 0.5
        outward, tail = np.where(is_far, 1, -1), np.minimum(shares, 1 - shares)
        miss = outward * (np.where(is_far, self.truth_near, self.truth_far) - quantiles) / SCORE_SOFTNESS
        score = outward * quantiles + SCORE_SOFTNESS * np.logaddexp(0, miss) / tail
        slope = outward * (1 - expit(miss) / tail) * quantiles / len(self.record)

        truth = np.log(np.maximum(np.where(is_far, self.truth_near, self.truth_far), 1e-9))
        missed = np.where(tail < 0.05, expit(outward * (truth - self.log_quantiles) / MISS_SOFTNESS), 0)
        sizes = np.bincount(self.record)
        excess = 100 * np.maximum(np.bincount(self.record, missed.sum(axis=0)) / sizes - MISSES_ALLOWED, 0)
        by_miss = (200 * MISS_PENALTY * excess / sizes)[self.record]
        slope -= by_miss * outward * missed * (1 - missed) / MISS_SOFTNESS
        return float(score.sum(axis=0).mean() + MISS_PENALTY * (excess**2).sum()), slope

    def __call__(self, log_constants: Floats) -> tuple[float, Floats]:
        """A quantile keeps its normal score, so it moves by minus the change in that score, over the slope."""
        slope = self._solve(log_constants)
        loss, by_quantile = self._loss()
        here = self._normal_score(log_constants, self.log_quantiles)
        gradient = []
        for nudge in DIFFERENCE_STEP * np.eye(len(log_constants)):
            change = self._normal_score(log_constants + nudge, self.log_quantiles) - here
            gradient.append(-(by_quantile * change / slope).sum() / DIFFERENCE_STEP)
        return loss, np.array(gradient)


def fit_constants(records: Mapping[str, list[Window]]) -> Constants:
    options = {"maxfun": MOST_EVALUATIONS, "maxiter": MOST_EVALUATIONS}
    found = minimize(Objective(records), np.log(astuple(START)), jac=True, method="L-BFGS-B", options=options)
    return Constants(*np.exp(found.x).round(2).tolist())
