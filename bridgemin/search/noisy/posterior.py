"""The posterior of a function given noisy values. It uses the kernels of `learned`, with a prior that suits a search.

The function is a constant plus a smooth part plus a rough one, and each value has an independent normal error. Times
run from 0 to 1 between the bounds. A search clusters its points, so no prior is stated in terms of their spacing.

The function may also be *flat*: a constant alone. Every t is then as good as any other, so that possibility bears on
the value of the minimum, and not on where to look for it.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, ndtr

from bridgemin.core.base import Floats, Ints
from bridgemin.core.bridge.pieces import fall
from bridgemin.core.gaussian.kernel import Kernel, Rough, Smooth, Sum
from bridgemin.core.gaussian.process import Process, fits_of_batch
from bridgemin.core.gaussian.sampling import importance_sample, log_uniform, lognormal_factors, systematic_resample

# The log-uniform ranges of the smooth part's time scale, and of the rough part's sd relative to the smooth part's.
SMOOTH_TIMES = (0.007, 0.25)
ROUGH_SDS = (1e-5, 5.0)
# The range of an unknown noise sd, relative to the function's sd. A user who sets `noise` expects some, so the prior
# density of the log sd grows as the power RISE of its position in that range.
NOISE_SDS, RISE = (1e-5, 1.0), 2
# If the noise is stated, the function's variance relative to that of the values is lognormal with this log sd.
LOG_SIZE_SD = 2.0
# The log variance of a lognormal factor on each drawn function's variance, which gives heavier tails than normal.
LOG_FACTOR_VARIANCE = 0.85
# The prior probability of a flat function. Its kernel is negligible, since a process needs one.
PRIOR_OF_FLAT = 0.2
FLAT = Rough(1e-30, 1.0)
RESAMPLED = 16
DRAWS = 2048
SMOOTH_TIME, ROUGH_SD, NOISE_OR_SIZE = SCORES = range(3)


class NoisyHypothesis(NamedTuple):
    """One fitted process. `size` multiplies both its covariance and `error`, the noise variance of a new evaluation."""

    fit: Process
    size: float
    error: float


class NoisyPosterior:
    """The posterior given values of variance about 1 at sorted times, which may repeat. `noise` is their error sd.

    If the values were warped, each error is multiplied by the warping's slope there, in `slopes`.
    """

    def __init__(self, t: Floats, y: Floats, noise: Floats | None, slopes: Floats | float = 1.0) -> None:
        self.t, self._y, self._noise, self._slopes = t, y, noise, np.broadcast_to(slopes, len(t))
        all_scores = np.full((1, len(SCORES)), True)
        scores, _, weights, self.log_evidence = importance_sample(self._log_evidence, all_scores, np.ones(1))
        order = scores[:, SMOOTH_TIME].argsort(kind="stable")
        counts = systematic_resample(weights[order, 0], RESAMPLED, offset=0.5)
        scores, self.counts = scores[order[counts > 0]], counts[counts > 0]
        self.weights = self.counts / RESAMPLED
        kernels, errors, sizes = self._prior(scores)
        self.hypotheses = [
            self._fitted(kernels.one(row), own, None if sizes is None else sizes[row]) for row, own in enumerate(errors)
        ]

    def _fitted(self, kernel: Kernel, errors: Floats, size: float | None) -> NoisyHypothesis:
        fit = Process(kernel, self.t, self._y, errors)
        size = float(fit.innovations @ fit.innovations) / (len(self.t) - 1) if size is None else size
        return NoisyHypothesis(fit, float(size), float(errors[self._y.argmin()]))

    @cached_property
    def flat(self) -> NoisyHypothesis:
        if self._noise is None:
            return self._fitted(FLAT, self._slopes**2, None)
        return self._fitted(FLAT, (self._slopes * self._noise) ** 2, 1.0)

    @cached_property
    def chance_of_flat(self) -> float:
        fits = fits_of_batch(FLAT, self.t, self._y[:, None], self.flat.fit.errors)
        log_evidence = -fits.deviances(len(self.t) - 1, None if self._noise is None else np.ones(1)).item() / 2
        return float(expit(logit(PRIOR_OF_FLAT) + log_evidence - self.log_evidence))

    def _prior(self, scores: Floats) -> tuple[Sum, Floats, Floats | None]:
        """For each row of standard normal scores: the kernel, the error variances relative to it, and its size."""
        rough = log_uniform(scores[:, ROUGH_SD], *ROUGH_SDS) ** 2
        smooth = Smooth(1 / (1 + rough), log_uniform(scores[:, SMOOTH_TIME], *SMOOTH_TIMES))
        kernels = smooth + Rough(rough / (1 + rough), 1.0)
        if self._noise is None:
            low, high = NOISE_SDS
            errors = (low * (high / low) ** ndtr(scores[:, NOISE_OR_SIZE]) ** (1 / (1 + RISE))) ** 2
            return kernels, np.outer(errors, self._slopes**2), None
        sizes = np.exp(LOG_SIZE_SD * scores[:, NOISE_OR_SIZE])
        return kernels, (self._slopes * self._noise) ** 2 / sizes[:, None], sizes

    def _log_evidence(self, scores: Floats, choices: Ints) -> Floats:
        kernels, errors, sizes = self._prior(scores)
        fits = fits_of_batch(kernels, self.t, self._y[:, None], errors)
        return -fits.deviances(len(self.t) - 1, None if sizes is None else sizes[:, None]) / 2

    @cached_property
    def noise_sds(self) -> Floats:
        """The sd of the noise under each hypothesis."""
        return np.sqrt([one.size * one.error for one in self.hypotheses])

    def means(self, times: Floats) -> Floats:
        """The posterior mean of the function at these times, with a row for each hypothesis."""
        return np.array([one.fit.mean_at(times) for one in self.hypotheses])

    def sds(self, times: Floats, pending: Floats) -> Floats:
        """The posterior sd of the function under each hypothesis, once the `pending` times are evaluated too."""
        t = np.append(self.t, pending)
        order, variances = t.argsort(kind="stable"), []
        for fit, size, error in self.hypotheses:
            if len(pending):
                # The posterior variance does not depend on the values, so the times serve as dummy values.
                errors = np.append(fit.errors, np.full(len(pending), error))
                fit = Process(fit.kernel, t[order], t[order], errors[order])
            variances.append(size * fit.variance_at(times))
        return np.sqrt(variances)

    def draw(self, times: Floats) -> tuple[Floats, Floats]:
        """Draw functions, one per column: their values at these times, and their minima from each time to the next.

        The times must include those of the evaluations. The seed is fixed, so the same values give the same draws.
        """
        rng, functions, minima = np.random.default_rng(0), [], []
        weights = np.append((1 - self.chance_of_flat) * self.weights, self.chance_of_flat)
        for (fit, size, _), weight in zip([*self.hypotheses, self.flat], weights, strict=True):
            if not (count := round(DRAWS * weight)):
                continue
            factors = size * lognormal_factors(np.zeros(count), LOG_FACTOR_VARIANCE, rng)
            if self._noise is None:
                factors *= (len(self.t) - 1) / rng.chisquare(len(self.t) - 1, count)
            mean, departures = fit.draw(times, count, rng)
            values = mean[:, None] + departures * np.sqrt(factors)
            variances = np.outer(fit.kernel.bridge_variances(np.diff(times)), factors)
            below = fall(np.abs(np.diff(values, axis=0)), variances * rng.standard_exponential(variances.shape))
            functions.append(values)
            minima.append(np.minimum(values[:-1], values[1:]) - below)
        return np.hstack(functions), np.hstack(minima)
