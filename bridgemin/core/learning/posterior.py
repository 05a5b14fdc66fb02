"""The hypotheses that the readings leave, with their weights."""

from math import log
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.learning.kernel import Kernel
from bridgemin.core.learning.prior import Hypothesis, Prior, Scores
from bridgemin.core.learning.process import Process
from bridgemin.core.learning.readings import Readings, Scaled
from bridgemin.core.learning.volatility import spikiness
from bridgemin.core.learning.weighing import deal, weigh

# So many equal shares of the weight are dealt out, and only the hypotheses that get one are kept.
SHARES = 64
# No hypothesis is exactly true, so more readings than this make the posterior no surer.
MOST_TRUSTED = 100


class Survivor(NamedTuple):
    """A hypothesis that is kept. Its kernel times `size` is the covariance, and `fit` is given the sample."""

    hypothesis: Hypothesis
    size: float
    fit: Process

    @property
    def kernel(self) -> Kernel:
        return self.hypothesis.kernel


class Posterior:
    """`free` is the sample's degrees of freedom, after its mean."""

    def __init__(self, readings: Readings, prior: Prior) -> None:
        self.readings = readings
        self._t = readings.steps_since_start(readings.t[readings.sample])
        self._sample = {power: readings.scaled(power, readings.sample) for power in prior.powers}
        self.free = len(self._t) - 1
        trust = min(1, MOST_TRUSTED / len(self._t))
        scores, weights = weigh(lambda point: trust * self.log_evidence(prior.hypothesis(point)), len(Scores._fields))

        # In order of the rough part's time scale, so that each range of it gets its fair number of shares.
        order = np.argsort(scores[:, 0])
        shares = deal(weights[order], SHARES, 0.5)
        self.weights = shares[shares > 0] / SHARES
        self.survivors = [self._survivor(prior.hypothesis(point)) for point in scores[order][shares > 0]]
        self.spikes = float(self.weights @ [spikiness(one.fit.innovations) for one in self.survivors])

    def log_evidence(self, hypothesis: Hypothesis) -> float:
        """The density of the sample's n values, up to a constant.

        Without stated errors the size integrates out too, under the prior 1/size, and Q^(-(n - 1)/2) is left.
        The mean takes up one of the n slopes of the Jacobian, as in the transforms of Box and Cox.
        """
        sample = self._sample[hypothesis.power]
        process = self.process(hypothesis, self._t, sample)
        if self.readings.noise is None:
            misfit = self.free * log(process.misfit)
        else:
            misfit = self.free * log(hypothesis.size) + process.misfit / hypothesis.size
        return float(self.free * np.log(sample.slopes).mean() - (process.log_volume + misfit) / 2)

    def process(self, hypothesis: Hypothesis, t: Floats, scaled: Scaled) -> Process:
        errors = scaled.errors if self.readings.noise is None else scaled.errors / hypothesis.size
        return Process(hypothesis.kernel, t, scaled.y, errors)

    def _survivor(self, hypothesis: Hypothesis) -> Survivor:
        fit = self.process(hypothesis, self._t, self._sample[hypothesis.power])
        return Survivor(hypothesis, fit.misfit / self.free if self.readings.noise is None else hypothesis.size, fit)
