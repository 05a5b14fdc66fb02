"""`held`: the model of a log that records only changes."""

from math import inf

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.paths.scale import IDENTITY
from bridgemin.core.paths.steps import Paths
from bridgemin.models.base import Model
from bridgemin.options import ModelOptions
from bridgemin.remarks import Remark, counted
from bridgemin.series.points import Points


class Held(Model):
    """Each value stands until the next reading, as in a log that records only changes."""

    def __init__(self, points: Points, options: ModelOptions) -> None:
        super().__init__(points, options)
        self.scale, self.y, t = IDENTITY, points.x, points.t
        # The record ends an instant after its last reading, so that this reading is among its values.
        self.state(span=(float(t[0]), float(np.nextafter(t[-1], inf))), limits=(float(t[0]), inf))
        self.state(holds_values=True, is_fine=True)
        # A row without a value, such as "unavailable", starts an outage that lasts until the next reading.
        unvalued = np.setdiff1d(points.unvalued[(t[0] < points.unvalued) & (points.unvalued < t[-1])], t)
        following, firsts = np.unique(t.searchsorted(unvalued), return_index=True)
        self.state(outages=np.column_stack([unvalued[firsts], t[following]]))
        self.state(headings=("Each value is taken to stand until the next.",))
        if len(following):
            cause = f"the last value is also held through {counted(len(following), 'outage')}, whose rows have no value"
            self.logbook.warn("held through outages", cause)

    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        rows = np.maximum(self.points.t.searchsorted(times, "right") - 1, 0)
        return Paths.holding(times, np.repeat(self.y[rows, None], len(parameters), axis=1))

    def is_known_in(self, start: Floats, end: Floats) -> bool:
        return True

    def warnings_in(self, start: Floats, end: Floats) -> list[Remark]:
        if end.max(initial=-inf) <= self.facts.span[1]:
            return []
        cause = f"the log ends at {self.points.label(self.points.t[-1])}, and its last value is held from then on"
        return [Remark("held past the end", cause, "a later change would not show", self.points.origin)]
