"""A question put to a model. This is the seam between them: it uses a law where there is one, and otherwise paths."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bridgemin.analysis.extremes import DrawnExtreme, Extreme
from bridgemin.analysis.models.base import Model
from bridgemin.core.base import Floats
from bridgemin.core.paths import Paths
from bridgemin.errors import bad_value, refusal
from bridgemin.options import Question
from bridgemin.reading.times import on_axis
from bridgemin.remarks import DEMAND, Place, Remark, Setting

if TYPE_CHECKING:
    from bridgemin.analysis.exact.extreme import ExactExtreme

# A chance that is counted from this many paths has a standard error under 0.008.
PATHS = 4096
SEED = 1
# Positive values that span this factor probably move by proportions, not by amounts.
WIDE_SPAN = 10
# The lower end of the usual 95% interval.
LOWER_TAIL = 0.025


class Inquiry:
    """`edges` are the ends of the stretch that is asked about, and the times of the readings between them."""

    def __init__(self, model: Model, question: Question) -> None:
        self.model = model
        self.question = question
        self.points = points = model.points
        self.edges = points.t
        if question.until is not None:
            until = float(on_axis(question.until, points.calendar, "until"))
            if not until > points.t[-1]:
                cause = f"must be after the last point, t = {points.label(points.t[-1])}"
                raise refusal(DEMAND, cause, Place(key=("until",)))
            self.edges = np.append(points.t, until)
        self._exact = model.exact_extreme(question.maximum, self.edges[0], self.edges[-1])

    @cached_property
    def paths(self) -> Paths:
        return self.model.draw(self.edges, PATHS, np.random.default_rng([SEED, 0]))

    @cached_property
    def extreme(self) -> Extreme:
        return self._exact or DrawnExtreme(
            self.paths, self.edges, self.question.maximum, np.random.default_rng([SEED, 1])
        )

    @property
    def exact(self) -> "ExactExtreme":
        """For the paper's experiments, which are about its exact laws."""
        if self._exact is None:
            raise bad_value("this model has no exact laws, so only estimate and backtest can use it", "sigma2")
        return self._exact

    @property
    def shares(self) -> Floats:
        """The quantiles that are the low end of an interval, its median and its high end."""
        confidence = self.question.confidence
        return np.array([(1 - confidence) / 2, 0.5, (1 + confidence) / 2])

    def band(self, times: Floats) -> tuple[Floats, Floats]:
        """The interval for the series at each of these sorted times within the stretch."""
        if exact := self.model.exact_band(times, self.question.confidence):
            return exact
        paths = self.model.draw(np.union1d(times, self.edges), PATHS, np.random.default_rng([SEED, 2]))
        low, _, high = np.quantile(paths.values(paths.y[:, paths.t.searchsorted(times)]), self.shares, axis=0)
        return low, high

    def doubts_about_scale(self) -> list[Remark]:
        """A warning if the values look like a quantity that cannot be negative, and moves by proportions."""
        lowest, highest = float(self.points.x.min()), float(self.points.x.max())
        if self.model.options.log or lowest <= 0:
            return []
        if highest >= WIDE_SPAN * lowest:
            cause = f"all values are positive and they span a factor of {highest / lowest:.3g}"
        elif not self.question.maximum and self.extreme.value.cdf(0.0) > LOWER_TAIL:
            cause = "all values are positive, but the 95% interval for the minimum reaches below 0"
        else:
            return []
        remedy = ("if they move by proportions, as prices do, use ", Setting("log", True))
        return [Remark("proportions", cause, remedy, self.points.origin)]

    def all_doubts(self) -> list[Remark]:
        """Those of the points, of the model and, unless its variance was given, of its scale."""
        about_scale = self.doubts_about_scale() if self.model.origin else []
        return [*self.points.warnings, *self.model.doubts(), *about_scale]
