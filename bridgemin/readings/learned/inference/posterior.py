"""The posterior of `learned`, as a weighted sample of hypotheses."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.core.gaussian.kernel import Sum
from bridgemin.core.gaussian.process import LEAST_LEFT, Process, fits_of_batch
from bridgemin.core.gaussian.sampling import effective_size, importance_sample, systematic_resample
from bridgemin.core.paths.scale import Scale
from bridgemin.readings.learned.inference.prior import ROUGH_TIME, Prior
from bridgemin.readings.learned.inference.readings import Readings, Scaled
from bridgemin.readings.learned.inference.volatility import localities, spikiness

# The number of hypotheses that are resampled. Some of them may be duplicates.
RESAMPLED = 48
# No hypothesis is exactly true, so the likelihood is tempered to count as that of at most this many readings.
MOST_COUNTED = 200


class Hypothesis(NamedTuple):
    """A model of the series on `scale`, with covariance `size` times `kernel`. `fit` is conditioned on the sample."""

    kernel: Sum
    scale: Scale
    size: float
    fit: Process


class Posterior:
    """The resampled `hypotheses` and their `weights`. `scale_chances` are the prior probabilities of the `scales`.

    `log_total_evidence` is the log marginal likelihood over all hypotheses, for comparing fits to the same readings.
    """

    def __init__(self, readings: Readings, prior: Prior, scales: Sequence[Scale], scale_chances: Floats) -> None:
        self.readings, self._prior = readings, prior
        self._t = readings.steps_since_start(readings.t[readings.sample])
        self._on_scales = [readings.scaled(scale, readings.sample) for scale in scales]
        # Each regressor costs one degree of freedom.
        self.degrees_of_freedom = len(self._t) - self._on_scales[0].curves.shape[1]
        temperature = min(1, MOST_COUNTED / len(self._t))
        scores, choices, weights, self.log_total_evidence = importance_sample(
            lambda *points: temperature * self.log_evidence(*points) + np.log(scale_chances),
            prior.used_scores(readings.noise is not None),
            prior.chances,
        )
        self.effective_size = float(effective_size(weights.sum(axis=1)))

        # Sorting by scale, cycles and the rough part's time scale stratifies the resampling over those three.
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
        innovations = np.array([one.fit.innovations / np.sqrt(one.size) for one in self.hypotheses])
        self.localities = localities(innovations**2)
        self.spikes = float(self.weights @ spikiness(innovations))

    def log_evidence(self, scores: Floats, choices: Ints) -> Floats:
        """The log density of the sample's n values, up to a constant, for each kernel (row) and scale (column).

        The Jacobian counts n - 1 slopes rather than n, because the mean is integrated out, as in the Box-Cox transform.
        """
        sizes = self._prior.sizes(scores)[:, None]
        deviances = np.empty((len(scores), len(self._on_scales)))
        for rows, kernels in self._prior.kernels(scores, choices):
            if self.readings.noise is None:
                deviances[rows] = self._deviances(kernels, self._on_scales, None)
            else:
                deviances[rows] = np.hstack([self._deviances(kernels, [one], sizes[rows]) for one in self._on_scales])
        jacobians = [(len(self._t) - 1) * np.log(scaled.slopes).mean() for scaled in self._on_scales]
        return np.asarray(jacobians - deviances / 2)

    def _deviances(self, kernels: Sum, on_scales: list[Scaled], sizes: Floats | None) -> Floats:
        """Minus twice the log density for each kernel and scale. The scales must share their error variances.

        A guide is scaled to the range of the series, so its coefficient has a standard normal prior.
        """
        degrees, has_guide = self.degrees_of_freedom, self.readings.guide is not None
        columns = np.column_stack([scaled.y for scaled in on_scales])
        guides = np.column_stack([scaled.curves[:, -1] for scaled in on_scales]) if has_guide else None
        errors = on_scales[0].errors if sizes is None else on_scales[0].errors / sizes
        fits = fits_of_batch(kernels, self._t, columns, errors, guides)
        deviances = fits.deviances(degrees, sizes)
        if has_guide:
            if sizes is None:
                sizes = fits.misfit / degrees
            # The estimated coefficient has the variance 1 + sizes/precision: the prior's, plus that of the estimate.
            spread = fits.precision + sizes
            deviances += np.log(2 * np.pi * spread) + fits.coefficient**2 * fits.precision / spread
        return np.asarray(deviances)

    @property
    def coefficient(self) -> float:
        """The posterior mean of the guide's coefficient."""
        return float(self.weights @ [one.fit.coefficients[-1] for one in self.hypotheses])

    @property
    def sd_in_a_usual_gap(self) -> float:
        """The sd, in the values' units, of a bridge that varies as much as the series does within a usual gap."""
        readings = self.readings
        slopes = [np.median(readings.scaled(one.scale, readings.sample).slopes) for one in self.hypotheses]
        variances = [one.size * one.kernel.bridge_variances(np.ones(1))[0] for one in self.hypotheses]
        return float(self.weights @ (np.sqrt(variances) / slopes))

    def process(self, kernel: Sum, size: float, t: Floats, scaled: Scaled) -> Process:
        errors = scaled.errors if self.readings.noise is None else scaled.errors / size
        return Process(kernel, t, scaled.y, errors, scaled.curves)

    def _hypothesis(self, kernel: Sum, scale: Scale, scaled: Scaled, size: float) -> Hypothesis:
        fit = self.process(kernel, size, self._t, scaled)
        if self.readings.noise is None:
            size = max(float(fit.innovations @ fit.innovations) / self.degrees_of_freedom, LEAST_LEFT)
        return Hypothesis(kernel, scale, size, fit)
