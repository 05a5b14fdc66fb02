"""`learned`: a rough part, a smooth part and a cycle, in the proportions that the readings suggest.

`core/learning/` has the numerics, and docs/real-data.md the model as a whole.
"""

from functools import cached_property
from math import inf

import numpy as np

from bridgemin.analysis.models.base import Model, Outline, doubts_about_steps
from bridgemin.analysis.models.cycles import Cycles
from bridgemin.core.base import Floats
from bridgemin.core.fitting.local import Evidence
from bridgemin.core.learning.drawing import Drawing
from bridgemin.core.learning.posterior import Posterior
from bridgemin.core.learning.prior import Prior
from bridgemin.core.learning.readings import Readings
from bridgemin.core.learning.traits import Traits
from bridgemin.core.paths.scale import AS_IT_IS, LOGARITHM, ROOT
from bridgemin.core.paths.steps import Paths
from bridgemin.options import ModelOptions
from bridgemin.remarks import Remark, Setting
from bridgemin.series.points import Points

# Paths are drawn at so many times in a usual gap, and in a cycle. If that adds too many times, at fewer.
TIMES_A_GAP = 4
TIMES_A_CYCLE = 12
MOST_ADDED_TIMES = 1024
# An outline allows for this many sd of a reading's error.
SLACK = 4


class Learned(Model):
    origin = "the mean rate of the steps"

    def __init__(self, points: Points, options: ModelOptions) -> None:
        super().__init__(points, options)
        with self.estimating():
            self._steps = Evidence.of(points.t, self.y)
        self.sigma2, step = self._steps.mean_rate, self._steps.usual_step
        self._cycles = Cycles(points, options.cycle)
        origin, powers = self._scales()
        periods = tuple(period and period / step for period in self._cycles.periods)
        prior = Prior(float(points.t[-1] - points.t[0]) / step, periods, powers)
        # Above the highest reading nothing shows that proportions still hold, and their tail would explode.
        knee = inf if options.log else float(points.x.max()) - origin
        self.posterior = Posterior(Readings(points.t, points.x, step, origin, self._noise, knee), prior)

    def _scales(self) -> tuple[float, tuple[float, ...]]:
        """Their origin, and their powers. A series that touches its floor does not move by proportions."""
        floor = self.options.floor
        if self.options.log:
            return 0.0, (LOGARITHM,)
        if floor is not None and self.points.x.min() > floor:
            return floor, (AS_IT_IS, ROOT, LOGARITHM)
        return 0.0, (AS_IT_IS,)

    @cached_property
    def _noise(self) -> Floats | None:
        """The sd of each point's error. A point may be the mean of several readings."""
        noise, x, counts = self.options.noise, self.points.x, self.points.counts
        if not noise:
            return None
        sd = np.abs(x) * float(noise.removesuffix("%")) / 100 if isinstance(noise, str) else np.full(len(x), noise)
        return sd if counts is None else sd / np.sqrt(counts)

    def draw(self, times: Floats, count: int, rng: np.random.Generator) -> Paths:
        return Drawing(self.posterior, self._refined(times)).paths(count, rng)

    def _refined(self, times: Floats) -> Floats:
        """With more times in each step that has no reading inside it."""
        t, readings = self.points.t, self.posterior.readings
        lengths = np.diff(times) * (t.searchsorted(times[1:]) == t.searchsorted(times[:-1], "right"))
        periods = [one.kernel.cycle.period for one in self.posterior.survivors if one.kernel.cycle]
        finest = readings.usual_step * min([1 / TIMES_A_GAP, *(period / TIMES_A_CYCLE for period in periods)])
        parts = np.maximum(1, np.rint(lengths / max(finest, lengths.sum() / MOST_ADDED_TIMES))).astype(np.int64)
        step = np.repeat(np.arange(len(parts)), parts)
        within = np.arange(len(step)) - (parts.cumsum() - parts)[step]
        return np.union1d(times, times[step] + lengths[step] * within / parts[step])

    def outline(self, times: Floats) -> Outline:
        """Across a long gap, a smooth series may keep the pace of its steps all the way."""
        t, steps, lengths = self.points.t, self._steps, np.diff(times)
        nearby = steps.nearby_rates[np.clip(t.searchsorted(times[1:]) - 1, 0, len(t) - 2)]
        variances = (nearby + steps.mean_rate) * lengths * np.maximum(1, lengths / steps.usual_step)
        slack = 0.0
        if self._noise is not None:
            slack = SLACK * float(np.max(self._noise / self.points.x if self.options.log else self._noise))
        return Outline(np.interp(times, t, self.y), np.sqrt(variances), slack)

    @cached_property
    def traits(self) -> Traits:
        return Traits.of(self.posterior)

    def doubts(self) -> list[Remark]:
        remedy = ("if that comes from errors of measurement, state them with ", Setting("noise"))
        doubts = doubts_about_steps(self._steps, self.points, remedy)
        if self._noise is not None:
            doubts = [doubt for doubt in doubts if doubt.kind not in ("crowded", "rounded")]
        return doubts + self._cycles.doubts()

    def doubts_about(self, since: float, until: float) -> list[Remark]:
        return self._cycles.doubts_about(since, until)


fit = Learned
