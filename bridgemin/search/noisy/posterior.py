"""What noisy values say about a function: the parts of `learned`, under a prior that suits a search.

The function is a constant plus a smooth part plus a rough one, and each value has an independent normal error. Times
run from 0 to 1 between the bounds. A search crowds its points together, so no prior counts in steps between them.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from bridgemin.core.base import Floats, Ints
from bridgemin.core.bridge.pieces import fall
from bridgemin.core.gaussian.kernel import Rough, Smooth, Sum
from bridgemin.core.gaussian.process import Process, fits_of_batch
from bridgemin.core.gaussian.sampling import importance_sample, log_uniform, lognormal_factors, systematic_resample

# These are log-uniform: the smooth part's time scale, and the rough part's sd over the smooth part's.
SMOOTH_TIMES = (0.007, 0.25)
ROUGH_SDS = (1e-5, 5.0)
# Unknown noise has an sd in this range, over the function's. Whoever asks for it expects some, so the density of its
# logarithm rises as this power of the way up the range.
NOISE_SDS, RISE = (1e-5, 1.0), 2
# Where the noise is stated, the function's variance over that of the values is lognormal with this sd.
LOG_SIZE_SD = 2.0
# Each drawn function has a lognormal factor on its variance, for heavier tails than the normal law has.
LOG_FACTOR_VARIANCE = 0.85
RESAMPLED = 16
DRAWS = 2048
SMOOTH_TIME, ROUGH_SD, NOISE_OR_SIZE = SCORES = range(3)


class Hypothesis(NamedTuple):
    """`size` multiplies the covariance of `fit`, and also `error`, which is the variance of a further value's noise."""

    fit: Process
    size: float
    error: float


class NoisyPosterior:
    """The times are sorted, and may repeat. The values have a variance of about 1, and `noise` is the sd of each."""

    def __init__(self, t: Floats, y: Floats, noise: Floats | None) -> None:
        self.t, self._y, self._noise = t, y, noise
        scores, _, weights, _ = importance_sample(self._log_evidence, len(SCORES), np.ones(1))
        order = scores[:, SMOOTH_TIME].argsort(kind="stable")
        counts = systematic_resample(weights[order, 0], RESAMPLED, offset=0.5)
        scores, self.counts = scores[order[counts > 0]], counts[counts > 0]
        self.weights = self.counts / RESAMPLED
        kernels, errors, sizes = self._prior(scores)
        self.hypotheses = []
        for row, own in enumerate(errors):
            fit = Process(kernels.one(row), t, y, own)
            size = fit.innovations @ fit.innovations / (len(t) - 1) if sizes is None else sizes[row]
            self.hypotheses.append(Hypothesis(fit, float(size), float(own[y.argmin()])))

    def _prior(self, scores: Floats) -> tuple[Sum, Floats, Floats | None]:
        """For each row of standard normal scores: the kernel, the variances of the errors beside it, and its size."""
        rough = log_uniform(scores[:, ROUGH_SD], *ROUGH_SDS) ** 2
        smooth = Smooth(1 / (1 + rough), log_uniform(scores[:, SMOOTH_TIME], *SMOOTH_TIMES))
        kernels = smooth + Rough(rough / (1 + rough), 1.0)
        if self._noise is None:
            low, high = NOISE_SDS
            errors = (low * (high / low) ** ndtr(scores[:, NOISE_OR_SIZE]) ** (1 / (1 + RISE))) ** 2
            return kernels, np.outer(errors, np.ones(len(self.t))), None
        sizes = np.exp(LOG_SIZE_SD * scores[:, NOISE_OR_SIZE])
        return kernels, self._noise**2 / sizes[:, None], sizes

    def _log_evidence(self, scores: Floats, choices: Ints) -> Floats:
        kernels, errors, sizes = self._prior(scores)
        fits = fits_of_batch(kernels, self.t, self._y[:, None], errors)
        return -fits.deviances(len(self.t) - 1, None if sizes is None else sizes[:, None]) / 2

    @cached_property
    def noise_sds(self) -> Floats:
        """Under each hypothesis."""
        return np.sqrt([one.size * one.error for one in self.hypotheses])

    def means(self, times: Floats) -> Floats:
        """A row for each hypothesis."""
        return np.array([one.fit.mean_at(times) for one in self.hypotheses])

    def sds(self, times: Floats, pending: Floats) -> Floats:
        """For each hypothesis, the doubt in the function that is left once the `pending` times have values too."""
        t = np.append(self.t, pending)
        order, variances = t.argsort(kind="stable"), []
        for fit, size, error in self.hypotheses:
            if len(pending):
                # The doubt does not depend on the values.
                fit = Process(
                    fit.kernel, t[order], t[order], np.append(fit.errors, np.full(len(pending), error))[order]
                )
            variances.append(size * fit.variance_at(times))
        return np.sqrt(variances)

    def draw(self, times: Floats) -> tuple[Floats, Floats]:
        """A column for each drawn function: its values at these times, and its minimum from each to the next.

        The times include those of the values. The same values always give the same draws.
        """
        rng, functions, minima = np.random.default_rng(0), [], []
        for (fit, size, _), weight in zip(self.hypotheses, self.weights, strict=True):
            count = round(DRAWS * weight)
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
