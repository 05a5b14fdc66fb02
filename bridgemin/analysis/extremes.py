"""What is known of the extreme of a stretch, whether a model has laws for it or can only draw paths."""

from typing import Protocol

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.distribution import Distribution, Sample
from bridgemin.core.paths import Paths


class Extreme(Protocol):
    """Nothing here says that the extreme lies beyond the best reading, which may be in error."""

    @property
    def value(self) -> Distribution: ...

    @property
    def time(self) -> Distribution: ...

    @property
    def chances(self) -> Floats:
        """The chance that each gap holds it."""

    @property
    def gains(self) -> Floats:
        """How far each gap goes, on average, beyond the most extreme value at the ends of all gaps."""


class DrawnExtreme:
    """An `Extreme` from paths. The `edges` of the gaps are among their times."""

    def __init__(self, paths: Paths, edges: Floats, maximum: bool, rng: np.random.Generator) -> None:
        outwards = 1 if maximum else -1
        of_steps = paths.draw_extremes(maximum, rng)
        step = (outwards * of_steps).argmax(axis=1)
        extreme = of_steps[np.arange(len(step)), step]
        self.value = Sample(np.sort(paths.values(extreme)))
        self.time = Sample(np.sort(paths.draw_times(step, extreme, rng)))

        at_edges = paths.t.searchsorted(edges)
        self.chances = np.histogram(step, at_edges)[0] / len(step)
        of_gaps = np.maximum.reduceat(outwards * of_steps, at_edges[:-1], axis=1)
        of_edges = (outwards * paths.y[:, at_edges]).max(axis=1, keepdims=True)
        self.gains = np.maximum(of_gaps - of_edges, 0).mean(axis=0)
