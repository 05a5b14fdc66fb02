"""The hypotheses that the readings leave, with their weights."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.learning.kernel import Sum
from bridgemin.core.learning.prior import ROUGH_TIME, SCORES, Prior
from bridgemin.core.learning.process import Fits, Process, fits_of_batch
from bridgemin.core.learning.readings import Readings, Scaled
from bridgemin.core.learning.sampling import importance_sample, systematic_resample
from bridgemin.core.learning.volatility import spikiness
from bridgemin.core.paths.scale import Scale

# So many hypotheses are resampled, and some of them may be the same.
RESAMPLED = 48
# No hypothesis is exactly true, so the likelihood of more readings than this is tempered to count as that of so many.
MOST_COUNTED = 200


class Hypothesis(NamedTuple):
    """The kernel times `size` is the covariance on the scale. `fit` is the process given the sample of the readings."""

    kernel: Sum
    scale: Scale
    size: float
    fit: Process


class Posterior:
    """The `hypotheses` that are kept, and their `weights`. `scale_chances` are the prior's of the `scales`."""

    def __init__(self, readings: Readings, prior: Prior, scales: Sequence[Scale], scale_chances: Floats) -> None:
        self.readings, self._prior = readings, prior
        self._t = readings.steps_since_start(readings.t[readings.sample])
        self._on_scales = [readings.scaled(scale, readings.sample) for scale in scales]
        # The mean takes up one.
        self.degrees_of_freedom = len(self._t) - 1
        temperature = min(1, MOST_COUNTED / len(self._t))
        scores, choices, weights = importance_sample(
            lambda *points: temperature * self.log_evidence(*points) + np.log(scale_chances), SCORES, prior.chances
        )

        # In the order of the scale, the cycles and the rough part's time, so that each kind gets its fair number.
        order = np.lexsort([scores[:, ROUGH_TIME], choices])
        counts = systematic_resample(weights[order].T.ravel(), RESAMPLED, offset=0.5)
        self.weights = counts[counts > 0] / RESAMPLED
        on_scale, positions = np.divmod(np.flatnonzero(counts), len(order))
        scores, choices = scores[order[positions]], choices[order[positions]]
        kernels = {
            row: batch.one(index) for rows, batch in prior.kernels(scores, choices) for index, row in enumerate(rows)
        }
        self.hypotheses = [
            self._hypothesis(kernels[row], scales[number], self._on_scales[number], float(size))
            for row, (number, size) in enumerate(zip(on_scale, prior.sizes(scores), strict=True))
        ]
        self.spikes = float(self.weights @ spikiness(np.array([one.fit.innovations for one in self.hypotheses])))

    def log_evidence(self, scores: Floats, choices: Ints) -> Floats:
        """The density of the sample's n values, up to a constant: a row for each kernel, a column for each scale.

        Without stated errors the size integrates out too, under the prior 1/size, and misfit^(-(n - 1)/2) is left.
        The mean takes up one of the n slopes of the Jacobian, as in the transforms of Box and Cox.
        """
        degrees, sizes = self.degrees_of_freedom, self._prior.sizes(scores)[:, None]
        deviances = np.empty((len(scores), len(self._on_scales)))
        for rows, kernels in self._prior.kernels(scores, choices):
            if self.readings.noise is None:
                columns = np.column_stack([scaled.y for scaled in self._on_scales])
                fits = fits_of_batch(kernels, self._t, columns, self._on_scales[0].errors)
                deviances[rows] = fits.log_volume + degrees * np.log(fits.misfit)
            else:
                each = (fits_of_batch(kernels, self._t, own.y, own.errors / sizes[rows]) for own in self._on_scales)
                fits = Fits(*map(np.hstack, zip(*each, strict=True)))
                deviances[rows] = fits.log_volume + degrees * np.log(sizes[rows]) + fits.misfit / sizes[rows]
        return np.asarray([degrees * np.log(scaled.slopes).mean() for scaled in self._on_scales] - deviances / 2)

    def process(self, kernel: Sum, size: float, t: Floats, scaled: Scaled) -> Process:
        return Process(kernel, t, scaled.y, scaled.errors if self.readings.noise is None else scaled.errors / size)

    def _hypothesis(self, kernel: Sum, scale: Scale, scaled: Scaled, size: float) -> Hypothesis:
        fit = self.process(kernel, size, self._t, scaled)
        if self.readings.noise is None:
            size = float(fit.innovations @ fit.innovations) / self.degrees_of_freedom
        return Hypothesis(kernel, scale, size, fit)
